"""What is remembered of a blog: whole numbers under 64-bit keys, and nothing else.

Adding is all that learning does, so the order of events doesn't matter, any process may do it, and
taking away the same counts undoes it exactly.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from offtopic.arrays import Ints, look_up, run_starts


class Memory(Protocol):
    def recall(self, keys: Ints) -> Ints:
        """The number under each key, or zero. Keys may repeat."""


@dataclass(frozen=True, slots=True)
class Counts:
    """Amounts under distinct, ordered keys. Both a change to a memory and a `Memory` itself."""

    keys: Ints
    amounts: Ints

    @classmethod
    def of(cls, keys: Ints, amounts: Ints) -> "Counts":
        """Adds up the amounts of repeated keys, and drops what comes to zero."""
        order = np.argsort(keys)
        ordered = keys[order]
        starts = np.flatnonzero(run_starts(ordered))
        totals = np.add.reduceat(amounts[order], starts)
        return cls(ordered[starts][totals != 0], totals[totals != 0])

    @classmethod
    def total(cls, parts: Iterable["Counts"]) -> "Counts":
        listed = [NOTHING, *parts]
        keys = np.concatenate([part.keys for part in listed])
        return cls.of(keys, np.concatenate([part.amounts for part in listed]))

    @classmethod
    def from_bytes(cls, packed: bytes) -> "Counts":
        keys, amounts = np.frombuffer(packed, dtype="<i8").reshape(2, -1)
        return cls(keys, amounts)

    def to_bytes(self) -> bytes:
        return np.concatenate([self.keys, self.amounts]).astype("<i8").tobytes()

    def recall(self, keys: Ints) -> Ints:
        return look_up(self.keys, self.amounts, keys).astype(np.int64)

    def __neg__(self) -> "Counts":
        return Counts(self.keys, -self.amounts)

    def __add__(self, other: "Counts") -> "Counts":
        return Counts.total([self, other])


NOTHING = Counts(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64))
