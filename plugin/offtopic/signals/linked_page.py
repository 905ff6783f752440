"""The page behind a link. There are no labelled pages, so these weights are set, not fitted."""

import numpy as np

from offtopic.arrays import Floats, logistic, maxima
from offtopic.language.lexicon import Bags, Lexicon
from offtopic.language.vectors import text_vectors
from offtopic.signals.base import Cue, Facts, Signal
from offtopic.signals.outbound import linked_site
from offtopic.signals.subject import RARE, Subject
from offtopic.signals.wording import BUCKETS, View

_HOLD_FROM = 0.6
_HIDDEN_WORDS = 200


def page_view(bags: Bags, lexicon: Lexicon) -> View:
    """What the model of sales pages reads."""
    values = 1 / np.sqrt(bags.distinct[bags.text] + 2)
    return View(bags.text, bags.term % BUCKETS, values, text_vectors(bags, lexicon))


def _agreement(divergence: Floats, from_background: Floats) -> Floats:
    """From 0 for texts that share only everyday words to 1 for texts on one subject."""
    return np.clip(0.6 - (divergence - from_background), 0, 1)


def _measure(subject: Subject, facts: Facts) -> None:
    reading, size, models = subject.reading, subject.size, subject.text_models
    facts.notes["page"] = facts.notes["page_words"] = [""] * size
    facts.put(**{cue.name: np.zeros(size) for cue in LINKED_PAGE.cues}, page_holds=np.zeros(size))
    if not len(reading.visitor) or models is None:
        return
    bags, visitor, visited = reading.page_models.bags, reading.visitor, reading.visited
    pages = [reading.pages[page] for page in visited.tolist()]
    sites = [
        linked_site(reading, row, url)
        for row, url in zip(visitor.tolist(), reading.visited_urls, strict=True)
    ]
    # The blog's own pages prove nothing, and well-known shops are where readers buy things.
    outbound = [
        next((to for to in subject.outbound[row] if to.site == site), None)
        for row, site in zip(visitor.tolist(), sites, strict=True)
    ]
    obscure = subject.flags([to is not None and not to.well_known for to in outbound])
    sells = (
        logistic(np.add(*models.judge("page", page_view(bags, reading.lexicon))))[visited] * obscure
    )
    related = _agreement(reading.page_post, reading.page_models.to_background()[visited])
    related *= subject.has_post[visitor]
    echoed = _agreement(reading.comment_page, reading.comment_background[visitor])
    hidden = np.array([len(page.read.hidden_text.split()) for page in pages]) > np.maximum(
        _HIDDEN_WORDS, bags.lengths[visited]
    )
    cloaked = subject.flags([page.page.cloaked for page in pages]) & obscure
    pitch = np.clip((sells - 0.4) / 0.4, 0, 1) * (1 - related)
    worst = maxima(visitor, pitch, size)
    facts.put(
        sales_page=worst,
        advertised_page=maxima(visitor, pitch * echoed, size),
        related_page=maxima(visitor, related * (1 - sells) * obscure, size) * (1 - worst),
        cloaked_page=maxima(visitor, cloaked, size),
        stuffed_page=maxima(visitor, hidden & obscure, size),
        page_holds=worst >= _HOLD_FROM,
    )

    about = subject.top_words(bags, bags.count * np.log(4 * RARE / bags.background).clip(0, 3))
    names = facts.notes["page"] = [""] * size
    topics = facts.notes["page_words"] = [""] * size
    for visit in np.argsort(pitch + cloaked + related / 10, kind="stable").tolist():
        names[visitor[visit]], topics[visitor[visit]] = sites[visit], about[visited[visit]]


LINKED_PAGE = Signal(
    "linked_page",
    (
        Cue(
            "sales_page",
            "spam",
            spam="{page} is a sales page unrelated to the post, about {page_words}",
            least=3.0,
            fixed=True,
        ),
        Cue("advertised_page", "spam", spam="It advertises {page}", least=1.0, fixed=True),
        Cue("related_page", "real", real="{page} is on the post's subject", least=2.5, fixed=True),
        Cue(
            "cloaked_page",
            "spam",
            spam="{page} shows search engines another page than it shows readers",
            least=3.0,
            fixed=True,
        ),
        Cue("stuffed_page", "spam", spam="{page} hides most of its text", least=0.7, fixed=True),
    ),
    _measure,
    holds="page_holds",
)
