"""A flagged comment teaches the filter about the farm behind it, end to end on loopback."""

from types import SimpleNamespace

import pytest

from tests.crawl.blogs import (
    BAKING_TALK,
    SALES_TALK,
    distrust_reasons,
    innocent,
    lines,
    only,
    site_page,
    spam,
    thread,
    verdicts,
)
from tests.fetch.sites import Sites
from tests.web.running import Server, eventually

PATH = "holm-notes.example exchanges links with luckyspin.example"


@pytest.fixture
def farm():
    """A casino and an innocent-looking sister that link each other, and a site like the sister
    that has nothing to do with them."""
    with Sites() as sites:
        casino, sister = sites.url("luckyspin.example"), sites.url("holm-notes.example")
        sites.page("luckyspin.example", site_page(SALES_TALK, sister))
        sites.page("holm-notes.example", site_page(BAKING_TALK, casino))
        honest = sites.page("holm-diary.example", site_page(BAKING_TALK))
        yield SimpleNamespace(sites=sites, casino=casino, sister=sister, honest=honest)


def test_a_flagged_comment_gets_a_link_to_its_sister_site_held(run, farm, tmp_path):
    def score(*threads, options=("--fetch",)):
        arguments = "--format=jsonl", *options, *farm.sites.options
        return verdicts(run("score", *arguments, stdin=lines(*threads)))

    spammed = thread(spam(farm.casino), post="spelt")
    visited = thread(innocent(farm.sister))
    assert only(score(spammed, visited, options=()), "innocent")["action"] == "accept"
    assert not farm.sites.connections

    without_seed = only(score(visited), "innocent")
    assert without_seed["action"] == "accept"
    assert without_seed["divergence"]["page_post"] is not None

    # The filter's own rejection is a seed, though a weaker one than a person's word.
    found = score(spammed, visited)
    flagged, doubted = only(found, "spam"), only(found, "innocent")
    assert (flagged["action"], doubted["action"]) == ("reject", "hold")
    assert distrust_reasons(doubted) == [f"{PATH}, which was linked in a rejected comment"]
    assert doubted["links"][0]["weight"] < without_seed["links"][0]["weight"]

    seeds = tmp_path / "seeds.tsv"
    seeds.write_text(f"{flagged['links'][0]['site']}\tbad\n")
    unrelated = thread(innocent(farm.honest) | {"id": "honest", "content": "Thanks!"}, post="oat")
    found = score(spammed, visited, unrelated, options=("--fetch", "--seeds", seeds))
    assert only(found, "innocent")["action"] == "hold"
    assert distrust_reasons(only(found, "innocent")) == [f"{PATH}, which is on the block list"]
    assert only(found, "honest")["links"][0]["distrust"] == 0


def test_a_label_gets_a_link_to_the_sister_site_held_until_it_is_withdrawn(run, farm, tmp_path):
    db, post = f"sqlite:///{tmp_path}/offtopic.db", thread()["post"]
    with Server(db, *farm.sites.options) as server:
        blog = server.blog("crumb.example")

        def once(action):
            return eventually(
                lambda: (now := blog.verdict("rye", "innocent"))["action"] == action and now
            )

        def in_a_file():
            stdin = lines(thread(innocent(farm.sister)))
            return only(
                verdicts(run("score", "--format=jsonl", "--db", db, stdin=stdin)), "innocent"
            )

        assert blog.check(post, innocent(farm.sister))["action"] == "accept"
        # Too mild to be rejected, so that only the label makes a seed.
        mild = {"id": "spam", "author": "Kim", "content": f"Try {farm.casino}"}
        assert blog.check(post, mild)["action"] != "reject"
        for name in ("innocent", "spam"):
            eventually(lambda name=name: blog.verdict("rye", name)["divergence"]["page_post"])
        assert blog.verdict("rye", "innocent")["action"] == "accept"

        blog.feedback("rye", "spam", "spam")
        reason = f"{PATH}, which was linked in a comment marked as spam"
        later = innocent(farm.sister) | {"id": "later", "content": "Does spelt flour work too?"}
        for verdict in (once("hold"), blog.check(post, later), in_a_file()):
            assert verdict["action"] == "hold"
            assert distrust_reasons(verdict) == [reason]

        blog.feedback("rye", "spam", "ham")
        for verdict in (once("accept"), in_a_file()):
            assert verdict["action"] == "accept"
            assert verdict["links"][0]["distrust"] == 0
