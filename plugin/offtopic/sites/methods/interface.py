"""What every method takes and returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from offtopic.sites.graph import Scores
from offtopic.sites.seeded_graph import SeededGraph

Splitting = Literal["equal", "constant", "logarithm"]
Accumulation = Literal["sum", "max-share", "max-parent"]


@dataclass(frozen=True)
class Passing:
    """How one of Wu's scores passes along a link."""

    splitting: Splitting
    accumulation: Accumulation
    decay: float


@dataclass(frozen=True)
class Options:
    """Each method reads its own. The defaults are the papers', unless noted."""

    damping: float = 0.85
    max_seeds: int | None = None
    thresholds: Mapping[str, int] = field(default_factory=dict)
    """Seed expansion's, by domain ending, over `expansion.THRESHOLDS`."""
    trust: Passing = Passing("logarithm", "max-share", 0.3)
    distrust: Passing = Passing("logarithm", "max-share", 0.9)
    trust_weight: float = 0.5
    """Wu's η, for which the paper settles on no value. Distrust weighs 1 − η."""
    spam_decay: float = 0.3
    censure_discount: float = 0.5
    min_supporters: int = 20
    """The paper's 1,000 suits its 31 million pages; few sites have that many."""


@dataclass(frozen=True)
class Ranking:
    distrust: Scores
    """Higher is worse. A method that measures merit gives it negated."""
    details: Mapping[str, Scores] = field(default_factory=dict)
    """The method's own scores, under the paper's names."""


@dataclass(frozen=True)
class Method:
    rank: Callable[[SeededGraph, Options], Ranking]
    needs: Literal["bad", "good", "bad or good"] | None = None
