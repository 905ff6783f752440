"""Every link that a comment carries: in its text, its author's URL and its author's name."""

import re

from offtopic.text.markup import MAX_URL, Markup, WrittenLink, absolute_url, read_markup
from offtopic.threads import Comment

MAX_LINKS = 200
"""Distinct links of one comment that are kept."""

# Few endings, since "J.Doe" and "node.js" are names too.
_DOMAIN = re.compile(
    r"(?<![\w@.-])(?:[a-z0-9-]{1,63}\.){1,4}(?:com|net|org|info|biz|ru|uk|xyz|online|example)\b",
    re.I,
)


def comment_links(comment: Comment, body: Markup | None = None) -> list[WrittenLink]:
    """Each URL once, the text's first. Pass `body` if the content has been read already."""
    links = list((body or read_markup(comment.content)).links)
    if comment.author_url and (url := absolute_url(comment.author_url, assume_http=True)):
        links.append(WrittenLink(url, "author_url"))
    if comment.author and "." in comment.author:
        name = read_markup(comment.author[:MAX_URL])
        urls = [link.url for link in name.links]
        urls += [f"http://{domain.lower()}" for domain in _DOMAIN.findall(name.text)]
        links += [WrittenLink(url, "author_name") for url in urls]
    if len(links) < 2:
        return links
    distinct: dict[str, WrittenLink] = {}
    for link in links:
        first = distinct.setdefault(link.url, link)
        first.anchor = first.anchor or link.anchor
    return list(distinct.values())[:MAX_LINKS]


def page_address(url: str) -> str:
    """What two spellings of one page's URL have in common."""
    host, _, path = url.partition("#")[0].split("//", 1)[-1].partition("/")
    return f"{host.lower().removeprefix('www.')}/{path.rstrip('/')}"
