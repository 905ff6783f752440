import hmac
import json
from urllib.parse import urlencode

import pytest

from tests.service.examples import POST, REAL, SPAM, linking
from tests.web.running import direct_session

akismet = pytest.importorskip("akismet")
httpx = pytest.importorskip("httpx")

CORAL_SECRET = "ssec_0123456789"


class ToOfftopic(httpx.HTTPTransport):
    """Every request goes to the test's server, whatever host the client names."""

    def __init__(self, url):
        super().__init__()
        self.to = httpx.URL(url)

    def handle_request(self, request):
        request.url = request.url.copy_with(scheme="http", host=self.to.host, port=self.to.port)
        return super().handle_request(request)


def client_of(blog):
    http = httpx.Client(transport=ToOfftopic(blog.url), trust_env=False, timeout=60)
    config = akismet.Config(key=blog.key, url="https://blog.example/")
    return akismet.SyncClient.validated_client(config=config, http_client=http)


def fields(comment, **more):
    named = {f"comment_{name}": value for name, value in comment.items() if name != "id"}
    return {"user_ip": "203.0.113.9", "permalink": POST["url"], **named, **more}


def usage(blog):
    return client_of(blog).usage_limit()["usage"]


def post_form(blog, route, form, **options):
    return direct_session().post(f"{blog.url}/1.1/{route}", data=form, timeout=60, **options)


def test_the_real_client_checks_and_teaches(blog):
    blog.call("POST", "/v1/posts", POST)
    client = client_of(blog)
    assert not client.verify_key("wrong", "https://blog.example/")
    assert client.comment_check(**fields(REAL)) == akismet.CheckResponse.HAM
    assert client.comment_check(**fields(SPAM)) == akismet.CheckResponse.SPAM
    first, second = (linking("https://jon.example/", name) for name in ("first", "second"))
    assert not client.comment_check(**fields(first))
    assert client.submit_spam(**fields(first, permalink=""))
    assert client.comment_check(**fields(second))
    assert client.submit_ham(**fields(SPAM))
    assert not client.comment_check(**fields(SPAM))
    assert usage(blog) == 4


def test_a_decision_on_an_unknown_comment_is_learned(blog):
    client = client_of(blog)
    assert client.submit_spam(**fields(linking("https://jon.example/", "first")))
    assert client.comment_check(**fields(linking("https://jon.example/", "second")))


def test_test_values_are_honoured_and_teach_nothing(blog):
    client = client_of(blog)
    assert client.comment_check("", comment_author="akismet-guaranteed-spam")
    assert client.comment_check("", comment_author_email="akismet-guaranteed-spam@example.com")
    assert not client.comment_check(**fields(SPAM, user_role="editor,administrator"))
    assert client.comment_check(**fields(SPAM, is_test=True))
    assert client.submit_spam(**fields(REAL, is_test=True))
    assert usage(blog) == 0


def test_replies_are_exact_and_the_key_may_be_the_hosts_first_label(server):
    blog = server.blog("short.example", short=True)
    reply = post_form(blog, "verify-key", {}, headers={"Host": f"{blog.key}.rest.example"})
    assert reply.content == b"valid" and "X-akismet-debug-help" not in reply.headers
    reply = post_form(blog, "comment-check", {"api_key": "wrong"})
    assert (reply.status_code, reply.content) == (200, b"invalid")
    assert "X-akismet-debug-help" in reply.headers
    pingback = {"key": blog.key, "comment_type": "pingback"}
    assert post_form(blog, "comment-check", pingback).text in ("true", "false")


def test_a_filled_honeypot_is_spam(blog):
    form = fields(REAL, api_key=blog.key, honeypot_field_name="trap")
    assert post_form(blog, "comment-check", form | {"trap": ""}).text == "false"
    assert post_form(blog, "comment-check", form | {"trap": "filled"}).text == "true"


def test_a_form_in_the_blogs_charset_is_the_same_comment(blog):
    form = {"api_key": blog.key, "blog_charset": "windows-1251", "comment_content": "Спасибо!"}
    for encoding in ("utf-8", "cp1251"):
        post_form(blog, "comment-check", urlencode(form, encoding=encoding))
    assert usage(blog) == 1


def test_coral_is_answered_only_when_it_signs(blog):
    path = blog.call("PUT", "/v1/coral", {"secrets": [CORAL_SECRET]})["path"]
    blog.call("POST", "/v1/posts", POST)

    def send(comment, secrets=("an older secret", CORAL_SECRET), role="COMMENTER"):
        body = json.dumps(
            {
                "action": "NEW",
                "comment": {"body": comment["content"], "parentID": None},
                "author": {"id": comment["id"], "role": role},
                "story": {"id": "s1", "url": POST["url"]},
                "tenantID": "t1",
            }
        ).encode()
        signed = [f"sha256={hmac.new(s.encode(), body, 'sha256').hexdigest()}" for s in secrets]
        headers = {"X-Coral-Signature": ",".join(signed)}
        return direct_session().post(blog.url + path, data=body, headers=headers, timeout=60)

    assert send(REAL).status_code == send(SPAM, role="MODERATOR").status_code == 204
    decision = send(SPAM).json()
    assert decision["status"] in ("REJECTED", "SYSTEM_WITHHELD")
    assert decision["actions"] == [{"actionType": "FLAG", "reason": "COMMENT_DETECTED_SPAM"}]
    assert send(REAL, ["a wrong secret"]).status_code == send(REAL, []).status_code == 401
