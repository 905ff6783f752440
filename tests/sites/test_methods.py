from itertools import pairwise

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from offtopic.errors import OfftopicError
from offtopic.sites.evidence import SiteEvidence
from offtopic.sites.graph import Graph
from offtopic.sites.methods import METHODS
from offtopic.sites.methods.interface import Passing
from offtopic.sites.methods.spamrank import find_support, regularity
from offtopic.sites.methods.walks import biased_pagerank
from tests.sites.graphs import LINKS, evidence_of, scores


def reference(graph, seed=None):
    found = nx.pagerank(graph, personalization=seed and {seed: 1}, tol=1e-12, max_iter=999)
    return pytest.approx(found, abs=1e-6)


@given(LINKS)
def test_the_three_pageranks_agree_with_networkx(links):
    weighted = [(*link, 1 + number % 3) for number, link in enumerate(links)]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(weighted)
    good, bad = links[0]
    evidence = evidence_of(weighted, [bad], [good])
    assert scores(evidence, "pagerank", "pagerank") == reference(graph)
    assert scores(evidence, "trustrank", "trust") == reference(graph, good)
    assert scores(evidence, "anti-trustrank") == reference(graph.reverse(), bad)


def test_the_solver_for_large_graphs_agrees_with_igraph():
    count = 60_000
    random = np.random.default_rng(0)
    sources = random.integers(count, size=600_000)
    targets = sources // 200 * 200 + (sources + random.integers(1, 200, len(sources))) % 200
    seeds = list(range(0, count // 2, 150))
    jump = np.bincount(seeds, minlength=count).astype(float)
    ours = biased_pagerank(Graph.from_arrays(range(count), sources, targets).links.T, jump)
    peer = igraph.Graph(count, np.column_stack([targets, sources]), directed=True)
    assert np.abs(ours - peer.personalized_pagerank(reset_vertices=seeds)).sum() < 1e-6
    assert not ours[count // 2 :].any()


def test_seeds_are_chosen_by_pagerank_and_by_inverse_pagerank():
    links = [("a", "popular"), ("b", "popular"), ("c", "obscure")]
    found = scores(evidence_of(links, ["popular", "obscure"]), "anti-trustrank", max_seeds=1)
    assert found["a"] > found["c"] == 0
    links = [("hub", "a"), ("hub", "b"), ("lone", "c")]
    found = scores(evidence_of(links, good=["hub", "lone"]), "trustrank", "trust", max_seeds=1)
    assert found["a"] > found["c"] == 0


def test_seed_expansion_needs_more_support_for_commercial_endings():
    links = [(seed, site) for seed in "abc" for site in ("x.gov", "y.com")]
    links += [("x.gov", "next.edu"), ("a", "next.edu")]
    links += [("careless", "y.com"), ("careless", "spam")]
    evidence = evidence_of(links, ["spam"], [*"abc", "careless"])
    seeds = scores(evidence, "seed-expansion", "seed")
    assert (seeds["x.gov"], seeds["next.edu"], seeds["y.com"]) == (1, 1, 0)
    assert scores(evidence, "seed-expansion", "seed", thresholds={"com": 3})["y.com"] == 1


@pytest.mark.parametrize(
    ("splitting", "shares"),
    [("equal", [1 / 3, 1]), ("constant", [1, 1]), ("logarithm", [1 / 2, 1])],
)
@pytest.mark.parametrize("accumulation", ["sum", "max-share", "max-parent"])
def test_wu_splits_and_accumulates_both_scores(splitting, shares, accumulation):
    links = [("a", "child"), ("a", "x"), ("a", "y"), ("b", "child")]
    parent = 0.15 / 2
    sent = [0.7 * parent * share for share in shares]
    received = {"sum": sum(sent), "max-share": max(sent), "max-parent": min(sum(sent), parent)}
    expected = pytest.approx(0.85 * received[accumulation])
    way = Passing(splitting, accumulation, 0.7)
    assert scores(evidence_of(links, good="ab"), "wu", "trust", trust=way)["child"] == expected
    backwards = evidence_of([link[::-1] for link in links], bad="ab")
    assert scores(backwards, "wu", "raw_distrust", distrust=way)["child"] == expected


def test_wu_weighs_trust_against_distrust():
    found = scores(evidence_of([("x", "y")], ["bad"], ["good"]), "wu", trust_weight=0.1)
    assert (found["bad"], found["good"]) == pytest.approx((0.9 * 0.15, -0.1 * 0.15))


def test_dalals_worked_example():
    links = [("a", "b", 1), ("a", "c", 0.5), ("b", "a", 1), ("b", "c", -0.8), ("c", "a", 1)]
    evidence = evidence_of(links, ["a"])
    spam, popularity = scores(evidence, "dalal"), scores(evidence, "dalal", "popularity")
    assert [round(spam[site], 3) for site in "abc"] == [1, 0.074, 0.193]
    assert [round(popularity[site], 3) for site in "abc"] == [0.864, 1, 0.26]


def test_for_dalal_a_rejected_comment_censures_and_a_good_seed_is_negative_bias():
    evidence = SiteEvidence()
    evidence.add_comment("blog.example", ["shop.example"], "rejected")
    evidence.add_listed("allowed.example", "good")
    found = scores(evidence, "dalal")
    assert found["blog.example"] < found["allowed.example"] < 0 < found["shop.example"]


def test_support_estimates_personalised_pagerank():
    links = Graph.from_arrays("abc", [0, 0, 1, 2], [1, 2, 2, 0]).links
    exact = biased_pagerank(links, np.array([1.0, 0, 0]))
    assert find_support(links, 0.85).toarray()[0, 1:] == pytest.approx(exact[1:], abs=0.05)


@pytest.mark.parametrize(("sizes", "fit"), [([1, 4, 16], 1), ([16, 4, 1], -1), ([21], 0)])
def test_regularity_is_the_fit_to_a_power_law(sizes, fit):
    pageranks = np.repeat(0.09 * 0.7 ** np.arange(len(sizes)), sizes)
    support = sparse.csr_array(np.ones((21, 21)))
    assert regularity(support, pageranks)[0] == pytest.approx(fit)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_copes_with_a_graph_without_links(method):
    found = scores(evidence_of([], ["bad"], ["good"]), method)
    assert np.isfinite(list(found.values())).all()
    assert found["bad"] >= found["good"]


def test_an_empty_graph_and_missing_seeds_are_explained():
    with pytest.raises(OfftopicError, match="empty"):
        scores(SiteEvidence(), "pagerank")
    with pytest.raises(OfftopicError, match="at least one good seed"):
        scores(evidence_of([("a", "b")], bad=["a"]), "trustrank")


@pytest.mark.parametrize("count", [1, 10, 300])
def test_the_default_finds_supporters_and_spares_victims_with_few_or_many_seeds(count):
    bad, good = [f"bad{n}" for n in range(count)], [f"good{n}" for n in range(count)]
    links = [("plain", "bad0"), ("camouflaged", "bad0"), ("good0", "bad0"), ("good0", "friend")]
    links += [("camouflaged", site) for site in [*good[:5], "wikipedia.org"]]
    links += [(site, "wikipedia.org") for site in bad] + [("bad0", "good0")]
    links += [*pairwise(bad), *pairwise(good)]
    found = scores(evidence_of(links, bad, good))
    assert found["plain"] > 0.5 > found["friend"]
    assert found["camouflaged"] >= found["plain"] - 0.02
    assert found["wikipedia.org"] == found["good0"] == 0
