"""Reasons whose weights add up to the log-odds of the score."""

import re

import numpy as np

from offtopic.arrays import Floats
from offtopic.engine.weighing import FRIENDLY_CEILING, UNSURE_CEILING, Weighing
from offtopic.signals.base import Facts
from offtopic.signals.registry import CUES, SIGNALS
from offtopic.verdicts import Reason

SMALLEST_SHOWN = 0.3

_FIRST_CUES = np.cumsum([0, *(len(signal.cues) for signal in SIGNALS)])
_SIGNAL_OF_CUE = np.repeat(np.arange(len(SIGNALS)), np.diff(_FIRST_CUES))
_NAMES = [signal.name for signal in SIGNALS] + ["courtesy", "caution"]
_COURTESY, _CAUTION = len(SIGNALS), len(SIGNALS) + 1
_SENTENCES = [sentence for cue in CUES for sentence in (cue.real, cue.spam)] + [
    "A short friendly comment with no link is always accepted",
    "Wording alone is never enough to reject a comment",
]
_NOTES = [re.findall(r"{(\w+)}", sentence) for sentence in _SENTENCES]
_BASELINE = "Where every comment starts, with the signals too small to list"
NO_POST = "The post's text is missing or too short, so the comment was judged without it"


def explain(facts: Facts, weighing: Weighing, multiplier: float) -> list[list[Reason]]:
    """Each comment's reasons, strongest first and the baseline last."""
    log_odds = weighing.basis.log_odds(multiplier)
    totals = _totals(facts, weighing, log_odds - weighing.basis.unbounded(multiplier)).round(2)
    totals[np.abs(totals) < SMALLEST_SHOWN] = 0
    order = np.argsort(-np.abs(totals), axis=1, kind="stable")
    rows, places = np.nonzero(np.take_along_axis(totals, order, axis=1))
    signals = order[rows, places]

    reasons: list[list[Reason]] = [[] for _ in range(facts.size)]
    chosen = _sentences(weighing.parts, totals)[rows, signals]
    for row, signal, weight, number in zip(
        rows.tolist(),
        signals.tolist(),
        totals[rows, signals].tolist(),
        chosen.tolist(),
        strict=True,
    ):
        detail = _SENTENCES[number]
        if _NOTES[number]:
            notes = {name: facts.notes[name][row] for name in _NOTES[number]}
            detail = detail.format_map(notes).rstrip(": ")
        reasons[row].append(Reason(_NAMES[signal], weight, detail))
    for row in np.flatnonzero(np.isnan(weighing.basis.corrected)).tolist():
        reasons[row].append(Reason("no_post", 0.0, NO_POST))
    remainders = (log_odds - totals.sum(axis=1)).round(3).tolist()
    for listed, remainder in zip(reasons, remainders, strict=True):
        listed.append(Reason("baseline", remainder, _BASELINE))
    return reasons


def signal_totals(parts: Floats) -> Floats:
    """Shape (comments, signals)."""
    return np.add.reduceat(parts, _FIRST_CUES[:-1], axis=1)


def _totals(facts: Facts, weighing: Weighing, moved: Floats) -> Floats:
    """Each signal's sum, with what a floor or a ceiling moved put down to its cause."""
    totals = np.zeros((facts.size, len(_NAMES)))
    totals[:, : len(SIGNALS)] = signal_totals(weighing.parts)
    lift = np.maximum(moved, 0)
    for column, signal in enumerate(SIGNALS):
        if signal.holds:
            holding = facts.values[signal.holds] > 0
            totals[:, column] += lift * holding
            lift = lift * ~holding
    for column, ceiling in ((_COURTESY, FRIENDLY_CEILING), (_CAUTION, UNSURE_CEILING)):
        totals[:, column] = np.minimum(moved, 0) * (weighing.basis.ceiling == ceiling)
    return totals


def _sentences(parts: Floats, totals: Floats) -> np.ndarray:
    """For each (comment, signal), the sentence of the cue that pulls hardest the way of the sum."""
    towards_spam = totals > 0
    pull = np.where(towards_spam[:, _SIGNAL_OF_CUE], parts, -parts)
    chosen = np.empty(totals.shape, dtype=np.int64)
    for column in range(len(SIGNALS)):
        first, end = _FIRST_CUES[column : column + 2]
        chosen[:, column] = first + pull[:, first:end].argmax(axis=1)
    chosen = 2 * chosen + towards_spam
    chosen[:, _COURTESY:] = 2 * len(CUES), 2 * len(CUES) + 1
    return chosen
