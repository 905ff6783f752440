"""The fused verdict as a sum: each cue's value times its weight."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from offtopic.arrays import Floats
from offtopic.engine.decision import WIDEST, Basis
from offtopic.engine.evidence import Evidence
from offtopic.engine.model import Weights
from offtopic.signals.base import Facts
from offtopic.signals.distrust import add_distrust
from offtopic.signals.divergence import past_separator
from offtopic.signals.registry import CUES, SIGNALS
from offtopic.sites.distrust import Distrust

# In log-odds: scores of 0.73, 0.12 and 0.95.
HELD_FLOOR = 1.0
FRIENDLY_CEILING = -2.0
UNSURE_CEILING = 3.0
_MIXTURE = [cue.name for cue in CUES].index("past_separator")


@dataclass(slots=True)
class Weighing:
    """`parts`, shape (comments, cues), is each cue's share of the log-odds."""

    parts: Floats
    basis: Basis


def compare(facts: Facts) -> None:
    """Lets each signal read `facts.seen`, which must be filled in, and then frees it."""
    for signal in SIGNALS:
        if signal.compare:
            signal.compare(facts)
    facts.marks.clear()
    facts.seen.clear()


def cue_values(evidence: Evidence, distrust: Mapping[str, Distrust]) -> Floats:
    """Shape (comments, cues)."""
    add_distrust(evidence.facts, evidence.sites() if distrust else (), distrust)
    return np.stack([evidence.facts.values[cue.name] for cue in CUES], axis=1)


def centred(values: Floats, usual: Floats) -> Floats:
    return np.where(np.isnan(values), 0.0, values - usual)


def weigh(
    evidence: Evidence, weights: Weights, multiplier: float, distrust: Mapping[str, Distrust]
) -> Weighing:
    known = evidence.facts.values
    values = centred(cue_values(evidence, distrust), weights.usual)
    by_comment = weights.cues[known["linked"].astype(np.int64)]
    values[:, _MIXTURE] = 0
    parts = values * by_comment
    held = sum(known[signal.holds] for signal in SIGNALS if signal.holds) > 0
    basis = Basis(
        rest=weights.bias + parts.sum(axis=1),
        corrected=known["corrected"],
        separator=known["separator"],
        weight=by_comment[:, _MIXTURE],
        floor=np.where(held, HELD_FLOOR, -WIDEST),
        ceiling=_ceilings(known),
    )
    past = past_separator(basis.corrected, basis.separator, multiplier)
    parts[:, _MIXTURE] = basis.weight * centred(past, np.zeros(1))
    return Weighing(parts, basis)


def _ceilings(known: Mapping[str, Floats]) -> Floats:
    """Wording alone never rejects: that takes a link, a trick or a moderator's earlier word."""
    grounds = ("linked", "disguised", "contact", "bad_commenter", "bad_text", "near_duplicate")
    unsure = sum(known[name] for name in grounds) == 0
    return np.where(
        known["friendly"] > 0, FRIENDLY_CEILING, np.where(unsure, UNSURE_CEILING, WIDEST)
    )
