"""The background model: how likely each stem is in a language at large."""

import gzip
from collections import defaultdict
from functools import lru_cache
from importlib.resources import files

from offtopic.language.frequencies import frequencies
from offtopic.language.stemming import stemmer

FLOOR = 5e-8
"""The probability of a word that is in no list."""

UNLISTED_MASS = 0.05
"""What the unlisted words share: a million of them at the floor. The whole then sums to one."""

# Code, names and loan words in a text of no known language are mostly English.
FALLBACK_LANGUAGE = "en"


class Background:
    """A language's stemmer and unigram model."""

    def __init__(self, language: str) -> None:
        self._stemmer = stemmer(language)
        self._stems = shipped_stems() if language == "en" else {}
        shares: defaultdict[str, float] = defaultdict(float)
        for word, share in frequencies(language):
            stem = self._stems[word] = self.stem(word)
            shares[stem] += share
        scale = (1 - UNLISTED_MASS) / sum(shares.values())
        self.listed = {stem: share * scale for stem, share in shares.items()}

    def stem(self, word: str) -> str:
        return self._stems.get(word) or self._stemmer(word)

    def probability(self, stem: str) -> float:
        return self.listed.get(stem, FLOOR)


def shipped_stems() -> dict[str, str]:
    """The stems of the listed English words, which nearly every run needs."""
    packed = files("offtopic_models").joinpath("stems.txt.gz").read_bytes()
    pairs = gzip.decompress(packed).decode().split()
    return dict(zip(pairs[::2], pairs[1::2], strict=True))


@lru_cache(maxsize=16)
def background(language: str) -> Background:
    return Background(language)
