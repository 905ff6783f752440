"""Dalal (2007): spam and popularity ratings, with censure links and negative bias."""

import math

import numpy as np
from scipy import sparse

from offtopic.sites.graph import Matrix, Scores, reciprocal, row_sums
from offtopic.sites.methods.interface import Options, Ranking
from offtopic.sites.methods.walks import TOLERANCE
from offtopic.sites.seeded_graph import SeededGraph


def rank(seeded: SeededGraph, options: Options) -> Ranking:
    trusts = seeded.graph.links - seeded.graph.censures
    backward = _normalise_rows(_normalise_rows(trusts).T).T
    spam = _solve(backward, options.spam_decay, seeded.bad - seeded.good)

    repulsion = np.exp(-spam)
    discounted = trusts.maximum(0) + options.censure_discount * trusts.minimum(0)
    forward = _normalise_rows(discounted @ sparse.diags_array(repulsion))
    return Ranking(spam, {"popularity": _solve(forward.T, options.damping, repulsion)})


def _normalise_rows(matrix: Matrix) -> Matrix:
    """By absolute values, as the paper's example does."""
    return sparse.diags_array(reciprocal(row_sums(abs(matrix)))) @ matrix


def _solve(matrix: Matrix, decay: float, bias: Scores) -> Scores:
    """x with (I − decay · matrix) x = bias, rescaled so that its largest magnitude is 1."""
    ratings, term = bias.copy(), bias
    for _ in range(math.ceil(math.log(TOLERANCE, decay))):
        term = decay * (matrix @ term)
        ratings += term
    return ratings / float(np.abs(ratings).max())
