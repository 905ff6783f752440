"""Distrust that has reached a linked site through the site graph."""

from collections.abc import Mapping, Sequence

import numpy as np

from offtopic.signals.base import Cue, Facts, Signal
from offtopic.sites.distrust import Distrust

_HOLD_FROM = 0.45


def add_distrust(
    facts: Facts, sites: Sequence[Sequence[str]], distrust: Mapping[str, Distrust]
) -> None:
    """Comes last, since distrust grows from the verdicts that were reached without it."""
    worst = np.zeros(facts.size)
    paths = facts.notes["path"] = [""] * facts.size
    for row, linked in enumerate(sites):
        for site in linked:
            if (found := distrust.get(site)) and found.value > worst[row]:
                worst[row], paths[row] = found.value, found.reason
    # A label on the site itself has been counted by the moderation signal.
    worst *= facts.values["bad_site"] == 0
    facts.put(distrust=worst, distrust_holds=worst >= _HOLD_FROM)


DISTRUST = Signal(
    "distrust",
    (Cue("distrust", "spam", spam="{path}", least=4.0, fixed=True),),
    holds="distrust_holds",
)
