"""PageRank with any jump vector, along the links or against them."""

import math

import numpy as np

from offtopic.sites.graph import Matrix, Scores, reciprocal, row_sums

DAMPING = 0.85
TOLERANCE = 1e-9


def biased_pagerank(
    links: Matrix, jump: Scores, damping: float = DAMPING, tolerance: float = TOLERANCE
) -> Scores:
    """Where a walk along `links` spends its time, to within `tolerance` (L1).

    The walk restarts in proportion to `jump`, also from a site without links. The result sums
    to 1, or is all 0 if `jump` is. For a walk against the links, pass `links.T`, which is a view.
    """
    if not jump.any():
        return np.zeros(len(jump))
    starts = np.flatnonzero(jump)
    restart = jump[starts] / jump.sum()
    share, incoming = damping * reciprocal(row_sums(links)), links.T
    scores: Scores = jump / jump.sum()
    # Each round shrinks the error by the damping or better, which gives both bounds.
    for _ in range(math.ceil(math.log(tolerance / 2, damping))):
        previous, scores = scores, incoming @ (scores * share)
        scores[starts] += (1 - scores.sum()) * restart
        previous -= scores
        if np.abs(previous, out=previous).sum() * damping / (1 - damping) < tolerance:
            break
    return scores


def pagerank(links: Matrix, damping: float = DAMPING) -> Scores:
    return biased_pagerank(links, np.ones(links.shape[0]), damping)
