"""Term spam as Gyöngyi and Garcia-Molina class it, hidden links and disguised letters."""

import re

import numpy as np

from offtopic.arrays import maxima, sums
from offtopic.language.background import FLOOR
from offtopic.signals.base import Cue, Facts, Signal
from offtopic.signals.subject import Subject
from offtopic.text.normalise import disguise

_FUNCTION_WORD = 1e-3
_ADDRESS = re.compile(r"@ ?(?i:gmail|yahoo|outlook|hotmail|yandex|mail)\b|\+\d[\d ()-]{8}")
_MESSENGERS = {"whatsapp", "watsapp", "telegram", "viber", "wechat"}


def _measure(subject: Subject, facts: Facts) -> None:
    reading, bags = subject.reading, subject.bags
    prose = ~subject.code
    foreign = subject.rare & ~subject.on_subject
    repeats = maxima(bags.text, foreign * (bags.count - 1.0), subject.size)
    glue = subject.total((bags.background > _FUNCTION_WORD) * 1.0 * bags.count)
    spaced = subject.flags([code not in (None, "zh", "ja", "ko") for code in reading.languages])
    addressed = [
        ("@" in body.text or "+" in body.text) and bool(_ADDRESS.search(body.text))
        for body in reading.bodies
    ]
    facts.put(
        repetition=prose * np.minimum(1, 10 * np.maximum(repeats - 1, 0) / (bags.lengths + 10)),
        dumping=prose
        * spaced[reading.thread]
        * np.maximum(0, 1 - (glue + 2) / (bags.lengths + 5) / 0.35),
        weaving=np.minimum(1, subject.total(foreign) / 3) * _woven(subject) * prose,
        unknown_words=prose
        * spaced[reading.thread]
        * subject.total((bags.background == FLOOR) & foreign)
        / (bags.distinct + 3),
        no_words=(bags.lengths == 0) & subject.linked,
        hidden_link=[any(to.hidden for to in links) for links in subject.outbound],
        mixed_markup=[any(to.kind == "bbcode" for to in links) for links in subject.outbound],
        disguised=[
            max(disguise(body.text), disguise((comment.author or "")[:200]) / 4)
            for comment, body in zip(reading.comments, reading.bodies, strict=True)
        ],
        contact=subject.flags(addressed)
        | (subject.total(reading.lexicon.column(_is_messenger)[bags.word]) > 0),
    )


def _is_messenger(word: str) -> int:
    return word in _MESSENGERS


def _woven(subject: Subject) -> np.ndarray:
    """Near 1 where the post's text is copied in stretches with other words between them."""
    reading = subject.reading
    suspects = subject.linked & (subject.phrases.from_post > 0)
    if not suspects.any():
        return np.zeros(subject.size)
    tokens = reading.tokens
    chosen = suspects[tokens.text]
    text = tokens.text[chosen]
    in_post = reading.post_models.own_share(reading.thread[text], tokens.term[chosen]) > 0
    share = sums(text, in_post, subject.size) / np.maximum(tokens.lengths, 1)
    return np.clip((share - 0.6) / 0.2, 0, 1) * np.minimum(1, 4 * subject.phrases.from_post)


TRICKS = Signal(
    "tricks",
    (
        Cue("repetition", "spam", spam="It repeats a keyword: {apart}", least=0.5),
        Cue("dumping", "spam", spam="It is a list of words more than sentences", least=0.5),
        Cue("weaving", "spam", spam="It weaves {apart} into the post's own text", least=3.0),
        Cue(
            "unknown_words",
            "spam",
            spam="Few of its words are in the post's language",
            by_link=True,
        ),
        Cue("no_words", "spam", spam="It has a link and no words"),
        Cue("hidden_link", "spam", spam="It has a link that readers can't see", least=3.0),
        Cue("mixed_markup", "spam", spam="It uses forum markup for its links"),
        Cue("disguised", "spam", spam="It disguises letters to get past filters", least=5.0),
        Cue("contact", "spam", spam="It gives a phone number, mailbox or messenger to contact"),
    ),
    _measure,
)
