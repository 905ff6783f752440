"""Judging comments as they arrive, against what their blog remembers.

Comments that arrive together get the results that they would get one by one, and share the fixed
cost of each array operation, which is most of a single comment's cost.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from offtopic.arrays import Bools, Floats, Ints, combine, run_starts
from offtopic.engine.evidence import Evidence
from offtopic.engine.memory import NOTHING, Counts, Memory
from offtopic.engine.model import Model
from offtopic.engine.reasons import signal_totals
from offtopic.engine.tally import mark_keys, post_keys, totals_before
from offtopic.engine.verdicts import fused_verdicts
from offtopic.engine.weighing import compare, weigh
from offtopic.settings import Settings
from offtopic.signals.registry import SIGNALS
from offtopic.sites.distrust import Distrust
from offtopic.threads import Label
from offtopic.verdicts import Verdict

_SIGNAL_NAMES = [signal.name for signal in SIGNALS]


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


class _Cells(NamedTuple):
    """Every key that the batch asks about, and what it leaves there; each of shape (cells,)."""

    rows: Ints
    keys: Ints
    amounts: Ints
    labelled: Bools
    column: Ints


def judge_in_turn(
    evidence: Evidence,
    settings: Settings,
    model: Model,
    memory: Memory,
    distrust: Mapping[str, Distrust],
    turns: Ints,
    labels: Sequence[Label | None],
) -> list[Judgement]:
    """Each comment sees `memory`, and the comments with an earlier turn with their labels."""
    cells = _cells(evidence)
    seen = memory.recall(cells.keys)
    if evidence.size > 1:
        # A label counts in the first column if it is spam, and in the second if it is ham.
        taught = np.array([(None, "spam", "ham").index(label) - 1 for label in labels])
        left = np.where(cells.labelled, taught[cells.rows] == cells.column, cells.amounts)
        seen = seen + totals_before(cells.keys, left[:, None], turns[cells.rows])[:, 0]
    return _judged(evidence, settings, model, distrust, cells, seen)


def judge_again(
    evidence: Evidence,
    settings: Settings,
    model: Model,
    recalled: Sequence[Counts],
    distrust: Mapping[str, Distrust],
) -> list[Judgement]:
    """Each comment sees only what it recalled when it was first judged."""
    cells = _cells(evidence)
    memory = Counts.total(
        Counts(combine(counts.keys, row), counts.amounts) for row, counts in enumerate(recalled)
    )
    seen = memory.recall(combine(cells.keys, cells.rows))
    return _judged(evidence, settings, model, distrust, cells, seen)


def _cells(evidence: Evidence) -> _Cells:
    marks, posts = evidence.facts.marks, post_keys(evidence)
    labelled = np.array([mark.scope == "labelled" for mark in marks.values()])
    amounts = [
        mark.left * (1, 0) if mark.scope == "labelled" else mark.left for mark in marks.values()
    ]
    entries, columns = np.array([part.shape for part in amounts]).T
    widths = np.repeat(columns, entries)
    entry = np.repeat(np.arange(len(widths)), widths)
    column = np.arange(len(entry)) - (np.cumsum(widths) - widths)[entry]
    keys = np.concatenate([mark_keys(name, mark, posts) for name, mark in marks.items()])
    return _Cells(
        rows=np.concatenate([mark.rows for mark in marks.values()])[entry],
        keys=keys[entry] + column,
        amounts=np.concatenate([part.ravel() for part in amounts]),
        labelled=np.repeat(labelled, entries * columns),
        column=column,
    )


def _judged(
    evidence: Evidence,
    settings: Settings,
    model: Model,
    distrust: Mapping[str, Distrust],
    cells: _Cells,
    seen: Ints,
) -> list[Judgement]:
    facts = evidence.facts
    answers, start = seen.astype(np.float64), 0
    for name, mark in facts.marks.items():
        shape = len(mark.rows), 2 if mark.scope == "labelled" else mark.left.shape[1]
        facts.seen[name] = answers[start : start + shape[0] * shape[1]].reshape(shape)
        start += facts.seen[name].size
    compare(facts)
    weighing = weigh(evidence, model.weights, settings.multiplier, {})
    rejected_alone = (weighing.basis.scores(settings.multiplier) >= settings.reject).tolist()
    if distrust:
        weighing = weigh(evidence, model.weights, settings.multiplier, distrust)
    bases, totals = np.stack(weighing.basis, axis=1), signal_totals(weighing.parts).tolist()
    split = _splitter(cells, evidence.size)
    traffic = split(np.add, cells.amounts * ~cells.labelled)
    lessons = split(np.add, cells.amounts * cells.labelled)
    recalled = split(np.maximum, seen)
    return [
        Judgement(
            verdict=verdict,
            traffic=traffic[row],
            lesson=lessons[row],
            recalled=recalled[row],
            basis=bases[row],
            rejected_alone=rejected_alone[row],
            signals=dict(zip(_SIGNAL_NAMES, totals[row], strict=True)),
            mixture=facts.details["mixtures"][..., row],
            shared_words=facts.notes["shared"][row],
            other_words=facts.notes["apart"][row],
        )
        for row, verdict in enumerate(fused_verdicts(evidence, weighing, settings, distrust))
    ]


def _splitter(cells: _Cells, size: int) -> Callable[[np.ufunc, Ints], list[Counts]]:
    """Turns a value for each cell into each comment's counts, merging any repeated key."""
    order = np.lexsort((cells.keys, cells.rows))
    rows, keys = cells.rows[order], cells.keys[order]
    starts = np.flatnonzero(run_starts(rows) | run_starts(keys))
    rows, keys = rows[starts], keys[starts]

    def split(merge: np.ufunc, values: Ints) -> list[Counts]:
        merged = merge.reduceat(values[order], starts)
        kept = merged != 0
        bounds = np.searchsorted(rows[kept], np.arange(size + 1)).tolist()
        kept_keys, amounts = keys[kept], merged[kept]
        return [Counts(kept_keys[start:end], amounts[start:end]) for start, end in pairwise(bounds)]

    return split
