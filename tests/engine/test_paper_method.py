from dataclasses import replace

import pytest

import offtopic
from tests.blog import ADVERT, POST, REPLY, last_verdict, thread

PAPER = offtopic.Settings(method="divergence")
COMMENTS = [
    REPLY,
    "Does drip irrigation on a timer help with blossom end rot?",
    "The skin of my tomatoes split after a dry week.",
    ADVERT,
    "Poker roulette blackjack jackpot bonus",
]


def test_comments_past_the_posts_threshold_are_held_and_their_links_count_less():
    verdicts = offtopic.score([thread(*COMMENTS)], PAPER)
    assert [verdict.action for verdict in verdicts] == 3 * ["accept"] + 2 * ["hold"]
    for verdict in verdicts:
        past = verdict.divergence.comment_post > verdict.threshold
        assert past == (verdict.action == "hold") == (verdict.score > 0.5)
    assert verdicts[3].links[0].weight < 0.5


def test_the_multiplier_scales_the_threshold():
    plain = last_verdict(*COMMENTS, settings=PAPER)
    lenient = last_verdict(*COMMENTS, settings=replace(PAPER, multiplier=3))
    assert lenient.threshold == pytest.approx(3 * plain.threshold)
    assert lenient.action == "accept"


@pytest.mark.parametrize(
    ("comments", "post", "cause"),
    [
        ([REPLY, ADVERT], POST, "fewer than 3"),
        (4 * [ADVERT], POST, "two groups"),
        (COMMENTS, offtopic.Post(id="p"), "text is missing"),
    ],
)
def test_without_a_threshold_comments_are_accepted_and_told_why(comments, post, cause):
    verdict = last_verdict(*comments, post=post, settings=PAPER)
    assert (verdict.action, verdict.threshold) == ("accept", None)
    assert cause in verdict.reasons[0].detail


def test_a_page_gives_the_other_two_divergences():
    link = "More at https://a.example/x#top"
    near = last_verdict(link, pages={"http://www.a.example/x/": REPLY}, settings=PAPER).divergence
    far = last_verdict(link, pages={"https://a.example/x": ADVERT}, settings=PAPER).divergence
    assert near.page_post < far.page_post
    assert near.comment_page > 0
    assert last_verdict(link, settings=PAPER).divergence.page_post is None


def test_expansion_adds_the_pages_of_the_comment_and_of_the_post():
    expand = replace(PAPER, expand=True)

    def gain(content, **parts):
        plain, expanded = (last_verdict(content, settings=s, **parts) for s in (PAPER, expand))
        return plain.divergence.comment_post - expanded.divergence.comment_post

    assert gain("Worth a look https://a.example/", pages={"https://a.example/": REPLY}) > 1
    post = POST.model_copy(update={"content": POST.content + " https://b.example/"})
    assert (
        gain("Aphids, ladybirds", post=post, pages={"https://b.example/": "ladybirds aphids"}) > 1
    )


@pytest.mark.parametrize(
    "wrong",
    [
        {"multiplier": 0},
        {"multiplier": float("nan")},
        {"lambda_post": 1},
        {"hold": 2},
        {"method": "x"},
    ],
)
def test_impossible_settings_are_named(wrong):
    with pytest.raises(offtopic.OfftopicError, match=next(iter(wrong))):
        offtopic.Settings(**wrong)
