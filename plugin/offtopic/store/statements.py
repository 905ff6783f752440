"""What several parts of the store need to build their statements."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import Row, Table, TextClause, bindparam, text

Item = TypeVar("Item")
AnyRow = Row[*tuple[Any, ...]]

# Well under both databases' limits on a statement's parameters.
_MOST_PARAMETERS = 5000


def upsert(table: Table, columns: str, unique: str, changes: str) -> TextClause:
    """An insert that makes `changes` to a row that is there already.

    Both databases take the same SQL, whereas SQLAlchemy has a builder for each.
    """
    names = columns.split(", ")
    statement = text(
        f"INSERT INTO {table.name} ({columns}) VALUES (:{', :'.join(names)}) "
        f"ON CONFLICT ({unique}) DO UPDATE SET {changes} RETURNING id"
    )
    return statement.bindparams(*(bindparam(name, type_=table.c[name].type) for name in names))


def chunks(items: Iterable[Item], size: int = _MOST_PARAMETERS) -> Iterator[list[Item]]:
    rest = iter(items)
    while chunk := list(islice(rest, size)):
        yield chunk
