"""Word vectors: related English words count as related, and run-together words come apart."""

import math
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from offtopic.arrays import Floats
from offtopic.language.lexicon import Bags, Lexicon

# Words commoner than this count less and less in a text's vector.
_COMMON = 3e-4
_LONGEST_WORD = 15
_LONGEST_COMPOUND = 40
_SHORT_WORDS = 120


@cache
def _table() -> tuple[dict[str, int], np.ndarray]:
    """Each word's row, commonest first, and the (words, dimensions) vectors."""
    with files("offtopic_models").joinpath("vectors.npz").open("rb") as file:
        arrays = np.load(file)
        listed = arrays["words"].tobytes().decode().split()
        return {word: row for row, word in enumerate(listed)}, arrays["vectors"].astype(np.float32)


def vector_row(word: str) -> int:
    """The word's row, or -1 if it has no vector."""
    return _table()[0].get(word, -1)


def text_vectors(bags: Bags, lexicon: Lexicon, emphasis: Floats | float = 1.0) -> Floats:
    """Each text's direction, shape (texts, dimensions); zero for a text with no known word."""
    from scipy.sparse import csr_array

    table = _table()[1]
    rows = lexicon.column(vector_row)[bags.word]
    weights = ((rows >= 0) * emphasis * _COMMON / (_COMMON + bags.background)).astype(np.float32)
    bounds = np.concatenate([[0], np.cumsum(bags.distinct)])
    texts = csr_array((weights, np.maximum(rows, 0), bounds), (len(bags.lengths), len(table)))
    vectors: Floats = (texts @ table).astype(np.float64)
    vectors /= np.sqrt(closeness(vectors, vectors))[:, None] + 1e-9
    return vectors


def closeness(first: Floats, second: Floats) -> Floats:
    """The dot product of each pair of rows."""
    products: Floats = np.einsum("ij,ij->i", first, second)
    return products


@lru_cache(maxsize=100_000)
def split_compound(word: str) -> tuple[str, ...]:
    """The likeliest words in a name or a host: "cheapcarhire" is cheap, car, hire."""
    rows = _table()[0]
    if not 6 <= len(word) <= _LONGEST_COMPOUND or word in rows or not word.isascii():
        return (word,)
    # By Zipf's law a word costs the log of its rank; a stretch that is no word costs by the letter.
    best: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
    for end in range(1, len(word) + 1):
        cost, cut = math.inf, 0
        for start in range(max(0, end - _LONGEST_WORD), end):
            row = rows.get(word[start:end])
            if row is not None and (end - start > 2 or row < _SHORT_WORDS):
                total = best[start][0] + 2.5 + math.log(row + 1)
            else:
                total = best[start][0] + 12 + 2.2 * (end - start)
            if total < cost:
                cost, cut = total, start
        best.append((cost, (*best[cut][1], word[cut:end])))
    return best[-1][1]
