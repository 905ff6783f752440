"""Benczúr and others (2005): the PageRank that comes from irregular sets of supporters."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from offtopic.sites.graph import Matrix, Scores, reciprocal
from offtopic.sites.methods.interface import Options, Ranking
from offtopic.sites.methods.walks import biased_pagerank, pagerank
from offtopic.sites.seeded_graph import SeededGraph

REGULAR = 0.85
"""The paper's ρ₀: supporters that fit a power law less well are penalised."""
_FIRST_BUCKET, _BUCKET_RATIO = 0.1, 0.7
_WALKS_PER_SITE = 1000
# A large graph gets fewer walks a site, so that time and memory stay bounded.
_FEWEST_WALKS, _ALL_WALKS, _WALKS_AT_ONCE = 20, 20_000_000, 1_000_000


def rank(seeded: SeededGraph, options: Options) -> Ranking:
    """The paper's best variants: buckets by PageRank (A), penalties in step with support (II)."""
    links = seeded.graph.links
    support = find_support(links, options.damping)
    fit = regularity(support, pagerank(links, options.damping))
    fit[np.bincount(support.indices, minlength=len(fit)) < options.min_supporters] = 1
    penalties = np.minimum(1, support @ np.maximum(0, REGULAR - fit))
    spamrank = biased_pagerank(links, penalties, options.damping)
    return Ranking(spamrank, {"regularity": fit, "penalty": penalties})


def find_support(links: Matrix, damping: float) -> Matrix:
    """`support[j, i]`: the share of the random walks from j that end at i, another site."""
    count = links.shape[0]
    walks = int(np.clip(_ALL_WALKS // count, _FEWEST_WALKS, _WALKS_PER_SITE))
    random = np.random.default_rng(0)
    step = _WALKS_AT_ONCE // walks
    blocks = []
    for first in range(0, count, step):
        starts = np.arange(first, min(count, first + step), dtype=np.int32).repeat(walks)
        ends = _walk(links, starts, damping, random)
        kept = (ends >= 0) & (ends != starts)
        entries = (np.full(kept.sum(), 1 / walks), (starts[kept] - first, ends[kept]))
        blocks.append(sparse.csr_array(entries, shape=(len(starts) // walks, count)))
    return sparse.vstack(blocks, format="csr")


def _walk(
    links: Matrix, starts: NDArray[np.int32], damping: float, random: np.random.Generator
) -> NDArray[np.int32]:
    """Where each walk ends, or -1 if it ran out of links. Weights play no part."""
    degrees = np.diff(links.indptr)
    ends = np.full(len(starts), -1, np.int32)
    walking = np.flatnonzero(degrees[starts])
    places = starts[walking]
    while len(walking):
        stops = random.random(len(walking)) >= damping
        ends[walking[stops]] = places[stops]
        goes_on = ~stops & (degrees[places] > 0)
        walking, places = walking[goes_on], places[goes_on]
        choices = (random.random(len(places)) * degrees[places]).astype(np.int32)
        places = links.indices[links.indptr[places] + choices]
    return ends


def regularity(support: Matrix, pageranks: Scores) -> Scores:
    """For each site, Pearson's ρ between bucket number and log count over its supporters.

    It is 0 where ρ is undefined, as when every supporter falls into one bucket.
    """
    count = len(pageranks)
    buckets = np.floor(np.log(pageranks / _FIRST_BUCKET) / np.log(_BUCKET_RATIO)).astype(int)
    membership = sparse.csr_array((np.ones(count), (np.arange(count), buckets - buckets.min())))
    histograms = ((support > 0).T @ membership).tocoo()
    sites = histograms.row

    def total(values: Scores) -> Scores:
        return np.bincount(sites, values, count).astype(np.float64)

    def centred(values: Scores) -> Scores:
        means: Scores = total(values)[sites] / total(np.ones(len(sites)))[sites]
        return values - means

    x, y = centred(histograms.col.astype(np.float64)), centred(np.log(histograms.data))
    spread = np.sqrt(total(x * x) * total(y * y))
    return total(x * y) * reciprocal(np.where(spread > 1e-9, spread, 0))
