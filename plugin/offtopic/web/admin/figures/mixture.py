"""A post's comments under its two Gaussians: Figure 2 of Mishne, Carmel and Lempel (2005)."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from offtopic.arrays import Floats
from offtopic.store.statements import AnyRow

MOST_DOTS = 400
_COLUMNS = 56
_DOT_STEP = 11.0
_TALLEST_STACK = 110.0
# Further out there is nothing to see, and one far comment would squeeze the rest.
_WIDEST = (1.0, 9.0)


@dataclass(frozen=True, slots=True)
class Dot:
    row: AnyRow
    divergence: float
    x: float
    depth: float
    """Pixels under the axis."""


@dataclass(frozen=True, slots=True)
class MixtureFigure:
    """Each x is a percentage of the width. `curves` are paths in a box of 100 by 100."""

    curves: list[str]
    peaks: list[float]
    shares: list[float]
    dots: list[Dot]
    ticks: list[tuple[int, float]]
    threshold: float
    threshold_x: float
    separator_x: float
    past: int
    known: int


def draw_mixture(
    placed: Sequence[tuple[AnyRow, float]], mixture: Floats, separator: float, multiplier: float
) -> MixtureFigure:
    """The curves have equal areas, as they do when the separator is found."""
    shares, means, deviations = mixture[0], mixture[1], np.sqrt(mixture[2])
    extent = [value for _, value in placed] + [means[0] - 3 * deviations[0]]
    extent += [means[1] + 3 * deviations[1]]
    low, high = math.floor(max(min(extent), _WIDEST[0])), math.ceil(min(max(extent), _WIDEST[1]))

    def x_of(value: float) -> float:
        return round(100 * min(max((value - low) / (high - low), 0), 1), 2)

    xs = np.linspace(low, high, 101)
    heights = np.exp(-(((xs - means[:, None]) / deviations[:, None]) ** 2) / 2)
    heights *= 100 * (deviations.min() / deviations)[:, None]
    curves = [
        f"M0,100 {' '.join(f'L{x},{100 - y:.1f}' for x, y in enumerate(curve))} L100,100"
        for curve in heights
    ]
    shown = placed[-MOST_DOTS:]
    columns = [round(x_of(value) * _COLUMNS / 100) for _, value in shown]
    sizes, stacked, dots = Counter(columns), Counter[int](), []
    for (row, value), column in zip(shown, columns, strict=True):
        step = min(_DOT_STEP, _TALLEST_STACK / sizes[column])
        dots.append(Dot(row, value, x_of(value), round(stacked[column] * step, 1)))
        stacked[column] += 1
    threshold = separator * multiplier
    return MixtureFigure(
        curves=curves,
        peaks=[x_of(mean) for mean in means.tolist()],
        shares=shares.tolist(),
        dots=dots,
        ticks=[(tick, x_of(tick)) for tick in range(low, high + 1)],
        threshold=threshold,
        threshold_x=x_of(threshold),
        separator_x=x_of(separator),
        past=sum(value > threshold for _, value in placed),
        known=len(placed),
    )
