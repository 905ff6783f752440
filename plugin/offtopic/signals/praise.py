"""Praise that says nothing, and the short thanks that must never be mistaken for it."""

import numpy as np

from offtopic.signals.base import Cue, Facts, Mark, Signal
from offtopic.signals.subject import Subject
from offtopic.text.words import words

_COMPLIMENTS = frozenset(
    words("""
    amazing appreciate article awesome blog brilliant content excellent explanation fantastic
    fascinating good great helpful impressive information informative insightful insights
    interesting intriguing keep love nice outstanding post sharing superb thank thanks useful
    valuable wonderful
    """)
)
_FRIENDLY = _COMPLIMENTS - {"article", "blog", "content", "information", "keep", "post"} | set(
    words("""
    agree agreed beautiful bravo cheers congrats congratulations cool enjoyed glad haha helped
    helps kudos legend lifesaver lol loved lovely neat perfect saved thankyou thx ty welcome well
    worked works wow yay danke super toll merci génial gracias genial excelente obrigado obrigada
    valeu grazie bedankt dank tack takk tak kiitos dzięki dziękuję děkuji díky köszönöm mulțumesc
    спасибо отлично дякую благодаря hvala ευχαριστώ teşekkürler terima makasih mantap cảm salamat
    شكرا ممنون תודה धन्यवाद 谢谢 謝謝 感谢 あり 감사합니다 고맙습니다 ขอบ
    """)
)
_SHORT = 20
# As long as "+1" or "Same here".
_NOD = 2


def _is_compliment(word: str) -> int:
    return word in _COMPLIMENTS


def _is_friendly(word: str) -> int:
    return word in _FRIENDLY or (word >= "\u2600" and not word[0].isalnum())


def _measure(subject: Subject, facts: Facts) -> None:
    reading, bags, values = subject.reading, subject.bags, facts.values
    lexicon = reading.lexicon
    compliments = subject.total((lexicon.column(_is_compliment)[bags.word] > 0) & ~subject.in_title)
    facts.put(
        compliments=np.minimum(compliments, 6),
        flattery=compliments / (bags.distinct + 8),
        restates_title=subject.title_share**2 * np.minimum(compliments, 6),
    )

    everyone = np.arange(subject.size)
    gushing = np.column_stack([np.ones(subject.size), compliments > 2]).astype(np.int64)
    facts.marks["gushing"] = Mark("thread", everyone, 0 * everyone, gushing)

    other_words = subject.total(subject.rare & ~subject.on_subject)
    friendly = subject.total(lexicon.column(_is_friendly)[bags.word] > 0) > 0
    friendly |= (bags.lengths <= _NOD) & (other_words == 0)
    # "Thanks" does not excuse a sales pitch, which needs words that the post doesn't have.
    pitch = other_words > 3
    tricky = (values["disguised"] > 0) | (values["contact"] > 0) | (values["repetition"] > 0)
    facts.put(friendly=friendly & (bags.lengths <= _SHORT) & ~subject.linked & ~tricky & ~pitch)


def _compare(facts: Facts) -> None:
    comments, gushing = facts.seen["gushing"].T
    facts.put(chorus=gushing / (comments + 3) * (facts.values["compliments"] > 1))


PRAISE = Signal(
    "praise",
    (
        Cue("compliments", "spam", spam="It piles up stock compliments", by_link=True),
        Cue("flattery", "spam", spam="It is mostly compliments", by_link=True),
        Cue("restates_title", "spam", spam="It praises the post by repeating its title"),
        Cue("chorus", "spam", spam="It is one of many comments here that are full of compliments"),
    ),
    _measure,
    _compare,
)
