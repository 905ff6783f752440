"""The evidence as matrices and vectors, which is what the ranking methods take."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from offtopic.sites.evidence import SiteEvidence
from offtopic.sites.graph import Graph, GraphBuilder, Scores
from offtopic.sites.names import site_of
from offtopic.sites.seeds import Seeds, rejection_strength

_PROMOTED_TOGETHER = 0.25
"""The weight of the link each way between two sites of one comment."""
_MAX_PROMOTED = 20
"""A longer list of links says little about any two, and would add their square."""


@dataclass(frozen=True, eq=False)
class SeededGraph:
    graph: Graph
    bad: Scores
    """1 for a seed that a person chose, under 0.5 for one that the filter chose, else 0."""
    good: Scores
    evidence: SiteEvidence

    @classmethod
    def from_evidence(cls, evidence: SiteEvidence) -> "SeededGraph":
        seeds = Seeds(evidence)
        graph = _graph(evidence, seeds)
        bad, good = np.zeros(len(graph)), np.zeros(len(graph))
        for site, count in seeds.rejections.items():
            bad[graph.index[site]] = rejection_strength(count)
        bad[[graph.index[site] for site in seeds.confirmed]] = 1
        good[[graph.index[site] for site in seeds.trusted]] = 1
        return cls(graph, bad, good, evidence)


def link_graph(evidence: SiteEvidence) -> Graph:
    """Real links and redirects alone, without what comments imply."""
    if len(evidence.graphs) == 1 and not evidence.links and not evidence.redirects:
        return evidence.graphs[0]
    builder = GraphBuilder()
    for graph in evidence.graphs:
        builder.add_graph(graph)
    for source, links in evidence.links.items():
        builder.number(source)
        for target, weight in links.items():
            builder.add(source, target, weight)
    for source, target in sorted(evidence.redirects):
        builder.add(source, target)
    return builder.build()


def _graph(evidence: SiteEvidence, seeds: Seeds) -> Graph:
    linked = link_graph(evidence)
    outside = [site for site in (*seeds.trusted, *seeds.confirmed) if site not in linked.index]
    if not evidence.comments:
        return linked.with_sites(sorted(outside))
    builder = GraphBuilder()
    builder.add_graph(linked)
    for site in sorted(outside):
        builder.number(site)
    together: dict[tuple[str, str], None] = {}
    censures: dict[tuple[str, str], float] = {}
    for blog, outcome, sites in evidence.comments:
        for site in sites:
            builder.number(site)
        if outcome == "ham":
            continue
        promoted = [site for site in sites if not seeds.is_protected(site)]
        if len(promoted) <= _MAX_PROMOTED:
            together |= dict.fromkeys(permutations(promoted, 2))
        if outcome and (critic := site_of(f"//{blog}")):
            weight = 1.0 if outcome == "spam" else 0.5
            for site in promoted:
                censures[critic, site] = max(weight, censures.get((critic, site), 0))
    for source, target in together:
        builder.add(source, target, _PROMOTED_TOGETHER)
    for (source, target), weight in censures.items():
        builder.add(source, target, -weight)
    return builder.build()
