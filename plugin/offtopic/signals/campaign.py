"""The same text, or the same site, pushed across the blog."""

import numpy as np

from offtopic.arrays import combine, maxima, sums
from offtopic.language.vectors import closeness
from offtopic.signals.base import UNIT, Cue, Facts, Mark, Signal
from offtopic.signals.phrases import FINGERPRINTS
from offtopic.signals.subject import Subject

_SKETCH = 8
_PLENTY = 10


def _measure(subject: Subject, facts: Facts) -> None:
    marks, sites = facts.marks, subject.sites
    rows, keys = subject.phrases.fingerprints()
    marks["text_on_blog"] = Mark("blog", rows, keys)
    marks["text_on_post"] = Mark("thread", rows, keys)
    facts.put(phrases=subject.phrases.count)

    # By first name, so that a reader who signs in two ways is still one person.
    names = np.array([subject.names[row].key_of_first for row in sites.rows], dtype=np.int64)
    marks["site_on_blog"] = Mark("blog", sites.rows, sites.keys)
    marks["site_by_name"] = Mark("blog", sites.rows, combine(sites.keys, names))

    # A home page is given, not promoted, so a regular reader is no campaign.
    rows, keys = sites.rows[sites.promoted], sites.keys[sites.promoted]
    sketch = subject.vectors[rows, :_SKETCH]
    sketch /= np.sqrt(closeness(sketch, sketch))[:, None] + 1e-9
    amounts = np.rint(UNIT * np.column_stack([np.ones(len(rows)), sketch])).astype(np.int64)
    facts.details["sketch"] = sketch
    marks["promotion_on_blog"] = Mark("blog", rows, keys, amounts)
    marks["promotion_on_post"] = Mark("thread", rows, keys, amounts)

    everyone = np.arange(subject.size)
    mood = np.column_stack([np.ones_like(everyone), subject.promotes, subject.engaged])
    marks["mood"] = Mark("thread", everyone, 0 * everyone, mood)


def _compare(facts: Facts) -> None:
    marks, seen, size = facts.marks, facts.seen, facts.size
    elsewhere = (seen["text_on_blog"] > seen["text_on_post"])[:, 0]
    phrases = facts.values["phrases"]
    duplicate = sums(marks["text_on_blog"].rows, elsewhere, size) / FINGERPRINTS
    other_names = np.clip(seen["site_on_blog"] - seen["site_by_name"], 0, _PLENTY)[:, 0]

    promotions = (seen["promotion_on_blog"] - seen["promotion_on_post"]) / UNIT
    count = np.maximum(promotions[:, 0], 0)
    alike = closeness(promotions[:, 1:], facts.details["sketch"]) / np.maximum(count, 1)
    scattered = np.log1p(np.minimum(count, _PLENTY)) * (1 - alike.clip(0, 1))
    comments, promoting, engaged = seen["mood"].T
    facts.put(
        near_duplicate=duplicate**2 * phrases / (phrases + 4) * (1 - facts.values["pingback"]),
        many_names=maxima(marks["site_on_blog"].rows, np.log1p(other_names), size),
        many_subjects=maxima(marks["promotion_on_blog"].rows, scattered, size),
        spammed_thread=(promoting + 0.4) / (comments + 2),
        lively_thread=np.where(
            np.isnan(facts.values["corrected"]), np.nan, (engaged + 0.6) / (comments + 2)
        ),
    )


CAMPAIGN = Signal(
    "campaign",
    (
        Cue(
            "near_duplicate",
            "spam",
            spam="Nearly the same text was left on another post",
            least=1.5,
            by_link=True,
        ),
        Cue(
            "many_names",
            "spam",
            spam="A site that it links is linked under other names too",
            least=0.4,
        ),
        Cue(
            "many_subjects",
            "spam",
            spam="A site that it links is promoted on other posts, in unrelated words",
            least=0.3,
        ),
        Cue(
            "spammed_thread",
            "spam",
            spam="Many comments on this post promote sites",
            real="Few comments on this post promote sites",
            relative=True,
            by_link=True,
        ),
        Cue(
            "lively_thread",
            "real",
            spam="Few comments on this post engage with it",
            real="This post has a real discussion",
            relative=True,
            by_link=True,
        ),
    ),
    _measure,
    _compare,
)
