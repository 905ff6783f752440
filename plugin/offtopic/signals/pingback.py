"""Notices that another site has written about the post. They are all link and no reply."""

import re

from offtopic.signals.base import Cue, Facts, Signal
from offtopic.signals.subject import Subject

_EXCERPT = re.compile(r"\s*\[(?:…|\.\.\.)\]")
_NOTICE_WORDS = {"pingback", "trackback", "reblogged", "reblogué", "rebloggt", "reblogueado"}
_NOTICE_LENGTH = 40
# The other site's software writes a notice's link, name and text, so these say nothing of it.
_BY_NATURE = (
    "anchored",
    "crowded",
    "signs_off",
    "deep_home",
    "keyword_name",
    "restates_title",
    "weaving",
    "dumping",
)


def _measure(subject: Subject, facts: Facts) -> None:
    reading = subject.reading
    claimed, checked = [False] * subject.size, [False] * subject.size
    for row in subject.linked.nonzero()[0].tolist():
        kind, text = (
            (reading.comments[row].type or "").lower(),
            reading.words[row].split(None, _NOTICE_LENGTH),
        )
        # A blog accepts a pingback only after finding its own address on the other page.
        checked[row] = kind == "pingback" or text[:2] == ["pingback", "from"]
        claimed[row] = (
            kind == "trackback"
            or not _NOTICE_WORDS.isdisjoint(text[:_NOTICE_LENGTH])
            or bool(_EXCERPT.match(reading.bodies[row].text))
        )
    # Anyone can send the other kinds, so they must name the post's subject, in text or link.
    fits = (subject.total(subject.on_subject) >= 2) | (facts.values["link_fits"] > 0.2)
    fits |= (subject.title_share > 0.5) | (subject.phrases.from_post > 0.2)
    pingback = subject.flags(checked) | (subject.flags(claimed) & fits)
    facts.put(pingback=pingback)
    for name in _BY_NATURE:
        facts.values[name] *= ~pingback


PINGBACK = Signal(
    "pingback",
    (
        Cue(
            "pingback", "real", real="It is another site's notice that it cites the post", least=2.0
        ),
    ),
    _measure,
)
