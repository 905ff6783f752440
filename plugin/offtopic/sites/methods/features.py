"""What the default method knows of each site, given some seeds.

No feature rewards a site for linking to good ones, since it chooses those links itself.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from offtopic.sites.graph import Graph, Scores, pattern, reciprocal, row_sums
from offtopic.sites.methods.walks import biased_pagerank

ONLY_ACCUSING = ("anti-trust", "links to bad sites", "links to unknown sites")
"""The features that a site can raise at will, whose weights therefore may not be negative."""

_TOLERANCE = 1e-3
_RIDGE = 2.0


class Features:
    def __init__(self, graph: Graph, well_known: NDArray[np.bool_]) -> None:
        self._links = links = pattern(graph.links)
        self._well_known = well_known
        in_degrees, out_degrees = row_sums(links.T), row_sums(links)
        # A source with few links says more about each of them.
        sources = links.T @ sparse.diags_array(1 / np.log(2 + out_degrees))
        lengths = np.sqrt(row_sums(sources.multiply(sources)))
        self._source_profiles = (sparse.diags_array(reciprocal(lengths)) @ sources).tocsr()
        self._fixed = {
            "well known": well_known.astype(np.float64),
            "back-links": np.log1p(in_degrees),
            "exchanged links": np.log1p(row_sums(links.multiply(links.T))),
            "size of its sources": links.T @ np.log1p(out_degrees) * reciprocal(in_degrees),
            "pagerank": _logarithm(self._walk(np.ones(len(graph)))),
        }

    def given(self, bad: Scores, good: Scores) -> dict[str, Scores]:
        """Needs at least one bad seed."""
        return self._fixed | {
            "trust": _logarithm(self.trust(good)),
            "anti-trust": _logarithm(self.anti_trust(bad)),
            "reached from bad sites": _logarithm(self._walk(bad)),
            "links to bad sites": np.log1p(self._links @ bad),
            "links to unknown sites": np.log1p(self._links @ ((good == 0) & ~self._well_known)),
            "cited with bad sites": self.co_citation(bad, good),
            "sources like a bad site's": self._likeness(bad, good),
        }

    def trust(self, good: Scores) -> Scores:
        """TrustRank, as a multiple of the mean site's."""
        return self._walk(good)

    def anti_trust(self, bad: Scores) -> Scores:
        """Anti-TrustRank, as a multiple of the mean site's."""
        return len(bad) * biased_pagerank(self._links.T, bad, tolerance=_TOLERANCE)

    def loops(self, bad: Scores, good: Scores) -> Scores:
        """High where walks from the bad seeds both arrive and lead back, as all around a farm.

        It is the geometric mean of the two walks, neither of which passes a protected site.
        """
        unprotected = sparse.diags_array(((good == 0) & ~self._well_known).astype(np.float64))
        links = unprotected @ self._links @ unprotected
        out, back = (biased_pagerank(way, bad, tolerance=_TOLERANCE) for way in (links, links.T))
        return len(bad) * np.sqrt(out * back)

    def co_citation(self, bad: Scores, good: Scores) -> Scores:
        """How far the site's sources lean to bad seeds in their other links."""
        to_bad, to_seeds = self._links @ bad, self._links @ (bad + good)
        leaning = (to_bad - to_seeds * (bad.sum() + 1) / ((bad + good).sum() + 2)) / (to_seeds + 1)
        incoming = self._links.T
        return np.asarray(incoming @ leaning / np.sqrt(1 + incoming @ (to_seeds > 0)))

    def _likeness(self, bad: Scores, good: Scores) -> Scores:
        """A ridge regression from the sources of a seed to its label."""
        from scipy.sparse.linalg import lsqr

        seeds = np.flatnonzero(bad + good)
        weights = lsqr(self._source_profiles[seeds], bad[seeds] - bad[seeds].mean(), _RIDGE)[0]
        return np.asarray(self._source_profiles @ weights)

    def _walk(self, jump: Scores) -> Scores:
        return len(jump) * biased_pagerank(self._links, jump, tolerance=_TOLERANCE)


def _logarithm(multiples: Scores) -> Scores:
    return np.log(multiples + 0.01)
