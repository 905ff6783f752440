"""A blog's `Memory`, in the table `counts`.

Each call is one statement with one row of result, however many keys it has: the drivers' cost for
each row would be more than the database's.
"""

import json

import numpy as np
from sqlalchemy import Connection, text

from offtopic.arrays import Ints
from offtopic.engine.memory import NOTHING, Counts

_AMONG = {
    "sqlite": "key IN (SELECT value FROM json_each('[' || :keys || ']'))",
    "postgresql": "key = ANY(CAST('{' || :keys || '}' AS bigint[]))",
}
_LISTED = {"sqlite": "group_concat", "postgresql": "string_agg"}
_ALL = {
    dialect: f"SELECT {join}(key || ',' || amount, ',') FROM counts WHERE blog_id = :blog"
    for dialect, join in _LISTED.items()
}
_RECALL = {dialect: text(f"{_ALL[dialect]} AND {among}") for dialect, among in _AMONG.items()}
_PRUNE = {
    dialect: text(f"DELETE FROM counts WHERE blog_id = :blog AND amount = 0 AND {among}")
    for dialect, among in _AMONG.items()
}
_ADD = {
    dialect: text(
        "INSERT INTO counts (blog_id, key, amount) "
        f"SELECT :blog, CAST(key AS bigint), CAST(value AS bigint) FROM {pairs} WHERE true "
        "ON CONFLICT (blog_id, key) DO UPDATE SET amount = counts.amount + excluded.amount"
    )
    for dialect, pairs in {
        "sqlite": "json_each(:pairs)",
        "postgresql": "json_each_text(CAST(:pairs AS json))",
    }.items()
}


class StoredMemory:
    """A blog's memory as it would be with `without` taken away."""

    def __init__(self, connection: Connection, blog_id: int, without: Counts = NOTHING) -> None:
        self._connection = connection
        self._blog_id = blog_id
        self._without = without

    def recall(self, keys: Ints) -> Ints:
        asked = {"blog": self._blog_id, "keys": _joined(np.sort(keys))}
        found = _parse(self._connection.scalar(_RECALL[self._connection.dialect.name], asked))
        return found.recall(keys) - self._without.recall(keys)


def load_memory(connection: Connection, blog_id: int) -> Counts:
    """The whole of it, to use without a connection or in another process."""
    return _parse(connection.scalar(text(_ALL[connection.dialect.name]), {"blog": blog_id}))


def change_memory(connection: Connection, blog_id: int, added: Counts, removed: Counts) -> None:
    change = added + -removed if len(removed.keys) else added
    if not len(change.keys):
        return
    dialect = connection.dialect.name
    pairs = json.dumps(dict(zip(change.keys.tolist(), change.amounts.tolist(), strict=True)))
    connection.execute(_ADD[dialect], {"blog": blog_id, "pairs": pairs})
    if len(removed.keys):
        connection.execute(_PRUNE[dialect], {"blog": blog_id, "keys": _joined(removed.keys)})


def _joined(keys: Ints) -> str:
    return ",".join(map(str, keys.tolist()))


def _parse(pairs: str | None) -> Counts:
    if not pairs:
        return NOTHING
    keys, amounts = np.fromstring(pairs, dtype=np.int64, sep=",").reshape(-1, 2).T
    order = np.argsort(keys)
    return Counts(keys[order], amounts[order])
