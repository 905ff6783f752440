import pickle
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from offtopic.sites.distrust import SiteEvidence, propagate
from offtopic.sites.graph import GraphBuilder

BLOG = "blog.example"


def gather(*facts):
    """Evidence from facts such as "spam a b", "page a b c", "redirect a b" and "good a"."""
    evidence = SiteEvidence()
    for fact in facts:
        kind, *sites = fact.split()
        if kind == "page":
            evidence.add_page(sites[0], sites[1:])
        elif kind == "redirect":
            evidence.add_redirect(*sites)
        elif kind in ("good", "bad"):
            evidence.add_listed(sites[0], kind)
        else:
            evidence.add_comment(BLOG, sites, None if kind == "comment" else kind)
    return evidence


def values(*facts):
    return {site: distrust.value for site, distrust in propagate(gather(*facts)).items()}


@pytest.mark.parametrize(
    "farm",
    [
        ["page sister seed"],
        ["page sister seed", "page seed sister"],
        ["redirect sister seed"],
        ["page seed hub", "page hub seed sister x y z", "page sister hub"],
    ],
)
def test_a_sister_site_is_distrusted_and_a_label_counts_twice_a_rejection(farm):
    labelled = values("spam seed", *farm)
    assert labelled["seed"] > 0.9
    assert 0.5 <= labelled["sister"] <= 0.9
    assert 0.1 < values(*["rejected seed"] * 50, *farm)["sister"] <= labelled["sister"] / 2 + 1e-9
    assert values("ham seed", *farm) == {}


def test_the_reason_follows_the_path():
    distrust = propagate(gather("spam c", "page b c", "redirect a b"))["a"]
    assert distrust.path == ("a", "b", "c")
    assert distrust.reason == (
        "a redirects to b, which links to c, which was linked in a comment marked as spam"
    )


def test_a_site_that_spam_merely_links_stays_low_and_passes_nothing_on():
    seeds = [f"s{n}" for n in range(50)]
    facts = [fact for seed in seeds for fact in (f"spam {seed}", f"page {seed} victim")]
    found = values(*facts, "page friend victim", "page victim friend")
    assert found["victim"] < 0.15
    assert "friend" not in found


def test_famous_trusted_and_spammed_sites_are_protected():
    safe = ["google.com", "allowed", "reader", BLOG]
    pages = [f"page {site} seed" for site in safe]
    found = values(f"spam seed {' '.join(safe)}", "good allowed", "ham reader", *pages)
    assert set(found) == {"seed"}


def test_comment_links_on_a_strangers_page_cost_it_nothing():
    evidence = gather("spam seed")
    evidence.add_page("stranger", {"seed": 0.0})
    assert set(propagate(evidence)) == {"seed"}


def test_blocking_a_famous_site_does_not_taint_those_that_link_it():
    assert values("bad facebook.com", "page reader facebook.com") == {"facebook.com": 1.0}


def test_a_site_cannot_clear_itself_by_linking_to_others():
    plain = values("spam seed", "page sister seed")["sister"]
    good = values("spam seed", "good allowed", "page sister seed allowed wikipedia.org")["sister"]
    padded = values("spam seed", "page sister seed " + " ".join(map(str, range(500))))["sister"]
    assert good == plain
    assert padded > 0.5
    assert values("spam seed", "redirect seed google.com")["seed"] > 0.9


def test_a_trusted_sites_link_lowers_distrust():
    facts = ["spam seed", "page other seed", "good allowed"]
    assert values(*facts, "page allowed other")["other"] < values(*facts)["other"]


def test_a_short_link_stands_for_its_target():
    assert values("spam bit.ly/a", "redirect bit.ly/a shop")["shop"] > 0.9
    assert values("spam bit.ly/a", "redirect bit.ly/a google.com") == {}
    assert values("ham bit.ly/a", "redirect bit.ly/a shop", "spam shop") == {}


def test_the_target_of_a_labelled_doorway_is_distrusted():
    assert values("spam doorway", "redirect doorway shop")["shop"] > 0.7


def test_a_redirect_from_a_mere_supporter_frames_nobody():
    assert "victim" not in values("spam seed", "page mule seed", "redirect mule victim")


def test_sites_promoted_together_share_some_distrust():
    assert 0.2 < values("spam seed", "comment seed other")["other"] < 0.5


@pytest.mark.parametrize(
    "facts",
    [
        ["rejected a"] * 20,
        ["rejected a", "page a b", "page b c", "page c a"],
        ["rejected a b", "page a b", "page b a"],
        ["rejected a b", "rejected b"],
        ["rejected b", "redirect b a"],
    ],
)
def test_rejections_do_not_feed_on_themselves(facts):
    assert "a" not in values(*facts)


def test_another_comments_rejection_counts_though_the_site_has_more_of_its_own():
    assert values(*["rejected a"] * 9, "rejected b", "page a b")["a"] > 0.1


def test_the_scale_ignores_the_rest_of_the_graph():
    farm = ["spam seed", "page sister seed"]
    rest = [fact for n in range(1000) for fact in (f"spam s{n}", f"page t{n} s{n}")]
    assert values(*farm, *rest)["sister"] == values(*farm)["sister"]


def test_imported_edges_count_like_pages():
    builder = GraphBuilder()
    builder.add("sister", "seed", 12)
    builder.add("critic", "seed", -1)
    evidence = gather("spam seed")
    evidence.add_edges(builder.build())
    assert propagate(evidence) == propagate(gather("spam seed", "page sister seed"))


SITE = st.sampled_from("abcdef")
KIND = st.sampled_from(["spam", "ham", "rejected", "comment", "page", "page", "redirect", "bad"])
FACTS = st.lists(st.tuples(KIND, SITE, SITE).map(" ".join), max_size=14)


@given(FACTS, FACTS)
def test_merging_pickled_parts_in_any_order_gives_the_same(first, second):
    merged = pickle.loads(pickle.dumps(gather(*reversed(second))))
    merged.merge(gather(*first))
    assert propagate(merged) == propagate(gather(*first, *second))


@given(FACTS, SITE)
def test_rejecting_a_comment_never_raises_the_distrust_of_its_site(facts, other):
    before = values(*facts, f"comment a {other}").get("a", 0)
    assert values(*facts, f"rejected a {other}").get("a", 0) <= before + 1e-12


def test_no_array_library_is_imported():
    script = (
        "import sys; from offtopic.sites.distrust import *; e = SiteEvidence();"
        "e.add_comment('b', ['a'], 'spam'); assert propagate(e); assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
