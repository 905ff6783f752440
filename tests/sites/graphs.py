"""Small graphs, and the papers' farm shapes, for tests."""

from itertools import pairwise, permutations

from hypothesis import strategies as st

from offtopic.sites.evidence import SiteEvidence
from offtopic.sites.graph import GraphBuilder
from offtopic.sites.methods import rank
from offtopic.sites.methods.interface import Options
from offtopic.sites.seeded_graph import SeededGraph

_SITE = st.sampled_from("abcdefghij")
LINKS = st.lists(
    st.tuples(_SITE, _SITE).filter(lambda link: link[0] != link[1]),
    min_size=1,
    max_size=25,
    unique=True,
)


def evidence_of(links, bad=(), good=()):
    builder = GraphBuilder()
    for link in links:
        builder.add(*link)
    evidence = SiteEvidence()
    evidence.add_edges(builder.build())
    for standing, sites in (("bad", bad), ("good", good)):
        for site in sites:
            evidence.add_listed(site, standing)
    return evidence


def scores(evidence, method="combined", column=None, **options):
    seeded = SeededGraph.from_evidence(evidence)
    ranking = rank(seeded, method, Options(**options))
    values = ranking.details[column] if column else ranking.distrust
    return dict(zip(seeded.graph.sites, values.tolist(), strict=True))


def farm(shape, sites):
    """The links of a farm that promotes its first site."""
    target, *others = sites
    bomb = [(other, target) for other in others]
    shapes = {
        "clique": permutations(sites, 2),
        "star": bomb + [(target, other) for other in others],
        "ring": pairwise([*sites, target]),
        "bomb": bomb,
    }
    return list(shapes[shape])
