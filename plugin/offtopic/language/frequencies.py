"""wordfreq's lists, cut into the same words as the texts that they are compared with."""

import gzip
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

import msgpack

from offtopic.text.words import words


@cache
def word_lists() -> dict[str, Path]:
    """Each language's list of the words that occur at least once in a million."""
    # Found without importing wordfreq, whose tokenisers we don't use and which take 0.2 s.
    spec = find_spec("wordfreq")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("wordfreq is not installed")
    files = sorted(Path(spec.origin).with_name("data").glob("small_*.msgpack.gz"))
    return {file.name.split(".")[0].removeprefix("small_"): file for file in files}


def frequencies(language: str) -> Iterator[tuple[str, float]]:
    """(word, share of running text), commonest first. A word may come more than once."""
    with gzip.open(word_lists()[language]) as file:
        # After a header, item n lists the words whose frequency is -n centibels.
        unpacker = msgpack.Unpacker(file, read_size=4096)
        unpacker.read_array_header()
        for centibels, entries in enumerate(islice(unpacker, 1, None)):
            share = 10 ** (-centibels / 100)
            for word in words(" ".join(entries)):
                yield word, share
