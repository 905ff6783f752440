"""Builds stems.txt.gz: nltk's stem of each word in wordfreq's English list.

Stemming them at every start would take a third of a small run's time.
"""

import gzip
from pathlib import Path

from offtopic.language.frequencies import frequencies
from offtopic.language.stemming import stemmer

if __name__ == "__main__":
    stem = stemmer("en")
    words = sorted({word for word, _ in frequencies("en")})
    lines = "".join(f"{word} {stem(word)}\n" for word in words)
    Path(__file__).with_name("stems.txt.gz").write_bytes(gzip.compress(lines.encode(), mtime=0))
