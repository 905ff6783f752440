from itertools import count

import pytest

ARTICLE = "<p>How to prune roses in spring</p>"


def terms(number, stem="casino"):
    return "<p>" + " ".join(f"{stem}{n}" for n in range(number))


def links(number, query=""):
    return "".join(f"<a href='http://farm{n}.example/{query}'></a>" for n in range(number))


def is_crawler(exchange):
    return "Googlebot" in exchange.headers["User-Agent"]


@pytest.fixture
def check(sites, fetcher):
    """Serves one reply to crawlers and one to browsers, each as the arguments of `reply`."""

    def serve(crawler, browser, **settings):
        url = sites.route("a.example", lambda e: e.reply(*(crawler if is_crawler(e) else browser)))
        return fetcher(**{"check_cloaking": True} | settings).fetch(url)

    return serve


def test_the_test_is_opt_in(sites, check):
    result = check([terms(50)], [ARTICLE], check_cloaking=False)
    assert (result.page.cloaked, result.cloaking, len(sites.requests)) == (False, None, 1)


def test_four_copies_are_taken_in_the_papers_order_and_the_browsers_is_kept(sites, check):
    result = check([terms(50)], [ARTICLE])
    assert list(map(is_crawler, sites.requests)) == [True, False, True, False]
    assert (result.page.content, result.page.cloaked) == (ARTICLE, True)
    assert "roses" in result.cloaking.browser_terms


@pytest.mark.parametrize(("extra", "cloaked"), [(4, False), (5, True)])
def test_more_than_eight_terms_on_either_side_is_cloaking(check, extra, cloaked):
    result = check([ARTICLE + terms(extra)], [ARTICLE + terms(4, "rose")])
    assert (result.cloaking.terms, result.page.cloaked) == (extra + 4, cloaked)


@pytest.mark.parametrize(("extra", "cloaked"), [(5, False), (6, True)])
def test_more_than_five_links_is_cloaking(check, extra, cloaked):
    result = check([ARTICLE + links(extra)], [ARTICLE])
    assert (result.cloaking.links, result.page.cloaked) == (extra, cloaked)


@pytest.mark.parametrize("is_alive", [True, False])
def test_sending_only_browsers_to_another_site_is_cloaking(sites, check, is_alive):
    target = sites.route("b.example", lambda exchange: is_alive and exchange.reply(ARTICLE))
    result = check([ARTICLE], ["", 302, {"Location": target}])
    assert result.cloaking.redirects
    assert result.page.cloaked


def test_a_page_that_only_crawlers_get_is_cloaked(check):
    assert check([terms(50)], ["", 404]).page.cloaked


def test_a_page_that_changes_at_every_visit_is_not_cloaked(sites, fetcher):
    visits = count()
    url = sites.route("a.example", lambda e: e.reply(ARTICLE + terms(50, f"news{next(visits)}x")))
    assert fetcher(check_cloaking=True).fetch(url).cloaking.cloaked is False


def test_session_ids_and_scripts_for_browsers_are_not_cloaking(check):
    result = check([links(20)], [links(20, "?session=1") + f"<script>{terms(50)}</script>"])
    assert result.cloaking.cloaked is False


def test_turning_away_a_false_crawler_is_not_cloaking(check):
    result = check(["Forbidden", 403], [terms(50)])
    assert (result.page.cloaked, result.cloaking) == (False, None)
