"""Keeping hostile text inert wherever it is shown."""

import re

# Controls drive terminals and forge log lines; bidirectional marks reorder what is read.
_ACTIVE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def printable(text: str) -> str:
    """The text on one line, safe for a terminal or a log."""
    return _ACTIVE.sub(" ", text)


def shorten(text: str, limit: int) -> str:
    """At most `limit` printable characters, with an ellipsis where the text was cut."""
    text = " ".join(printable(text[: limit * 4]).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"


def spreadsheet_cell(text: str) -> str:
    """The text as a cell that no spreadsheet takes for a formula."""
    text = printable(text)
    # Some locales split a CSV row at semicolons, which would start a new cell mid-text.
    return re.sub(r"(^|;)(?=[ \"]{0,64}[=+\-@＝＋－＠])", r"\1'", text.strip())
