"""Automatic seed expansion: a site that enough good sites link to is good too. Then TrustRank."""

from collections.abc import Mapping

import numpy as np

from offtopic.sites.graph import Scores
from offtopic.sites.methods.interface import Options, Ranking
from offtopic.sites.methods.walks import biased_pagerank
from offtopic.sites.names import ending_of
from offtopic.sites.seeded_graph import SeededGraph

THRESHOLDS = {"gov": 2, "edu": 2, "mil": 2, "org": 3, "*": 4}
"""Good sources that a site needs, by its ending. The paper gives 2 for gov and 4 for com."""


def rank(seeded: SeededGraph, options: Options) -> Ranking:
    good = expand(seeded, THRESHOLDS | dict(options.thresholds))
    trust = biased_pagerank(seeded.graph.links, good, options.damping)
    return Ranking(-trust, {"trust": trust, "seed": good})


def expand(seeded: SeededGraph, thresholds: Mapping[str, int]) -> Scores:
    """1 for each good seed, given or added. A site that links to a bad seed recommends nobody."""
    links = seeded.graph.links
    needed = np.array([thresholds.get(ending_of(s), thresholds["*"]) for s in seeded.graph.sites])
    may_recommend = links @ seeded.bad == 0
    good = seeded.good > 0
    support = np.zeros(len(good), np.int64)
    added = np.flatnonzero(good)
    while len(added):
        targets, counts = np.unique(links[added[may_recommend[added]]].indices, return_counts=True)
        support[targets] += counts
        unknown = targets[~good[targets] & (seeded.bad[targets] == 0)]
        added = unknown[support[unknown] >= needed[unknown]]
        good[added] = True
    return good.astype(np.float64)
