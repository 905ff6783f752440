"""Words as numbers. The work on each distinct word is done once, and texts become arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from offtopic.arrays import Bools, Floats, Ints, look_up, phrase_keys, run_starts, spans, text_key
from offtopic.language.background import FALLBACK_LANGUAGE, background
from offtopic.language.numbering import Numbering

TERM_BITS = 39
"""A stem is known by this much of its hash, which leaves an int64 room for the text's number."""

_TERM_MASK = (1 << TERM_BITS) - 1


@dataclass(slots=True)
class Tokens:
    """Many texts, word by word in order. `text`, `word` and `term` have shape (tokens,)."""

    lengths: Ints
    text: Ints
    word: Ints
    term: Ints

    def phrases(self, length: int) -> tuple[Ints, Ints]:
        """Every run of `length` terms within one text, as (text, key of the phrase)."""
        return phrase_keys(self.text, self.term, length)


@dataclass(slots=True)
class Bags:
    """Many texts as counts of terms, one entry for each distinct (text, term), sorted by `key`.

    `lengths` and `distinct` have shape (texts,); the others (entries,). The order depends on the
    terms alone, so sums come out the same to the last bit in any batch or process.
    """

    lengths: Ints
    distinct: Ints
    key: Ints
    text: Ints
    term: Ints
    word: Ints
    count: Ints
    background: Floats

    def has(self, texts: Ints, terms: Ints) -> Bools:
        """Whether each term occurs in the text beside it."""
        return look_up(self.key, self.count, pair_key(texts, terms)) > 0


def pair_key(text: Ints, term: Ints) -> Ints:
    return text << TERM_BITS | term & _TERM_MASK


class Lexicon:
    """Numbers every (language, word) that it meets. Not for two threads at once."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self._numbers: dict[str, Numbering] = {}
        self._unfiled: list[tuple[int, float]] = []
        self._terms: Ints = np.zeros(0, dtype=np.int64)
        self._background: Floats = np.zeros(0)
        self._columns: dict[Callable[[str], int], tuple[Ints, int]] = {}

    def tokens(self, texts: Sequence[str], languages: Sequence[str | None]) -> Tokens:
        """The texts are as `spaced_words` gives them."""
        if len(set(languages)) == 1:
            lengths, word = self._numbering(languages[0]).number(texts)
        else:
            lengths, word = self._number_mixed(texts, languages)
        self._file_new_words()
        return Tokens(lengths, np.repeat(np.arange(len(texts)), lengths), word, self._terms[word])

    def bags(self, tokens: Tokens) -> Bags:
        keys = pair_key(tokens.text, tokens.term)
        # Stable, so that a term is spelled as it first was; it is also quicker on grouped keys.
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(run_starts(keys[order]))
        first = order[starts]
        text, word = tokens.text[first], tokens.word[first]
        return Bags(
            lengths=tokens.lengths,
            distinct=np.bincount(text, minlength=len(tokens.lengths)),
            key=keys[first],
            text=text,
            term=tokens.term[first],
            word=word,
            count=np.append(starts[1:], len(keys))[: len(starts)] - starts,
            background=self._background[word],
        )

    def background(self, words: Ints) -> Floats:
        return self._background[words]

    def column(self, describe: Callable[[str], int]) -> Ints:
        """`describe` of every word, by the word's number. It is called once for each word."""
        values, known = self._columns.get(describe) or (np.zeros(0, dtype=np.int64), 0)
        end = len(self.words)
        if end > len(values):
            values = np.resize(values, 2 * end)
        if end > known:
            values[known:end] = list(map(describe, self.words[known:]))
        self._columns[describe] = values, end
        return values

    def _numbering(self, language: str | None) -> Numbering:
        code = language or FALLBACK_LANGUAGE
        if code not in self._numbers:
            self._numbers[code] = Numbering(partial(self._add, code))
        return self._numbers[code]

    def _number_mixed(
        self, texts: Sequence[str], languages: Sequence[str | None]
    ) -> tuple[Ints, Ints]:
        lengths = np.zeros(len(texts), dtype=np.int64)
        parts = []
        for language in dict.fromkeys(languages):
            rows = [row for row, own in enumerate(languages) if own == language]
            lengths[rows], words = self._numbering(language).number([texts[row] for row in rows])
            parts.append((rows, words))
        word = np.empty(lengths.sum(), dtype=np.int64)
        for rows, words in parts:
            word[spans((np.cumsum(lengths) - lengths)[rows], lengths[rows])[1]] = words
        return lengths, word

    def _add(self, language: str, word: str) -> int:
        model = background(language)
        stem = model.stem(word)
        self.words.append(word)
        self._unfiled.append((text_key(stem) & _TERM_MASK, model.probability(stem)))
        return len(self.words) - 1

    def _file_new_words(self) -> None:
        if not self._unfiled:
            return
        end = len(self.words)
        if end > len(self._terms):
            self._terms = np.resize(self._terms, 2 * end)
            self._background = np.resize(self._background, 2 * end)
        new = slice(end - len(self._unfiled), end)
        self._terms[new], self._background[new] = zip(*self._unfiled, strict=True)
        self._unfiled.clear()
