"""What this blog's moderators have taught: its words, its sites and its commenters.

Everything learned is a count, so a label works at once and is withdrawn exactly.
"""

import numpy as np

from offtopic.arrays import Floats, combine, maxima, rank_in_run, sums
from offtopic.signals.base import Cue, Facts, Mark, Signal
from offtopic.signals.subject import Subject

_MOST_WORDS = 60
_FUNCTION_WORD = 2e-3
# So many labels of a kind are needed before a word's own counts outweigh what is expected of it.
_PRUDENCE = 20
_TYPICAL_LENGTH = 40
_STRONGEST_WORD = 3.0


def _measure(subject: Subject, facts: Facts) -> None:
    rows, keys, expected = [], [], []
    for field, bags in enumerate((subject.bags, subject.name_bags, subject.link_bags)):
        entries = np.flatnonzero((bags.background < _FUNCTION_WORD) & subject.taught)
        entries = entries[rank_in_run(bags.text[entries]) < _MOST_WORDS]
        rows.append(bags.text[entries])
        keys.append(combine(bags.term[entries], field))
        expected.append(bags.background[entries] * (_TYPICAL_LENGTH if field == 0 else 3))
    facts.details["expected"] = np.concatenate(expected)
    everyone = np.arange(subject.size)
    kind = subject.linked + 2 * subject.promotes + 4 * subject.engaged
    facts.marks.update(
        labelled_words=Mark("labelled", np.concatenate(rows), np.concatenate(keys)),
        labelled_all=Mark("labelled", everyone, 0 * everyone),
        labelled_kind=Mark("labelled", everyone, kind),
        labelled_site=Mark("labelled", subject.sites.rows, subject.sites.keys),
        labelled_commenter=Mark("labelled", *subject.commenters),
        labelled_text=Mark("labelled", *subject.phrases.fingerprints()),
    )


def _log_ratio(counts: Floats, totals: Floats, expected: Floats | None = None) -> Floats:
    """ln of how much commoner something is in spam than in real comments.

    Both rates start from one guess, so a blog that only ever marks spam learns little, not that
    everything is spam.
    """
    seen = counts.sum(axis=1)
    guess = seen / np.maximum(totals.sum(axis=1), 1) + 1e-9
    if expected is not None:
        guess = (guess + expected) / 2
    spam, real = ((counts + _PRUDENCE * guess[:, None]) / (totals + _PRUDENCE)).T
    ratio: Floats = np.log(spam / real).clip(-_STRONGEST_WORD, _STRONGEST_WORD) * seen / (seen + 1)
    return ratio


def _compare(facts: Facts) -> None:
    marks, size = facts.marks, facts.size
    # Counts are never negative unless a store has been tampered with; then they count as none.
    seen = {name: np.maximum(facts.seen[name], 0) for name in marks if name.startswith("labelled")}
    totals = seen["labelled_all"]
    rows = marks["labelled_words"].rows
    ratios = _log_ratio(seen["labelled_words"], totals[rows], facts.details["expected"])
    leaning = sums(rows, ratios, size) / np.sqrt(sums(rows, None, size) + 4)
    kind = _log_ratio(seen["labelled_kind"], totals)
    facts.put(taught_words=3 * np.tanh(leaning / 3), taught_kind=kind)
    for name in ("site", "commenter", "text"):
        spam, real = seen[f"labelled_{name}"].T
        standing = (spam - real) / (spam + real + 1)
        rows = marks[f"labelled_{name}"].rows
        if name == "text":
            bad, good = (
                sums(rows, np.maximum(side, 0), size) / 3 for side in (standing, -standing)
            )
        else:
            bad, good = maxima(rows, standing, size), maxima(rows, -standing, size)
        facts.put(**{f"bad_{name}": bad, f"good_{name}": good * (bad == 0)})
    # A good name is easily borrowed, so it doesn't cover for a site that is known to be bad.
    facts.values["good_commenter"] *= facts.values["bad_site"] == 0
    facts.put(label_holds=facts.values["bad_site"] >= 0.5)


MODERATION = Signal(
    "moderation",
    (
        Cue(
            "taught_words",
            "spam",
            spam="Its words are those of comments marked as spam here",
            real="Its words are those of comments approved here",
            least=0.3,
        ),
        Cue(
            "taught_kind",
            "spam",
            spam="Comments that link as it does are mostly marked as spam here",
            real="Comments that link as it does are mostly approved here",
        ),
        Cue("bad_site", "spam", spam="It links to a site from a comment marked as spam", least=5.0),
        Cue("good_site", "real", real="It links to a site from an approved comment", least=2.0),
        Cue("bad_commenter", "spam", spam="This commenter was marked as spam before", least=2.0),
        Cue("good_commenter", "real", real="This commenter was approved before", least=2.0),
        Cue("bad_text", "spam", spam="Nearly the same text was marked as spam", least=3.0),
        Cue("good_text", "real", real="Nearly the same text was approved"),
    ),
    _measure,
    _compare,
    holds="label_holds",
)
