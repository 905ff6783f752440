"""The first stage of scoring: all that a batch of threads shows without the rest of the blog."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from offtopic.arrays import Floats, Ints, text_key
from offtopic.language.lexicon import Lexicon
from offtopic.language.reading import Reading
from offtopic.settings import Settings
from offtopic.signals.base import Facts
from offtopic.signals.outbound import linked_site
from offtopic.signals.registry import SIGNALS
from offtopic.signals.subject import Subject
from offtopic.signals.wording import TextModels
from offtopic.sites.evidence import SiteEvidence
from offtopic.threads import Thread

# Past this many words the lexicon starts afresh, so that memory stays level.
_LARGEST_LEXICON = 200_000
# Passed from thread to thread: one for each short-lived thread would cost megabytes every time.
_idle_lexicons: list[Lexicon] = []


@dataclass(slots=True)
class Evidence:
    """Holds no text, so it is cheap to keep and to send. `post_ids` and `blogs` have an item for
    each thread, the rest one for each comment."""

    post_ids: list[str]
    blogs: list[str]
    thread: Ints
    comment_ids: list[str]
    divergences: Floats
    """Shape (3, comments): comment‖post, page‖post and comment‖page."""
    has_post: list[bool]
    links: list[list[tuple[str, str]]]
    """(URL, site) of every link."""
    graph: SiteEvidence
    """What the linked pages say of their sites."""
    facts: Facts

    @property
    def size(self) -> int:
        return len(self.comment_ids)

    def copy(self) -> "Evidence":
        """One whose facts can be completed, which spends them, without spending these."""
        facts = self.facts
        own = Facts(
            facts.size, {**facts.values}, {**facts.notes}, {**facts.marks}, {}, {**facts.details}
        )
        return replace(self, facts=own)

    def sites(self) -> list[list[str]]:
        return [[site for _, site in links] for links in self.links]

    def blog_keys(self) -> Ints:
        return np.array(list(map(text_key, self.blogs)), dtype=np.int64)[self.thread]


@contextmanager
def read(threads: Sequence[Thread], settings: Settings) -> Iterator[Reading]:
    """The reading has a lexicon to itself until the block ends."""
    try:
        lexicon = _idle_lexicons.pop()
    except IndexError:
        lexicon = Lexicon()
    yield Reading(threads, settings, lexicon)
    if len(lexicon.words) <= _LARGEST_LEXICON:
        _idle_lexicons.append(lexicon)


def observe(
    threads: Sequence[Thread], settings: Settings, text: TextModels | None, *, taught: bool = True
) -> Evidence:
    """Unless the evidence will meet what moderators have `taught`, some work is saved."""
    with read(threads, settings) as reading:
        subject = Subject(reading, text, taught) if settings.method == "fused" else None
        return gather(reading, subject)


def gather(reading: Reading, subject: Subject | None) -> Evidence:
    """Without a subject, only what the paper's method needs."""
    facts = Facts(reading.size)
    for signal in SIGNALS:
        if subject and signal.measure:
            signal.measure(subject, facts)
    return Evidence(
        post_ids=[thread.post.id for thread in reading.threads],
        blogs=[thread.post.blog for thread in reading.threads],
        thread=reading.thread,
        comment_ids=[comment.id for comment in reading.comments],
        divergences=np.stack([reading.comment_post, *reading.furthest_pages()]),
        has_post=(reading.post_tokens.lengths > 0)[reading.thread].tolist(),
        links=[
            [(link.url, linked_site(reading, row, link.url)) for link in links] if links else []
            for row, links in enumerate(reading.links)
        ],
        graph=_page_graph(reading),
        facts=facts,
    )


def _page_graph(reading: Reading) -> SiteEvidence:
    graph = SiteEvidence()
    if reading.pages:
        from offtopic.sites.gather import add_linked_page

        for linked in reading.pages:
            add_linked_page(graph, linked.page, linked.read)
        # Only explanations read these, and over a crawl they would outweigh the graph.
        graph.texts.clear()
        graph.anchors.clear()
    return graph
