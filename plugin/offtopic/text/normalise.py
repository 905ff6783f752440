"""Unicode normalisation that undoes disguises and leaves honest text alone."""

import re
import string
import unicodedata

import regex

# Most English text has no other non-ASCII, and without these it takes the fast path.
_TYPOGRAPHY = re.compile("[\xa0‘’‚“”„«»–—…]")
_UNUSUAL = re.compile("[^\x00-\x7fÀ-ÖØ-öø-ľŁ-ňŊ-ɏΑ-ΡΣ-ώЀ-ҁҊ-ԯ]")
# A joiner before a picture builds an emoji, so it stays. U+0332-0338 underline and strike through.
_INVISIBLE = regex.compile(r"(?!\u200d\p{Extended_Pictographic})[\p{DI}\u0332-\u0338]")
_HIDDEN_IN_WORD = regex.compile(r"[a-zA-Z](?!\xad)[\p{DI}\u0332-\u0338]++(?=[a-zA-Z])")
# Mathematical, circled and squared alphabets, and small capitals.
_STYLED_RUN = regex.compile(
    "[\U0001d400-\U0001d7ff\u24b6-\u24e9\U0001f130-\U0001f189ᴀ-ᴢʙꜰɢʜɪʟɴʀꜱʏ]{3,}"
)
_BESIDE_LATIN = re.compile(r"[\u0370-\u052f](?:(?<=[a-zA-Z].)|[a-zA-Z])")
_LETTERS = regex.compile(r"\p{L}++")

_CYRILLIC = "аеорсухіјѕԁһԛԝАВЕКМНОРСТУХІЈЅ"
_CYRILLIC_TWINS = "aeopcyxijsdhqwABEKMHOPCTYXIJS"
_GREEK = "οινακρυΑΒΕΖΗΙΚΜΝΟΡΤΥΧ"
_GREEK_TWINS = "oivakpuABEZHIKMNOPTYX"
_TO_LATIN = str.maketrans(_CYRILLIC + _GREEK, _CYRILLIC_TWINS + _GREEK_TWINS)
_FROM_LATIN = {
    regex.compile(r"\p{Cyrillic}+"): str.maketrans(_CYRILLIC_TWINS, _CYRILLIC),
    regex.compile(r"\p{Greek}+"): str.maketrans(_GREEK_TWINS, _GREEK),
}
# Styled letters that NFKC doesn't know to be letters.
_UNSTYLED = str.maketrans(
    "ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘʀꜱᴛᴜᴠᴡʏᴢ"
    + "".join(chr(first + step) for first in (0x1F150, 0x1F170) for step in range(26)),
    "abcdefghijklmnoprstuvwyz" + string.ascii_lowercase * 2,
)
# Reordering combining marks takes quadratic time, and no script stacks this many.
_MARK_PILE = regex.compile(r"(?<=[\p{M}\uff9e\uff9f]{8})[\p{M}\uff9e\uff9f]++")


def is_ordinary(text: str) -> bool:
    """Whether all that is not ASCII is a plain letter, as in most European text."""
    return not _UNUSUAL.search(text)


def normalise(text: str) -> str:
    """NFKC, folded case, no invisible characters, and one script in each look-alike word."""
    if not text.isascii():
        text = _TYPOGRAPHY.sub(" ", text)
    if text.isascii():
        return text.lower()
    if not is_ordinary(text):
        text = _MARK_PILE.sub("", _INVISIBLE.sub("", text))
        text = _STYLED_RUN.sub(lambda run: run[0].translate(_UNSTYLED), text)
    # One ligature can expand to 18 letters; honest text never comes near doubling.
    text = unicodedata.normalize("NFKC", text)[: 2 * len(text) + 100]
    if _BESIDE_LATIN.search(text):
        text = _LETTERS.sub(lambda word: _single_script(word[0]), text)
    # Turkish İ would otherwise fold to i and a combining dot.
    return str(text.replace("İ", "i").casefold())


def disguise(text: str) -> float:
    """From 0 to 1, how much the text hides from filters. A run of styled letters takes intent;
    one look-alike or invisible character may be a slip of the keyboard."""
    if text.isascii() or (text := _TYPOGRAPHY.sub(" ", text)).isascii():
        return 0.0
    styled = slips = 0
    if not is_ordinary(text):
        styled, slips = len(_STYLED_RUN.findall(text)), len(_HIDDEN_IN_WORD.findall(text))
    if _BESIDE_LATIN.search(text):
        slips += sum(_single_script(word) != word for word in _LETTERS.findall(text))
    return min(1.0, 0.8 * styled + 0.35 * slips)


def _single_script(word: str) -> str:
    """The word in one script if look-alikes alone make it mixed, else unchanged."""
    if word.isascii() or len(word) < 3:  # short mixtures are units and formulas
        return word
    latin = sum(letter.isascii() for letter in word)
    if not latin:
        return word
    readings = [
        reading
        for script, table in _FROM_LATIN.items()
        if script.fullmatch(reading := word.translate(table))
    ]
    if (as_latin := word.translate(_TO_LATIN)).isascii():
        readings.insert(0 if 2 * latin >= len(word) else len(readings), as_latin)
    return readings[0] if readings else word
