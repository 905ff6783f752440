"""Distrust that has reached a linked site through the site graph."""

from collections.abc import Mapping, Sequence

import numpy as np

from offtopic.signals.base import Cue, Facts, Signal
from offtopic.sites.distrust import Distrust

# What a site of the same farm reaches. The filter's own rejections pass on half as much at most.
_HOLD_FROM = 0.45
_HOLD_FROM_REJECTIONS = 0.225


def add_distrust(
    facts: Facts, sites: Sequence[Sequence[str]], distrust: Mapping[str, Distrust]
) -> None:
    """Comes last, since distrust grows from the verdicts that were reached without it."""
    worst, holds = np.zeros((2, facts.size))
    paths = facts.notes["path"] = [""] * facts.size
    for row, linked in enumerate(sites):
        for site in linked:
            if (found := distrust.get(site)) and found.value > worst[row]:
                worst[row], paths[row] = found.value, found.reason
                limit = _HOLD_FROM_REJECTIONS if found.kind == "rejected" else _HOLD_FROM
                holds[row] = found.value >= limit
    # A label on the site itself has been counted by the moderation signal.
    uncounted = facts.values["bad_site"] == 0
    facts.put(distrust=worst * uncounted, distrust_holds=holds * uncounted)


DISTRUST = Signal(
    "distrust",
    (Cue("distrust", "spam", spam="{path}", least=4.0, fixed=True),),
    holds="distrust_holds",
)
