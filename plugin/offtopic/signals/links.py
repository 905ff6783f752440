"""How the comment links, and whether the links' words fit the post."""

import re

import numpy as np

from offtopic.arrays import sums
from offtopic.language.vectors import vector_row
from offtopic.signals.base import Cue, Facts, Signal
from offtopic.signals.outbound import Outbound
from offtopic.signals.subject import RARE, Name, Subject, host_words

_ENDS_IN_LINK = re.compile(r"(?:</a>|\[/url\]|\[/link\]|://\S{1,300}+)\W{0,9}$", re.I)
_EVERYDAY_RANK = 15_000
_SHAPE = ("obscure", "anchored", "many_links", "crowded", "signs_off", "wordy_host", "deep_home")


def _shape(links: list[Outbound], content: str, length: int, name: Name) -> tuple[float, ...]:
    promoted = sum(to.promoted for to in links)
    in_text = sum(not to.is_home for to in links)
    obscure = [to for to in links[:5] if not to.well_known]
    return (
        bool(obscure),
        any(to.anchor for to in links),
        np.log(min(promoted, 10) or 1),
        in_text / (in_text + length / 10 + 1),
        bool(promoted and _ENDS_IN_LINK.search(content.rstrip()[-320:])),
        max((_keywords(to.site, name) for to in obscure), default=0),
        any(to.is_home and to.url.partition("//")[2].count("-") > 1 for to in links),
    )


def _keywords(site: str, name: Name) -> int:
    """How many everyday words the site's name strings together, apart from the commenter's."""
    parts = [part for part in host_words(site) if len(part) > 2 and part not in name.written]
    return min(max(sum(0 <= vector_row(part) < _EVERYDAY_RANK for part in parts) - 1, 0), 3)


def _measure(subject: Subject, facts: Facts) -> None:
    reading = subject.reading
    shapes = np.zeros((subject.size, len(_SHAPE)))
    sites = facts.notes["site"] = [""] * subject.size
    for row in np.flatnonzero(subject.linked).tolist():
        links = subject.outbound[row]
        shapes[row] = _shape(
            links,
            reading.comments[row].content,
            int(reading.tokens.lengths[row]),
            subject.names[row],
        )
        sites[row] = min(links, key=lambda to: to.well_known).site
    facts.put(**dict(zip(_SHAPE, shapes.T, strict=True)))

    bags = subject.link_bags
    telling = bags.background < 2 * RARE
    fitting = sums(bags.text, telling & (subject.share_of_post(bags) > 0), subject.size)
    fit = fitting / (sums(bags.text, telling, subject.size) + 1)
    facts.put(
        foreign_anchor=facts.values["anchored"] * subject.promotes * (fit < 0.2),
        linked=subject.linked,
        promotes=subject.promotes,
        link_fits=fit,
    )


LINKS = Signal(
    "links",
    (
        Cue("linked", "spam", spam="It links to {site}"),
        Cue("obscure", "spam", spam="It links to {site}, which is not a well-known site"),
        Cue("promotes", "spam", spam="Its text links to {site}"),
        Cue("anchored", "spam", spam="It dresses a link to {site} in words of its choice"),
        Cue("foreign_anchor", "spam", spam="The words of its link to {site} don't fit the post"),
        Cue("many_links", "spam", spam="It has several links to little-known sites"),
        Cue("crowded", "spam", spam="It has little text for its links"),
        Cue("signs_off", "spam", spam="It ends on a link to {site}"),
        Cue("wordy_host", "spam", spam="The name of {site} is a string of words"),
        Cue("deep_home", "spam", spam="The home page that it gives has keywords in its address"),
        Cue("link_fits", "real", real="The words of its link fit the post"),
    ),
    _measure,
)
