"""Splitting text into words."""

import regex

from offtopic.text.normalise import is_ordinary, normalise

_SEPARATORS = bytes(code if code > 127 or chr(code).isalnum() else ord(" ") for code in range(256))
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}ー\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_PICTURE = r"\p{Extended_Pictographic}\p{Emoji_Modifier}?"
_TOKEN = regex.compile(
    rf"([[{_UNSPACED}]&&[\p{{L}}\p{{M}}\p{{N}}]]++)"
    rf"|([[\p{{L}}\p{{N}}\p{{M}}]--[{_UNSPACED}]]++"
    rf"|{_PICTURE}(?:\u200d{_PICTURE})*+|\p{{Regional_Indicator}}{{2}})",
    regex.VERSION1,
)
_GRAPHEME = regex.compile(r"\X")


def words(text: str) -> list[str]:
    """The normalised words of plain text. An emoji is a word.

    Scripts without spaces give overlapping pairs of characters, which need no dictionary.
    """
    return spaced_words(text).split()


def spaced_words(text: str) -> str:
    """The same words with nothing but spaces between them, which costs far less than a list."""
    text = normalise(text)
    text = text.encode(errors="replace").translate(_SEPARATORS).decode()
    if text.isascii() or is_ordinary(text):
        return text
    found: list[str] = []
    for chunk in text.split():
        if chunk.isascii():
            found.append(chunk)
            continue
        for unspaced, word in _TOKEN.findall(chunk):
            found += _pairs(unspaced) if unspaced else [word]
    return " ".join(found)


def _pairs(run: str) -> list[str]:
    characters = _GRAPHEME.findall(run)
    return list(map(str.__add__, characters, characters[1:])) or [run]
