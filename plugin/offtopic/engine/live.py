"""Judging one comment as it arrives, against what its blog remembers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from offtopic.arrays import Floats
from offtopic.engine.evidence import Evidence, observe
from offtopic.engine.memory import NOTHING, Counts, Memory
from offtopic.engine.model import Model
from offtopic.engine.reasons import signal_totals
from offtopic.engine.tally import look_up_memory
from offtopic.engine.verdicts import fused_verdicts
from offtopic.engine.weighing import compare, weigh
from offtopic.settings import Settings
from offtopic.signals.registry import SIGNALS
from offtopic.sites.distrust import Distrust
from offtopic.threads import Comment, Label, Page, Post, Thread
from offtopic.verdicts import Verdict


@dataclass(slots=True)
class Judgement:
    """A verdict, and what a store needs to remember, revise and explain it."""

    verdict: Verdict
    traffic: Counts
    """Add this to the memory once; take it away when the comment is edited or erased."""
    lesson: Counts
    """For `taught`."""
    recalled: Counts
    """The part of the memory that was read. Judging again with this as the memory, and with a late
    page or new distrust, changes only what those change."""
    basis: Floats
    """One row of a `Basis`."""
    rejected_alone: bool
    """Rejected even without distrust, so that its sites may be seeds."""
    signals: dict[str, float]
    """Every signal's weight, however small."""
    mixture: Floats
    """The post's so far, shape (3, 2): weights, means and variances. NaN without the post."""
    shared_words: str
    other_words: str


def taught(lesson: Counts, label: Label | None) -> Counts:
    """What a label adds to the memory. A change of label is `taught(new) + -taught(old)`."""
    if label is None:
        return NOTHING
    return lesson if label == "spam" else Counts(lesson.keys + 1, lesson.amounts)


def examine(
    post: Post, comment: Comment, pages: Sequence[Page], settings: Settings, model: Model
) -> Evidence:
    """The costly half of a check. It reads no memory, so do it outside any transaction."""
    thread = Thread.model_construct(post=post, comments=(comment,), pages=tuple(pages))
    return observe([thread], settings, model.text)


def judge(
    evidence: Evidence,
    settings: Settings,
    model: Model,
    memory: Memory,
    distrust: Mapping[str, Distrust],
) -> Judgement:
    """`memory` is one blog's, without this comment. `distrust` need cover only its sites."""
    facts = evidence.facts
    recalled, traffic, lesson = look_up_memory(evidence, memory)
    compare(facts)
    weighing = weigh(evidence, model.weights, settings.multiplier, {})
    rejected_alone = bool(weighing.basis.scores(settings.multiplier)[0] >= settings.reject)
    if distrust:
        weighing = weigh(evidence, model.weights, settings.multiplier, distrust)
    totals = signal_totals(weighing.parts)[0].tolist()
    return Judgement(
        verdict=fused_verdicts(evidence, weighing, settings, distrust)[0],
        traffic=traffic,
        lesson=lesson,
        recalled=recalled,
        basis=np.concatenate(weighing.basis),
        rejected_alone=rejected_alone,
        signals={signal.name: total for signal, total in zip(SIGNALS, totals, strict=True)},
        mixture=facts.details["mixtures"][..., 0],
        shared_words=facts.notes["shared"][0],
        other_words=facts.notes["apart"][0],
    )
