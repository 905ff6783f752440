"""Mistakes as one setting moves, for plots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from offtopic.arrays import logistic
from offtopic.settings import Settings
from offtopic.tuning.history import History
from offtopic.tuning.preview import Tally, tally

MULTIPLIERS = tuple(step / 20 for step in range(10, 31))
# Even in log-odds, since the thresholds that matter most crowd just under 1.
THRESHOLDS: tuple[float, ...] = tuple(logistic(np.linspace(-5, 12, 86)).tolist())


@dataclass(frozen=True, slots=True)
class ThresholdPoint:
    """`real_stopped` score at least `threshold`, and `spam_passed` score less."""

    threshold: float
    real_stopped: int
    spam_passed: int


def threshold_curve(
    history: History, multiplier: float, thresholds: Sequence[float] = THRESHOLDS
) -> list[ThresholdPoint]:
    """Serves for both thresholds."""
    scores = history.scores(multiplier)
    real_below, spam_below = (
        np.searchsorted(np.sort(scores[members]), thresholds)
        for members in (history.real, history.spam)
    )
    real_stopped = history.real.sum() - real_below
    return list(map(ThresholdPoint, thresholds, real_stopped.tolist(), spam_below.tolist()))


def multiplier_curve(
    history: History, settings: Settings, multipliers: Sequence[float] = MULTIPLIERS
) -> dict[float, Tally]:
    """Each multiplier costs half a preview."""
    return {
        each: tally(history, history.actions(replace(settings, multiplier=each)))
        for each in multipliers
    }
