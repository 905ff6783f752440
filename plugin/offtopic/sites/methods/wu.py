"""Wu, Goel and Davison (2006): trust and distrust under other splittings and accumulations."""

import numpy as np

from offtopic.sites.graph import Matrix, Scores, pattern, reciprocal, row_sums
from offtopic.sites.methods.interface import Options, Passing, Ranking
from offtopic.sites.seeded_graph import SeededGraph

ROUNDS = 20
"""As in the paper. Constant splitting with summation never converges."""


def rank(seeded: SeededGraph, options: Options) -> Ranking:
    graph = seeded.graph
    trust = spread(graph.back_links, seeded.good, options.trust, options.damping)
    distrust = spread(graph.links, seeded.bad, options.distrust, options.damping)
    total = options.trust_weight * trust - (1 - options.trust_weight) * distrust
    return Ranking(-total, {"trust": trust, "raw_distrust": distrust})


def spread(parents: Matrix, seeds: Scores, passing: Passing, damping: float) -> Scores:
    """Row i of `parents` marks the sites from which i receives. Weights play no part."""
    if not seeds.any():
        return np.zeros(len(seeds))
    parents = pattern(parents)
    children = row_sums(parents.T)
    # The paper names no base. In base 2 an only child gets the decayed score, and never more.
    divisors = {"equal": children, "constant": children > 0, "logarithm": np.log2(1 + children)}
    share = passing.decay * reciprocal(divisors[passing.splitting])
    jump: Scores = seeds / seeds.sum()
    scores = jump
    for _ in range(ROUNDS):
        if passing.accumulation == "max-share":
            received = _row_maxima(parents, scores * share)
        else:
            received = parents @ (scores * share)
        if passing.accumulation == "max-parent":
            received = np.minimum(received, _row_maxima(parents, scores))
        scores = damping * received + (1 - damping) * jump
    return scores


def _row_maxima(parents: Matrix, values: Scores) -> Scores:
    maxima = np.zeros(len(values))
    filled = np.diff(parents.indptr) > 0
    maxima[filled] = np.maximum.reduceat(values[parents.indices], parents.indptr[:-1][filled])
    return maxima
