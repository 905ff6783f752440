"""The text and links of a post or comment.

Nothing says which markup a comment uses, and spam uses several at once, often broken. So this scans
for all of them and builds no tree. Every repetition stops at the next opening mark or is bounded,
which keeps the time linear on hostile text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from typing import Literal

from offtopic.threads import MAX_TEXT

MAX_URL = 2048

LinkKind = Literal["html", "markdown", "bbcode", "bare", "author_url", "author_name"]


@dataclass(slots=True)
class WrittenLink:
    """A link as its author wrote it. `anchor` is empty where the URL stands for itself."""

    url: str
    kind: LinkKind
    anchor: str = ""
    hidden: bool = False


@dataclass(slots=True)
class Markup:
    """`text` has no markup and no URLs."""

    text: str
    links: list[WrittenLink]


_ANCHOR = re.compile(
    r"<a(\s[^<>]*+)>((?:[^<]++|<(?!/?a[\s>]))*+)(</a\s*+>)?",
    re.I,
)
_HREF = re.compile(r"""href\s{0,9}=[\s"'“”„″‘’\\]{0,20}+([^\s"'“”″‘’\\]++)""", re.I)
_BBCODE_LINK = re.compile(
    r"\[(?:url|link)(?:=([^\[\]]*+))?\]((?:[^\[]++|\[(?!/?(?:url|link)))*+)(\[/(?:url|link)\])?",
    re.I,
)
_MARKDOWN_LINK = re.compile(
    r"\[([^\[\]]*+)\]\(\s{0,9}<?((?:[^\s()<>\[]++|\([^\s()\[]*+\))++)[^()\[\n]{0,200}+\)"
)
_BARE_URL = re.compile(
    r"""(?:[hH][tT][tT][pP][sS]?://|[wW]{3}(?<![a-zA-Z][wW]{3})\.)[^\s<>"“”`\[\]，。、（）]++"""
)
_SCHEME = re.compile(r"[a-z][a-z0-9+-]{0,20}:(?!\d)", re.I)

# Only with the semicolon: in a URL, "&copy=1" is a parameter.
_ENTITY = re.compile(r"&#?\w{1,32};")
_INLINE_TAG = re.compile(r"</?(?:b|i|u|em|strong|span|font)(?:\s[^<>]*+)?>", re.I)
# A script or a style sheet goes with its tags.
_TAG = re.compile(
    r"<(?:[sS](?i:cript\b[^<>]*+>[^<]*+</script|tyle\b[^<>]*+>[^<]*+</style)"
    r"|/?[a-zA-Z][a-zA-Z0-9]*+(?:[\s/][^<>]*+)?|!--[^<>]*+)>"
)
_BBCODE_TAG = re.compile(
    r"\[/?(?:b|i|u|s|quote|code|img|color|size|font|list|center|url|link)(?:=[^\[\]]*+)?\]", re.I
)
_HIDING_TAG = re.compile(r"<([a-z]++)(\s[^<>]*+)>", re.I)
_HIDING_ATTRIBUTE = re.compile(
    r"display ?: ?none|visibility ?: ?hidden|(?:font-size|opacity) ?: ?0(?![.\d])"
    r"|font-size ?: ?1px|(?:left|top|indent) ?: ?-\d{3}|(?:^|[\"'a-z])\shidden(?:[\s=]|$)",
    re.I,
)


def plain_text(content: str) -> str:
    """The readable text alone: what `read_markup` gives, without the cost of finding links."""
    text = content[:MAX_TEXT]
    if "[" in text:
        text = _BBCODE_TAG.sub(" ", _MARKDOWN_LINK.sub(r" \1 ", text))
    text = _without_tags(text)
    return _BARE_URL.sub(" ", text) if _may_hold_url(text) else text


def read_markup(content: str) -> Markup:
    """Reads HTML, Markdown, BBCode, plain text or any mixture of them."""
    text = content[:MAX_TEXT]
    links: list[WrittenLink] = []

    def take(target: str, kind: LinkKind, label: str, hidden: bool = False) -> str:
        shown = _without_tags(label)
        anchor = _BARE_URL.sub(" ", shown).strip()
        url = absolute_url(_unescape(target))
        if url is None:
            return f" {shown} "
        if "." in anchor and anchor.rstrip(".…") in url:
            anchor = ""
        unseen = not shown.strip(" \t\r\n\xa0.,") and "<img" not in label
        links.append(WrittenLink(url, kind, anchor, hidden or unseen))
        # A different URL in the label is a link of its own to whoever reads it.
        return f" {shown if anchor else ''} "

    def take_anchors(html: str, hidden: bool) -> str:
        def take_anchor(match: re.Match[str]) -> str:
            if not (href := _HREF.search(match[1])):
                return match[2]
            if not match[3]:  # never closed, so the rest of the comment is not its label
                return take(href[1], "html", href[1], hidden) + match[2]
            return take(href[1], "html", match[2], hidden)

        return _ANCHOR.sub(take_anchor, html)

    if "<a" in text or "<A" in text:
        text = "".join(take_anchors(part, hidden) for part, hidden in _split_at_hiding(text))
    if "[" in text:
        text = _BBCODE_LINK.sub(lambda m: take(m[1] or m[2], "bbcode", m[2]), text)
        text = _MARKDOWN_LINK.sub(lambda m: take(m[2], "markdown", m[1]), text)
        text = _BBCODE_TAG.sub(" ", text)
    text = _without_tags(text)
    if _may_hold_url(text):
        urls = (absolute_url(_trim(url)) for url in _BARE_URL.findall(text))
        links += [WrittenLink(url, "bare") for url in urls if url]
        text = _BARE_URL.sub(" ", text)
    return Markup(text, links)


def absolute_url(written: str, *, assume_http: bool = False) -> str | None:
    """The http(s) URL meant by a link target; None for relative links and other schemes."""
    url = written.strip(" \t\r\n\"'“”")[:MAX_URL]
    start = url[:8].lower()
    if start.startswith(("http://", "https://")):
        return url if url.partition("//")[2] else None
    if start.startswith("//"):
        return f"http:{url}"
    if start.startswith("www.") or (assume_http and "." in url and not _SCHEME.match(url)):
        return None if " " in url or "@" in url.partition("/")[0] else f"http://{url}"
    return None


def _unescape(text: str) -> str:
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text) if "&" in text else text


def _may_hold_url(text: str) -> bool:
    return ("/" in text and "://" in text) or "ww." in text or ("W" in text and "WW." in text)


def _trim(url: str) -> str:
    """The URL without the sentence's punctuation; a bracket stays if the URL opened it."""
    url = url.rstrip(".,;:!?'’*")
    return url if "(" in url else url.rstrip(").,")


def _without_tags(text: str) -> str:
    if "<" in text:
        text = _TAG.sub(" ", _INLINE_TAG.sub("", text))
    return _unescape(text)


def _split_at_hiding(html: str) -> Iterator[tuple[str, bool]]:
    """The HTML in consecutive parts, each with whether its styling hides it."""
    done = 0
    if "style" in (lowered := html.lower()) or "hidden" in lowered:
        for tag in _HIDING_TAG.finditer(html):
            if tag.start() >= done and _HIDING_ATTRIBUTE.search(tag[2]):
                close = html.find(f"</{tag[1]}>", tag.end())
                end = len(html) if close < 0 else close + len(tag[1]) + 3
                yield html[done : tag.start()], False
                yield html[tag.start() : end], True
                done = end
    yield html[done:], False
