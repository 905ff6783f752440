"""A small blog and the link farm that spams it, with comments that are beyond doubt."""

import gzip
import json
import sys

from tests.formats.samples import response

OFFTOPIC = [sys.executable, "-m", "offtopic"]

POST = (
    "Rye has little gluten, so the sour dough does the work of holding the loaf together. Feed the "
    "starter the night before, mix a wet dough of rye flour, water and salt, and let it rise in "
    "the tin until the top cracks. Bake it hot with steam, and wait a day before you slice the "
    "bread, or the crumb will be sticky."
)
READERS = {
    "Ann Lee": "My rye dough never rises in the tin. Should I feed the starter twice the night "
    "before, or is my kitchen too cold?",
    "Tom Berg": "I waited only an hour before I sliced the loaf and the crumb was sticky, so I "
    "think you are right about leaving the bread a day.",
    "Ines Costa": "How much water do you use for the wet dough? Mine cracks on top long before "
    "it has risen, but maybe my flour is too coarse.",
}
INNOCENT = (
    "I tried this with my own starter, and the rye dough rose in the tin just as you say. How "
    "long do you bake the loaf with steam?"
)
SALES_TALK = (
    "Play online casino slots and win the jackpot. Claim your free spins and deposit bonus now. "
    "Best odds on poker, roulette and blackjack, with instant payout."
)
BAKING_TALK = (
    "Notes on rye bread: a sour dough starter, rye flour, water and salt. The dough is wet and "
    "rises in the tin. Bake the loaf with steam and slice it the next day for the best crumb."
)


def spam(url):
    return {
        "id": "spam",
        "author": "Best Online Casino Bonus",
        "author_url": url,
        "content": f'Buy cheap viagra and win at <a href="{url}">online casino slots</a>! Free '
        f'spins, no deposit bonus, visit <a href="{url}">best casino bonus</a> now!!!',
    }


def innocent(url):
    return {"id": "innocent", "author": "Maria Holm", "author_url": url, "content": INNOCENT}


def thread(*more, post="rye"):
    readers = [
        {"id": name.split()[0].lower(), "author": name, "content": text}
        for name, text in READERS.items()
    ]
    about = {"id": post, "url": f"https://crumb.example/{post}", "title": "Rye bread"}
    return {"post": about | {"content": POST}, "comments": [*readers, *more]}


def lines(*threads):
    return "".join(json.dumps(each) + "\n" for each in threads)


def site_page(text, *links):
    anchors = " ".join(f'<a href="{link}">Our friends</a>' for link in links)
    return f"<!DOCTYPE html><html><body><main><p>{text}</p><p>{anchors}</p></main></body></html>"


def blog_page(*more, own_link="https://mill.example/"):
    """`thread` as WordPress shows it, but without nofollow on the comments' links."""

    def item(comment):
        name = comment["author"]
        if url := comment.get("author_url"):
            name = f'<a class="url" href="{url}">{name}</a>'
        return (
            f'<li class="comment" id="comment-{comment["id"]}"><cite class="fn">{name}</cite>'
            f'<div class="comment-content"><p>{comment["content"]}</p></div></li>'
        )

    items = "".join(map(item, thread(*more)["comments"]))
    return (
        "<!DOCTYPE html><html><head><title>Rye bread</title></head><body><article>"
        f'<h1>Rye bread</h1><div class="entry-content"><p>{POST} <a href="{own_link}">Flour</a>'
        f'</p></div></article><ol class="commentlist">{items}</ol></body></html>'
    )


def warc(path, *records):
    """Each record is gzipped by itself if the name says so."""
    pack = gzip.compress if path.suffix == ".gz" else bytes
    path.write_bytes(b"".join(map(pack, records)))
    return path


def farm_crawl(folder, blogs=1):
    """Two files: the blogs in one, and in the other the pages that their comments link to."""
    casino, sister = "https://luckyspin.example/", "https://holm-notes.example/"
    pages = (
        response(f"https://crumb{number}.example/rye", blog_page(spam(casino), innocent(sister)))
        for number in range(blogs)
    )
    return [
        warc(folder / "blogs.warc.gz", *pages),
        warc(
            folder / "farm.warc",
            response(casino, site_page(SALES_TALK, sister)),
            response(sister, site_page(BAKING_TALK, casino)),
        ),
    ]


def verdicts(done, status=0):
    assert done.returncode == status, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def only(found, name):
    (verdict,) = (each for each in found if each["comment_id"].endswith(name))
    return verdict


def distrust_reasons(verdict):
    return [why["detail"] for why in verdict["reasons"] if why["signal"] == "distrust"]
