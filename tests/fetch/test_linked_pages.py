import threading
from itertools import count, islice

import pytest

from offtopic.errors import InputError
from offtopic.fetch.linked_pages import links_to_follow, with_pages
from offtopic.fetch.settings import FetchSettings
from offtopic.threads import Comment, Page, Post, Thread
from tests import blog


def thread(*urls, post="", pages=(), author_url=None):
    comment = Comment(id="c", content=" ".join(urls), author_url=author_url)
    return Thread(post=Post(id="p", content=post), comments=(comment,), pages=pages)


def test_linked_pages_are_added_and_dead_links_add_nothing(sites, fetcher):
    shop, home = sites.page("shop.example", "shop"), sites.page("home.example", "home")
    given = thread(shop, sites.url("dead.example"), author_url=home)
    (result,) = with_pages([given], fetcher())
    assert result.pages == (Page(url=shop, content="shop"), Page(url=home, content="home"))
    assert result.comments == given.comments


def test_supplied_pages_are_not_fetched(sites, fetcher):
    url = sites.page("shop.example", "live")
    given = thread(f"{url}#offers", pages=(Page(url=url.rstrip("/"), content="supplied"),))
    assert list(with_pages([given], fetcher())) == [given]
    assert sites.connections == 0


@pytest.mark.parametrize("post_links", [False, True])
def test_the_posts_links_are_followed_on_request(sites, fetcher, post_links):
    given = thread(post=f"<a href='{sites.page('source.example', 'source')}'>source</a>")
    (result,) = with_pages([given], fetcher(), post_links)
    assert len(result.pages) == post_links


def test_decoys_on_one_site_do_not_use_up_a_comments_links(sites, fetcher):
    decoys = [sites.page("decoy.example", "decoy", f"/{number}") for number in range(20)]
    given = thread(*decoys, sites.page("shop.example", "shop"))
    (result,) = with_pages([given], fetcher(links_per_comment=3))
    assert [page.content for page in result.pages] == ["decoy", "shop", "decoy"]
    assert len(sites.requests) == 3


def test_threads_are_fetched_for_together_and_keep_their_order(sites, fetcher):
    together = threading.Barrier(4, timeout=5)

    def answer(exchange):
        together.wait()
        exchange.reply(exchange.host)

    hosts = [f"s{number}.example" for number in range(4)]
    results = with_pages([thread(sites.route(host, answer)) for host in hosts], fetcher())
    assert [result.pages[0].content for result in results] == hosts


def test_an_endless_stream_is_read_only_a_little_ahead(sites, fetcher):
    url, read = sites.page("shop.example", "shop"), count()
    results = with_pages((thread(url) for _ in read), fetcher(workers=2))
    assert len(list(islice(results, 3))) == 3
    assert next(read) < 30


def test_threads_before_a_bad_record_are_not_lost(sites, fetcher):
    def read():
        yield thread(sites.page("shop.example", "shop"))
        raise InputError("line 2")

    results = with_pages(read(), fetcher())
    assert next(results).pages
    with pytest.raises(InputError, match="line 2"):
        next(results)


def test_a_page_supplied_under_another_spelling_is_not_followed():
    text = "See https://WWW.shop.example/a/ and https://shop.example/b"
    supplied = blog.thread(text, pages={"http://shop.example/a": "A page"})
    assert links_to_follow(supplied, FetchSettings()) == ["https://shop.example/b"]
