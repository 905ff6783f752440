"""Small inputs, written for these tests, and ways to read them."""

from dataclasses import dataclass, field

from offtopic.formats import ReadOptions, read_threads

WXR = """<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/"
 xmlns:wp="http://wordpress.org/export/1.2/">
<channel><title>Crumb</title><link>https://crumb.example</link>
<item><title>Rye &amp; caraway</title><link>https://crumb.example/rye</link>
<content:encoded><![CDATA[<p>Rye needs a sour dough.</p>]]></content:encoded>
<wp:post_id>7</wp:post_id><wp:status>publish</wp:status><wp:post_type>post</wp:post_type>
<wp:comment><wp:comment_id>1</wp:comment_id>
<wp:comment_author><![CDATA[Zoë]]></wp:comment_author>
<wp:comment_author_url>https://zoe.example/?a=1&amp;b=2</wp:comment_author_url>
<wp:comment_date_gmt>2024-03-25 09:30:00</wp:comment_date_gmt>
<wp:comment_content><![CDATA[Très bon, merci.]]></wp:comment_content>
<wp:comment_approved>1</wp:comment_approved></wp:comment>
<wp:comment><wp:comment_id>2</wp:comment_id>
<wp:comment_author><![CDATA[Loans]]></wp:comment_author>
<wp:comment_content><![CDATA[<a href="https://loans.example/">Cheap</a>]]></wp:comment_content>
<wp:comment_approved>spam</wp:comment_approved></wp:comment>
<wp:comment><wp:comment_id>3</wp:comment_id>
<wp:comment_author><![CDATA[Oven notes]]></wp:comment_author>
<wp:comment_content><![CDATA[As Crumb says]]></wp:comment_content>
<wp:comment_type>pingback</wp:comment_type>
<wp:comment_approved>0</wp:comment_approved></wp:comment>
</item>
<item><title>loaf.jpg</title><wp:post_id>8</wp:post_id>
<wp:post_type>attachment</wp:post_type></item>
</channel></rss>
"""

DISQUS = """<?xml version="1.0" encoding="utf-8"?>
<disqus xmlns="http://disqus.com" xmlns:dsq="http://disqus.com/disqus-internals">
<category dsq:id="1"><forum>crumb</forum><title>General</title></category>
<thread dsq:id="10"><id/><category dsq:id="1"/><link>https://crumb.example/rye</link>
<title>Rye</title><message/><author><name>Owner</name></author></thread>
<thread dsq:id="11"><link>https://crumb.example/spelt</link><title>Spelt</title></thread>
<post dsq:id="100"><id/><message><![CDATA[<p>Très bon.</p>]]></message>
<createdAt>2024-03-25T09:30:00Z</createdAt><isDeleted>false</isDeleted><isSpam>false</isSpam>
<author><name>Zoë</name></author><thread dsq:id="10"/></post>
<post dsq:id="101"><message><![CDATA[Loans]]></message><isSpam>true</isSpam>
<thread dsq:id="11"/></post>
<post dsq:id="102"><message>Gone</message><isDeleted>true</isDeleted><isSpam>false</isSpam>
<thread dsq:id="10"></thread><parent dsq:id="100"/></post>
</disqus>
"""

TABLE = """Comment ID,Post ID,Author,Website,Date,Comment,Is Spam
1,rye,Zoë,https://zoe.example/,2024-03-25 09:30:00,"Très bon, merci.",0
2,spelt,Loans,https://loans.example/,2024-03-04 10:00:00,"Say ""yes""
today",1
3,rye,Ann,,2024-04-02 11:15:00,How long does it prove?,
"""

ARRAY = """[
  {"id": 1, "post_id": "rye", "author": {"name": "Zoë"}, "text": "Très bon.", "spam": false},
  {"id": 2, "post_id": "rye", "author": {"name": "Loans"}, "text": "Cheap", "spam": true},
  {"id": 3, "post_id": "spelt", "author": {"name": "Ann"}, "text": "How long?"}
]
"""

THREADS = """{"post": {"id": "rye"}, "comments": [{"id": "1", "content": "Très bon, Zoë."}]}
{"post": {"id": "spelt"}, "comments": [{"id": "2", "content": "Cheap", "label": "spam"}]}
"""

PROSE = "Rye has little gluten, so the sour dough does the work of holding the loaf together. " * 5


def page(comments, post_link="https://mill.example/"):
    """A blog's page around the markup of its comments."""
    return f"""<!DOCTYPE html><html><head><title>Rye bread | Crumb</title>
<link rel="canonical" href="https://crumb.example/rye"></head><body>
<nav><ul><li><a href="/about">About this blog and its many ovens</a></li></ul></nav>
<main><article><h1>Rye bread</h1><div class="entry-content"><p>{PROSE}
<a href="{post_link}">Flour</a> <a rel="sponsored" href="https://advert.example/">Tins</a></p>
<pre><span class="comment"># proof overnight, 3 May 2020</span></pre></div></article>
{comments}
<div id="respond" class="comment-respond"><h3>Leave a Reply</h3><form class="comment-form">
<p class="comment-form-author"><label>Name</label>
<textarea id="comment"></textarea></p></form></div>
</main><aside><h3>Recent comments</h3><ul id="recentcomments">
<li class="comment"><cite><a href="https://elsewhere.example/">Bo</a></cite>
<p>On another post</p></li>
</ul></aside><footer>Baked with care since the first oven was lit</footer></body></html>"""


def wordpress_page(*links):
    """A page with a comment by an author at each of the links."""
    items = "".join(
        f'<li class="comment" id="comment-{number}"><cite class="fn"><a href="{link}">Zoë</a>'
        f"</cite><p>Très bon {number}.</p></li>"
        for number, link in enumerate(links, 1)
    )
    return page(f'<ol class="commentlist">{items}</ol>')


def response(url, body="", *headers, status=200, content_type="text/html"):
    """One WARC record."""
    lines = [f"HTTP/1.1 {status} X", f"Content-Type: {content_type}", *headers, "", ""]
    block = "\r\n".join(lines).encode() + (body.encode() if isinstance(body, str) else body)
    header = (
        f"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: {url}\r\n"
        f"Content-Type: application/http; msgtype=response\r\nContent-Length: {len(block)}\r\n\r\n"
    )
    return header.encode() + block + b"\r\n\r\n"


@dataclass
class Outcome:
    threads: list = field(default_factory=list)
    errors: list = field(default_factory=list)
    warnings: list = field(default_factory=list)

    @property
    def comments(self):
        return [comment for thread in self.threads for comment in thread.comments]

    @property
    def ids(self):
        return [comment.id for comment in self.comments]


def read_path(path, **options):
    outcome = Outcome()
    outcome.threads += read_threads(
        [path],
        lambda error: outcome.errors.append(str(error)),
        options=ReadOptions(**options),
        on_warning=outcome.warnings.append,
    )
    return outcome


def read(folder, content, **options):
    """Reads the content from a file whose name says nothing of its format."""
    path = folder / "input"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_path(path, **options)
