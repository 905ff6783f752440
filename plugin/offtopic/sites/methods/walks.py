"""PageRank with any jump vector, along the links or against them."""

import math

import numpy as np

from offtopic.sites.graph import Matrix, Scores, reciprocal, row_sums

DAMPING = 0.85
TOLERANCE = 1e-6
_MANY_LINKS = 500_000
"""From here a solver saves more time than importing it costs."""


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
    if links.nnz >= _MANY_LINKS:
        scores = _estimate(incoming, share, scores, tolerance / 4)
    # Each round shrinks the error by the damping or better, which gives both bounds.
    for _ in range(math.ceil(math.log(tolerance / 2, damping))):
        previous, scores = scores, incoming @ (scores * share)
        scores[starts] += (1 - scores.sum()) * restart
        previous -= scores
        if np.abs(previous, out=previous).sum() * damping / (1 - damping) < tolerance:
            break
    return scores


def _estimate(incoming: Matrix, share: Scores, jump: Scores, tolerance: float) -> Scores:
    """A start for the rounds. Where sites cluster, BiCGSTAB needs half as many products.

    They are limited by memory, so it works in single precision; the rounds mend the error.
    """
    from scipy.sparse.linalg import LinearOperator, bicgstab

    matrix = type(incoming)(
        (incoming.data.astype(np.float32), incoming.indices, incoming.indptr), incoming.shape
    )
    shares = share.astype(np.float32)
    system = LinearOperator(matrix.shape, lambda x: x - matrix @ (x * shares), dtype=np.float32)
    solution = bicgstab(system, (jump / jump.max()).astype(np.float32), rtol=tolerance, maxiter=40)[
        0
    ]
    estimate: Scores = np.maximum(solution, 0).astype(np.float64)
    return estimate / estimate.sum() if 0 < estimate.sum() < math.inf else jump


def pagerank(links: Matrix, damping: float = DAMPING) -> Scores:
    return biased_pagerank(links, np.ones(links.shape[0]), damping)
