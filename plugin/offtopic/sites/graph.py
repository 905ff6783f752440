"""The site graph as sparse matrices."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Matrix = Any
"""A `scipy.sparse.csr_array` of shape (sites, sites); scipy ships no types."""
Scores = NDArray[np.float64]
"""One number a site, in the order of `Graph.sites`."""


@dataclass(eq=False)
class Graph:
    """`links[a, b]` is how strongly a endorses b, and `censures[a, b]` how strongly it warns of b.

    Both are positive, and neither has self-links.
    """

    sites: Sequence[str]
    links: Matrix = field(repr=False)
    censures: Matrix = field(repr=False)

    @classmethod
    def from_arrays(
        cls,
        sites: Sequence[str],
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> "Graph":
        """Negative weights are censure links. The weights of a repeated link add up."""
        rows, columns = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
        values = np.ones(len(rows)) if weights is None else np.asarray(weights, np.float64)

        def matrix(keep: NDArray[np.bool_], sign: int) -> Matrix:
            keep &= rows != columns
            entries = (sign * values[keep], (rows[keep], columns[keep]))
            return sparse.csr_array(entries, shape=(len(sites), len(sites)))

        return cls(sites, matrix(values > 0, 1), matrix(values < 0, -1))

    def __len__(self) -> int:
        return len(self.sites)

    @cached_property
    def index(self) -> dict[str, int]:
        return {site: number for number, site in enumerate(self.sites)}

    @cached_property
    def back_links(self) -> Matrix:
        return self.links.T.tocsr()

    def with_sites(self, others: Sequence[str]) -> "Graph":
        """The graph with more sites, which have no links. The links are shared, not copied."""
        if not others:
            return self
        size = len(self) + len(others)
        links, censures = (
            sparse.csr_array(
                (matrix.data, matrix.indices, np.pad(matrix.indptr, (0, len(others)), "edge")),
                shape=(size, size),
            )
            for matrix in (self.links, self.censures)
        )
        return Graph([*self.sites, *others], links, censures)

    def targets_of(self, site: str) -> dict[str, float]:
        return self._row(self.links, site)

    def sources_of(self, site: str) -> dict[str, float]:
        return self._row(self.back_links, site)

    def _row(self, matrix: Matrix, site: str) -> dict[str, float]:
        if (row := self.index.get(site)) is None:
            return {}
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        names = map(self.sites.__getitem__, matrix.indices[span].tolist())
        return dict(zip(names, matrix.data[span].tolist(), strict=True))


class GraphBuilder:
    """Collects named edges in 16 bytes each."""

    def __init__(self) -> None:
        self._index: dict[str, int] = {}
        self._sources, self._targets, self._weights = array("i"), array("i"), array("d")

    def number(self, site: str) -> int:
        """The site's place in the graph, which gains it if it is new."""
        return self._index.setdefault(site, len(self._index))

    def add(self, source: str, target: str, weight: float = 1.0) -> None:
        self.add_numbered(self.number(source), self.number(target), weight)

    def add_numbered(self, source: int, target: int, weight: float = 1.0) -> None:
        self._sources.append(source)
        self._targets.append(target)
        self._weights.append(weight)

    def add_graph(self, graph: Graph) -> None:
        numbers = np.array([self.number(site) for site in graph.sites], np.intc)
        for matrix, sign in ((graph.links, 1), (graph.censures, -1)):
            entries = matrix.tocoo()
            self._sources.frombytes(numbers[entries.row].tobytes())
            self._targets.frombytes(numbers[entries.col].tobytes())
            self._weights.frombytes((sign * entries.data).tobytes())

    def build(self) -> Graph:
        return Graph.from_arrays(list(self._index), self._sources, self._targets, self._weights)


def row_sums(matrix: Matrix) -> Scores:
    return np.asarray(matrix @ np.ones(matrix.shape[1]))


def reciprocal(values: Scores) -> Scores:
    """1 / values, with 0 where a value is 0."""
    return np.divide(1.0, values, out=np.zeros(len(values)), where=values != 0)


def pattern(matrix: Matrix) -> Matrix:
    """The same links, each with weight 1."""
    return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
