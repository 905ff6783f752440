"""Numbering the words of many texts without making a Python string of each."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from offtopic.arrays import Ints, combine

_SLOT_BITS = 19
_SLOTS = 1 << _SLOT_BITS
# Below this many characters, setting up the arrays costs more than it saves.
_WORTH_ARRAYS = 4_000
_KEYED_BYTES = 16
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(8)] + [-1], dtype=np.int64)


class Numbering(dict[str, int]):
    """A number for each word of one language, asked of `add` when the word is first met.

    In front of the dictionary stands a table that numpy can read, indexed by a hash of the word's
    bytes. It holds the first word met for each slot; the rest go to the dictionary.
    """

    def __init__(self, add: Callable[[str], int]) -> None:
        self._add = add
        self._slot_keys = np.zeros(_SLOTS, dtype=np.int64)
        self._slot_numbers = np.zeros(_SLOTS, dtype=np.int64)

    def __missing__(self, word: str) -> int:
        number = self[word] = self._add(word)
        return number

    def number(self, texts: Sequence[str]) -> tuple[Ints, Ints]:
        """Each text's length, and the numbers of all its words. Words are parted by spaces."""
        if sum(map(len, texts)) < _WORTH_ARRAYS:
            split = [text.split() for text in texts]
            numbers = [self[word] for word in chain.from_iterable(split)]
            return np.array(list(map(len, split)), np.int64), np.array(numbers, np.int64)
        # A line end closes each text, and the padding lets the last word be read 16 bytes at once.
        packed = "\n".join(["", *texts, " " * _KEYED_BYTES]).encode()
        letters = np.frombuffer(packed, dtype=np.uint8)
        in_word = letters > ord(" ")
        edges = np.flatnonzero(in_word[1:] != in_word[:-1]) + 1
        starts, ends = edges[::2].copy(), edges[1::2]
        lengths = np.diff(np.searchsorted(starts, np.flatnonzero(letters == ord("\n"))))
        return lengths, self._look_up(packed, starts, ends - starts)

    def _look_up(self, packed: bytes, starts: Ints, sizes: Ints) -> Ints:
        eights: Ints = np.ndarray(len(packed) - 7, "<i8", packed, strides=(1,))
        keys = eights[starts] & _FIRST_BYTES[np.minimum(sizes, 8)]
        longer = np.flatnonzero(sizes > 8)
        keys[longer] = combine(
            combine(keys[longer], sizes[longer]), eights[(starts + sizes)[longer] - 8]
        )
        # The high bits, since only they depend on every letter.
        slots = combine(keys, 0) >> 64 - _SLOT_BITS & _SLOTS - 1
        numbers: Ints = self._slot_numbers[slots]
        missed = np.flatnonzero((self._slot_keys[slots] != keys) | (sizes > _KEYED_BYTES))
        numbers[missed] = [
            self[packed[start : start + size].decode()]
            for start, size in zip(starts[missed].tolist(), sizes[missed].tolist(), strict=True)
        ]
        # The commonest of a slot's words tends to come first, and so to keep it.
        missed = missed[self._slot_keys[slots[missed]] == 0]
        missed = missed[np.unique(slots[missed], return_index=True)[1]]
        self._slot_keys[slots[missed]] = keys[missed]
        self._slot_numbers[slots[missed]] = numbers[missed]
        return numbers
