"""PageRank and its two biased forms: TrustRank along the links, Anti-TrustRank against them."""

import numpy as np

from offtopic.sites.graph import Matrix, Scores
from offtopic.sites.methods.interface import Options, Ranking
from offtopic.sites.methods.walks import biased_pagerank, pagerank
from offtopic.sites.seeded_graph import SeededGraph


def rank_by_pagerank(seeded: SeededGraph, options: Options) -> Ranking:
    scores = pagerank(seeded.graph.links, options.damping)
    return Ranking(-scores, {"pagerank": scores})


def rank_by_trust(seeded: SeededGraph, options: Options) -> Ranking:
    links = seeded.graph.links
    # Inverse PageRank finds the seeds from which trust reaches furthest.
    trust = biased_pagerank(links, _best_seeds(seeded.good, links.T, options), options.damping)
    return Ranking(-trust, {"trust": trust})


def rank_by_anti_trust(seeded: SeededGraph, options: Options) -> Ranking:
    links = seeded.graph.links
    seeds = _best_seeds(seeded.bad, links, options)
    return Ranking(biased_pagerank(links.T, seeds, options.damping))


def _best_seeds(seeds: Scores, links: Matrix, options: Options) -> Scores:
    """The `max_seeds` seeds with the highest PageRank."""
    if options.max_seeds is None:
        return seeds
    candidates = np.flatnonzero(seeds)
    order = np.argsort(-pagerank(links, options.damping)[candidates], kind="stable")
    best = seeds.copy()
    best[candidates[order[options.max_seeds :]]] = 0
    return best
