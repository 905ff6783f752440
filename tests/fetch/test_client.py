"""Refusals and limits. Were the guard broken, these links would reach only the test's server."""

import gzip
import ssl
import threading
import time
import tracemalloc
from ipaddress import ip_network

import pytest

from offtopic.fetch.results import FetchError
from tests.fetch.sites import LOOPBACK, Sites

# Never connected to. Allowing it gets a link past the early refusal of unusual ports.
ELSEWHERE = (ip_network("192.0.2.0/24"),)
OK = b"HTTP/1.1 200 OK\r\n"
CHUNKED = OK + b"Transfer-Encoding: chunked\r\n\r\n"


def endless(start, piece, pause=0.0):
    def answer(exchange):
        exchange.wfile.write(start)
        while True:
            exchange.wfile.write(piece)
            time.sleep(pause)

    return answer


@pytest.mark.parametrize("host", ["shop.example", LOOPBACK, f"[::ffff:{LOOPBACK}]", "2130706433"])
@pytest.mark.parametrize(("allowed", "reason"), [((), "port"), (ELSEWHERE, "not a public address")])
def test_a_private_address_is_never_connected_to(sites, fetcher, host, allowed, reason):
    result = fetcher(allow_networks=allowed).fetch(sites.url(host))
    assert (result.failure, sites.connections) == ("refused", 0)
    assert reason in result.reason


@pytest.mark.parametrize("by", ["http", "header", "meta", "script"])
def test_the_address_is_checked_again_at_each_redirect(sites, fetcher, by):
    # 127.1 is this same server, in a spelling that the guard doesn't accept.
    inner = sites.page("inner.example", "secret")
    start = {
        "http": lambda: sites.redirect("a.example", inner),
        "header": lambda: sites.page("a.example", "", headers={"Refresh": f"0; url={inner}"}),
        "meta": lambda: sites.page("a.example", f"<meta http-equiv=refresh content='0;{inner}'>"),
        "script": lambda: sites.page("a.example", f"<script>location='{inner}'</script>"),
    }[by]()
    addresses = {"a.example": [LOOPBACK], "inner.example": ["127.1"]}
    result = fetcher(resolver=addresses.get).fetch(start)
    assert "127.1 is not an IP address" in result.reason
    assert sites.connections == 1


def test_the_name_is_looked_up_once_so_the_checked_address_is_the_one_used(sites, fetcher):
    asked = []
    resolver = lambda host: asked.append(host) or [LOOPBACK]  # noqa: E731
    assert fetcher(resolver=resolver).fetch(sites.page("shop.example", "hello")).page
    assert asked == ["shop.example"]


@pytest.mark.parametrize(
    "url",
    ["", "ftp://a.example:{}/", "gopher://a.example:{}/", "javascript:1", "http://", "http://[:{}/",
     "http://a b.example:{}/", "http://a.example:99999/", "http://a.example:{}/" + "x" * 5000],
)  # fmt: skip
def test_what_is_not_a_web_link_is_refused(sites, fetcher, url):
    assert fetcher().fetch(url.format(sites.server_port)).failure == "refused"
    assert sites.connections == 0


@pytest.mark.parametrize("path", ["/\r\nX-Forged: 1", "/\0", "/\ud800", "/%zz", "/é ü?é=\\"])
def test_odd_characters_in_a_path_forge_nothing(sites, fetcher, path):
    assert fetcher().fetch(sites.url("a.example", path)).failure in ("status", "refused")
    assert not any("X-Forged" in request.headers for request in sites.requests)


def test_no_cookie_credential_or_proxy_is_used(sites, fetcher, monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("default login me password secret")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    sites.page("a.example", "", status=302, headers={"Location": "/b", "Set-Cookie": "id=1"})
    sites.page("a.example", "arrived", "/b")
    with Sites() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url(LOOPBACK))
        monkeypatch.setenv("no_proxy", "")
        assert fetcher().fetch(sites.url("me:secret@a.example")).page.content == "arrived"
    assert proxy.connections == 0
    sent = {name for request in sites.requests for name in request.headers}
    assert sent == {"Host", "User-Agent", "Accept", "Accept-Encoding", "Connection"}


@pytest.mark.parametrize("start", [b"", OK + b"X-Slow: ", OK + b"\r\n", CHUNKED + b"1;"])
def test_a_slow_drip_runs_out_of_time(sites, fetcher, start):
    url = sites.route("a.example", endless(start, b"x", pause=0.02))
    assert fetcher(timeout=0.2).fetch(url).failure == "timeout"


def test_redirects_share_one_deadline(sites, fetcher):
    def slowly_on(exchange):
        time.sleep(0.1)
        exchange.reply(status=302, headers={"Location": f"/?{len(sites.requests)}"})

    assert fetcher(timeout=0.3).fetch(sites.route("a.example", slowly_on)).failure == "timeout"


def test_a_name_server_that_never_answers_runs_out_of_time(sites, fetcher):
    released = threading.Event()
    slow = fetcher(timeout=0.1, resolver=lambda host: released.wait() and [])
    assert slow.fetch(sites.url("a.example")).failure == "timeout"
    released.set()


def test_an_endless_page_is_cut_and_used(sites, fetcher):
    result = fetcher(max_bytes=5000).fetch(sites.route("a.example", endless(OK + b"\n", b"x" * 99)))
    assert (result.page.content, result.truncated) == ("x" * 5000, True)


def test_a_compression_bomb_is_never_unpacked(sites, fetcher):
    bomb = gzip.compress(b"x" * 50_000_000, 6)
    url = sites.page("a.example", bomb, headers={"Content-Encoding": "gzip"})
    small = fetcher(max_bytes=50_000)
    small.fetch(sites.page("warm.example", "<p>imports</p>"))
    tracemalloc.start()
    result = small.fetch(url)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.page.content == "x" * 50_000
    assert peak < 10_000_000


@pytest.mark.parametrize(
    ("start", "piece"),
    [
        (b"", b"HTTP/1.1 100 Continue\r\n\r\n" * 99),
        (CHUNKED + b"-1\r\n", b"x" * 999),
        (CHUNKED + b"0\r\n", b"Trailer: x\r\n" * 99),
        (OK + b"Content-Encoding: gzip\r\n\r\n", gzip.compress(b"") * 99),
        (OK, b"Header: x\r\n"),
        (b"", b"not HTTP\r\n"),
    ],
    ids=["continue", "negative chunk", "trailers", "empty gzip", "headers", "not HTTP"],
)
def test_a_stream_that_never_yields_a_page_is_dropped(sites, fetcher, start, piece):
    result = fetcher(max_bytes=1000).fetch(sites.route("a.example", endless(start, piece)))
    assert result.failure == "unreadable"


@pytest.mark.parametrize(
    "headers",
    [{"Content-Type": "application/pdf"}, {"Content-Encoding": "gzip"}, {"Content-Encoding": "br"}],
)
def test_what_cannot_be_read_as_a_page_is_no_evidence(sites, fetcher, headers):
    result = fetcher().fetch(sites.page("a.example", "%PDF", headers=headers))
    assert (result.page, result.failure) == (None, "unreadable")


def test_only_host_holds_at_each_redirect_and_in_the_cache(sites, fetcher):
    fetch = fetcher().fetch
    post = sites.redirect("blog.example", sites.page("www.blog.example", "post"))
    assert fetch(post, only_host="Blog.example").page.content == "post"
    away = sites.redirect("blog.example", sites.page("blog.example.other.example", "x"), "/out")
    assert "is not blog.example" in fetch(away, only_host="blog.example").reason
    assert fetch(sites.url("blog.example@other.example"), only_host="blog.example").page is None
    assert {request.host for request in sites.requests} == {"blog.example", "www.blog.example"}
    assert fetch(away).page
    assert fetch(away, only_host="blog.example").failure == "refused"


def test_a_post_is_sent_as_given_and_never_redirected(sites, fetcher):
    url = sites.redirect("hook.example", sites.page("other.example", ""), status=307)
    body = b"{}" * 20_000
    assert fetcher().client.post(url, body, {"X-Signature": "abc"}).status == 307
    (request,) = sites.requests
    assert (request.command, request.body, request.headers["X-Signature"]) == ("POST", body, "abc")


def test_a_post_has_the_same_guard_and_deadline(sites, fetcher):
    url = sites.route("hook.example", endless(OK, b"x", pause=0.02))
    with pytest.raises(FetchError, match="not a public address"):
        fetcher(allow_networks=ELSEWHERE).client.post(url, b"{}", {})
    assert sites.connections == 0
    with pytest.raises(FetchError, match=r"within 0\.2 s"):
        fetcher(timeout=0.2).client.post(url, b"{}", {})


def test_https_checks_the_certificate_against_the_name(fetcher, monkeypatch, tmp_path):
    authority = pytest.importorskip("trustme").CA()
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("shop.example").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    with Sites(tls=context) as secure:
        url = secure.page("shop.example", "hello")
        assert "certificate is not valid" in fetcher().fetch(url).reason
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        trusting = fetcher(timeout=1.5)
        assert trusting.fetch(url).page.content == "hello"
        assert "mismatch" in trusting.fetch(secure.page("other.example", "hello")).reason
        drip = secure.route("shop.example", endless(OK, b"x", pause=0.02), "/drip")
        assert trusting.fetch(drip).failure == "timeout"
