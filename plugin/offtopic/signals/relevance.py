"""Whether the comment takes part in the conversation."""

import re

import numpy as np

from offtopic.arrays import rank_in_run, sums, text_key
from offtopic.language.background import FLOOR
from offtopic.language.vectors import closeness
from offtopic.signals.base import Cue, Facts, Mark, Signal
from offtopic.signals.subject import RARE, Subject

_MOST_REMEMBERED = 20
_GREETING_WORDS = 4
_WINK = re.compile(r"[:;]-?[)(DP](?!\w)")


def _measure(subject: Subject, facts: Facts) -> None:
    reading, bags = subject.reading, subject.bags
    english = subject.flags([language == "en" for language in reading.languages])[reading.thread]
    similarity = closeness(subject.vectors, subject.post_vectors[reading.thread])
    similarity *= 1 - subject.phrases.from_post
    facts.put(
        shared_words=subject.given_post(np.log1p(subject.shared_words)),
        shared_share=subject.given_post(subject.shared_words / (subject.rare_words + 2)),
        other_words=subject.given_post(np.log1p(subject.total(subject.rare & ~subject.on_subject))),
        same_subject=subject.given_post(np.where(english, similarity, np.nan)),
        code=subject.code,
        wink=[
            bool((":" in body.text or ";" in body.text) and _WINK.search(body.text))
            for body in reading.bodies
        ],
        rare_words=subject.rare_words,
    )
    surprise = np.log(RARE / bags.background)
    facts.notes["shared"] = subject.top_words(
        bags, np.log1p(subject.post_share / bags.background) * subject.rare
    )
    facts.notes["apart"] = subject.top_words(
        bags, surprise * ~subject.on_subject * np.where(bags.background > FLOOR, bags.count, 0.1)
    )

    # Only comments that promote nothing vouch for a word, or spam would vouch for spam.
    entries = np.flatnonzero(subject.rare & ~subject.on_subject)
    entries = entries[rank_in_run(bags.text[entries]) < _MOST_REMEMBERED]
    rows = bags.text[entries]
    vouches = subject.engaged[rows, None].astype(np.int64)
    facts.marks["thread_words"] = Mark("thread", rows, bags.term[entries], vouches)
    facts.marks["first_names"] = _first_names(subject)


def _first_names(subject: Subject) -> Mark:
    """A comment leaves its author's first name, and asks after the words that it opens with."""
    lexicon, tokens = subject.reading.lexicon, subject.reading.tokens
    own = np.array([name.key_of_first for name in subject.names], dtype=np.int64)
    named = np.flatnonzero(own)
    opening = rank_in_run(tokens.text) < _GREETING_WORDS
    asking, word = tokens.text[opening], tokens.word[opening]
    spelling = lexicon.column(text_key)[word]
    asks = (lexicon.background(word) < 4 * RARE) & (spelling != own[asking])
    rows = np.concatenate([named, asking[asks]])
    leaves = (np.arange(len(rows)) < len(named))[:, None].astype(np.int64)
    return Mark("thread", rows, np.concatenate([own[named], spelling[asks]]), leaves)


def _compare(facts: Facts) -> None:
    echoed = sums(
        facts.marks["thread_words"].rows, facts.seen["thread_words"][:, 0] > 0, facts.size
    )
    names = facts.marks["first_names"]
    greeted = (facts.seen["first_names"] > 0) & (names.amounts == 0)
    facts.put(
        thread_words=echoed / (np.minimum(facts.values["rare_words"], _MOST_REMEMBERED) + 2),
        replies=sums(names.rows, greeted[:, 0], facts.size) > 0,
    )


RELEVANCE = Signal(
    "relevance",
    (
        Cue(
            "shared_words",
            "real",
            spam="It shares few of the post's distinctive words",
            real="It uses the post's own words: {shared}",
            relative=True,
            by_link=True,
        ),
        Cue(
            "shared_share",
            "real",
            spam="Little of what it says comes up in the post",
            real="Much of what it says comes up in the post: {shared}",
            relative=True,
            by_link=True,
        ),
        Cue("other_words", "spam", spam="It brings up other things: {apart}", by_link=True),
        Cue(
            "same_subject",
            "real",
            spam="Its subject is not the post's",
            real="Its subject is close to the post's",
            relative=True,
            by_link=True,
        ),
        Cue("thread_words", "real", real="It picks up words from other readers' comments"),
        Cue("replies", "real", real="It addresses another commenter by name"),
        Cue("wink", "real", real="It has a smiley, as chat between people does"),
        Cue("code", "real", real="It contains code"),
    ),
    _measure,
    _compare,
)
