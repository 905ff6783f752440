"""The paper's signal: how far the comment is from the post, against the post's own mixture."""

import numpy as np

from offtopic.arrays import Floats
from offtopic.language.mixture import Mixtures, steadied_mixtures
from offtopic.signals.base import UNIT, Cue, Facts, Mark, Signal
from offtopic.signals.subject import Subject

TYPICAL_DIVERGENCE = 5.0
"""About KL(comment‖background) for a comment of ordinary length, in nats."""

POINTS = np.arange(2.0, 7.6, 0.5)
"""A thread is remembered as a histogram on these points, so its size costs nothing."""

# Where comments that engage with a post lie, and those that don't, before anything is known.
_GENERAL = Mixtures(np.full((2, 1), 0.5), np.array([[4.7], [5.9]]), np.array([[0.4], [0.3]]))
_GENERAL_STRENGTH = 30.0
_BLOG_STRENGTH = 15.0
_SHORT = 3


def past_separator(corrected: Floats, separator: Floats, multiplier: Floats | float) -> Floats:
    """From -1, well within the post's threshold, to 1, well past it."""
    return np.tanh((corrected - multiplier * separator) / 2)


def _measure(subject: Subject, facts: Facts) -> None:
    reading, bags = subject.reading, subject.bags
    # Most of a raw divergence is the comment's distance from any text at all, which grows as the
    # comment shrinks. Taking that away leaves what the post explains.
    explained = reading.comment_post - reading.comment_background
    explained *= (1 - subject.phrases.from_post) * bags.lengths / (bags.lengths + _SHORT)
    corrected = subject.given_post(TYPICAL_DIVERGENCE + explained)
    smoothing = reading.post_models.smoothing[reading.thread[bags.text]]
    log_ratio = subject.total(np.log(smoothing + subject.post_share / bags.background))
    log_ratio *= (1 - subject.phrases.from_post) / (bags.distinct + _SHORT)
    facts.put(corrected=corrected, log_ratio=subject.given_post(log_ratio))

    rows = np.flatnonzero(subject.has_post)
    known = corrected[rows].clip(POINTS[0], POINTS[-1])
    nearness = np.maximum(0, 1 - np.abs(known[:, None] - POINTS) / (POINTS[1] - POINTS[0]))
    histogram = np.rint(UNIT * nearness).astype(np.int64)
    facts.marks["thread_histogram"] = Mark("thread", rows, 0 * rows, histogram)
    facts.marks["blog_histogram"] = Mark("blog", rows, 0 * rows, histogram)


def _compare(facts: Facts) -> None:
    own = facts.marks["thread_histogram"]
    others = facts.seen["thread_histogram"]
    elsewhere = np.maximum(facts.seen["blog_histogram"] - others, 0)
    counts = np.hstack([others + own.left, elsewhere]) / UNIT
    # In a file, a thread's comments all see the same thread, which is then fitted once.
    differs = np.ones(len(counts), dtype=bool)
    differs[1:] = (counts[1:] != counts[:-1]).any(axis=1)
    thread, blog = np.hsplit(counts[differs], 2)
    fitted = steadied_mixtures(POINTS, thread, _blog_prior(blog), _BLOG_STRENGTH)
    # Equal weights: a real reader is no further from the post because its thread is spammed.
    even = Mixtures(np.full_like(fitted.weight, 0.5), fitted.mean, fitted.variance)
    separator = even.separators()
    separator = np.where(np.isnan(separator), fitted.mean.mean(axis=0), separator)

    table = np.full((7, facts.size), np.nan)
    table[:, own.rows] = np.vstack([separator, fitted.weight, fitted.mean, fitted.variance])[
        :, np.cumsum(differs) - 1
    ]
    facts.details["mixtures"] = table[1:].reshape(3, 2, -1)
    facts.put(separator=table[0], off_topic_thread=table[2])
    facts.put(past_separator=past_separator(facts.values["corrected"], table[0], 1.0))


def _blog_prior(histograms: Floats) -> Mixtures:
    """The general mixture, moved towards the blog's other posts."""
    shape = (2, len(histograms))
    general = Mixtures(
        *(np.broadcast_to(part, shape) for part in (0.5, _GENERAL.mean, _GENERAL.variance))
    )
    # However long the blog's history, it can't split one group of real readers in two.
    scale = np.minimum(1, 4 * _GENERAL_STRENGTH / (histograms.sum(axis=1, keepdims=True) + 1e-9))
    return steadied_mixtures(POINTS, histograms * scale, general, _GENERAL_STRENGTH, rounds=1)


DIVERGENCE = Signal(
    "divergence",
    (
        Cue(
            "past_separator",
            "spam",
            spam="Its language is further from the post than this post's threshold allows",
            real="Its language is close to the post's",
            least=1.0,
        ),
        Cue(
            "log_ratio",
            "real",
            spam="Its words could have been written under any post",
            real="Its words are likelier under this post than elsewhere",
            relative=True,
            by_link=True,
        ),
        Cue(
            "off_topic_thread",
            "spam",
            spam="Most comments on this post are off its subject",
            real="Most comments on this post are on its subject",
            relative=True,
            by_link=True,
        ),
    ),
    _measure,
    _compare,
)
