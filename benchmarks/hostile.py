"""A megabyte of each hostile text, as a post, a comment, a name and a linked page at once.

Each is timed against an eighth of itself: linear work takes 8 times as long, and quadratic work 64.
The exit status is 1 if any takes more than 16 times as long.
"""

import sys
import time
from itertools import count

import offtopic

CHARACTERS = 1_000_000
STEP = 8
MOST_GROWTH = 2 * STEP
PAGE = "https://linked.example/"

PIECES = {
    "one letter": "a",
    "<": "<",
    "URLs": "http://site{n}.example/{n} ",
    "one URL": "http://",
    "open anchors": "<a href=",
    "nested tags": '<div style="display:none">',
    "open BBCode": "[url=",
    "open Markdown": "[a](",
    "entities": "&#",
    "spaces": " ",
    "line ends": "\n>",
    "spaced letters": "v.i.",
    "look-alikes": "p\u0430",
    "combining marks": "\u0301\u0316",
    "joined emoji": "\U0001f469\u200d",
    "Chinese": "垃圾评论",
    "new words": "w{n} ",
}


def seconds(piece, characters, numbers):
    text = "".join(piece.format(n=next(numbers)) for _ in range(characters // len(piece)))
    text = text[:characters]
    thread = offtopic.Thread(
        post=offtopic.Post(id="post", content=text),
        comments=[offtopic.Comment(id="comment", content=text, author=text, author_url=PAGE)],
        pages=[offtopic.Page(url=PAGE, content=text)],
    )
    start = time.process_time()
    offtopic.score([thread])
    return time.process_time() - start


def main():
    # The numbers never repeat, so that no cache answers for the next text.
    numbers, worst = count(), 0
    print(f"{'':<18}{'CPU seconds':>12}{'growth':>8}")
    for name, piece in PIECES.items():
        small = min(seconds(piece, CHARACTERS // STEP, numbers) for _ in range(3))
        large = min(seconds(piece, CHARACTERS, numbers) for _ in range(2))
        print(f"{name:<18}{large:>12.2f}{large / small:>8.1f}", flush=True)
        worst = max(worst, large / small)
    return worst <= MOST_GROWTH


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
