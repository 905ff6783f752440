"""Notices that another site has written about the post. They are all link and no reply."""

import re

from offtopic.signals.base import Cue, Facts, Signal
from offtopic.signals.subject import Subject

_EXCERPT = re.compile(r"\s*\[(?:…|\.\.\.)\]")
_NOTICE_WORDS = {"pingback", "trackback", "reblogged", "reblogué", "rebloggt", "reblogueado"}
_NOTICE_LENGTH = 40


def _measure(subject: Subject, facts: Facts) -> None:
    reading = subject.reading
    notices = [False] * subject.size
    for row in subject.linked.nonzero()[0].tolist():
        comment = reading.comments[row]
        notices[row] = (
            (comment.type or "").lower() in ("pingback", "trackback")
            or not _NOTICE_WORDS.isdisjoint(reading.words[row][:_NOTICE_LENGTH])
            or bool(_EXCERPT.match(reading.bodies[row].text))
        )
    # Anyone can claim to be one, so it must also name the post's subject, in its text or its link.
    fits = (subject.total(subject.on_subject) >= 2) | (facts.values["link_fits"] > 0.2)
    facts.put(pingback=subject.flags(notices) & fits)


PINGBACK = Signal(
    "pingback",
    (Cue("pingback", "real", real="It is another site's notice that it refers to this post"),),
    _measure,
)
