"""The shipped text models: how spam words its text, its names and its links on any blog."""

from dataclasses import dataclass

import numpy as np

from offtopic.arrays import Bools, Floats, Ints, phrase_keys, sums
from offtopic.language.lexicon import Bags
from offtopic.language.vectors import text_vectors, vector_row
from offtopic.signals.base import Cue, Facts, Signal
from offtopic.signals.subject import RARE, Subject

BUCKETS = 1 << 18
VIEWS = ("text", "name", "link")
# "Casino" under a post about casinos is no sign of spam.
_SUBJECT_DISCOUNT = 0.2
_LETTERS = 4
# Words commoner than this are left out of a reason, where they would tell a person nothing.
_COMMON = 1e-3
_UNFAMILIAR_DISCOUNT = 0.3


@dataclass(slots=True)
class View:
    """One side of each comment as hashed n-grams, in coordinate form, and as a word vector."""

    rows: Ints
    buckets: Ints
    values: Floats
    vectors: Floats


@dataclass(slots=True)
class Wording:
    """All that the text models read of a batch. The last three follow the comments' bags."""

    views: dict[str, View]
    languages: list[str | None]
    has_post: Bools
    rows: Ints
    word_buckets: Ints
    has_vector: Bools


@dataclass(slots=True)
class TextModels:
    """For each view, weights of shape (BUCKETS,) and (dimensions,), each followed by a bias.

    `seen` marks the buckets of the words in the real comments that it was trained on.
    """

    ngrams: dict[str, Floats]
    vectors: dict[str, Floats]
    seen: Bools
    languages: list[str]

    def judge(self, name: str, view: View) -> tuple[Floats, Floats]:
        """The log-odds of spam by the view's n-grams, and by its vector."""
        ngrams, vectors = self.ngrams[name], self.vectors[name]
        by_ngram = sums(view.rows, ngrams[view.buckets] * view.values, len(view.vectors))
        by_vector = np.einsum("ij,j->i", view.vectors, vectors[:-1]) + vectors[-1]
        return by_ngram + ngrams[-1], by_vector * view.vectors.any(axis=1)

    def scores(self, wording: Wording) -> dict[str, Floats]:
        size = len(wording.languages)
        known = self.seen[wording.word_buckets] | wording.has_vector
        share = (sums(wording.rows, known, size) + 1) / (sums(wording.rows, None, size) + 1)
        familiar_text = np.clip((share - 0.4) / 0.4, 0, 1)
        familiar_blog = np.where(
            [language in self.languages for language in wording.languages],
            1.0,
            np.maximum(familiar_text, _UNFAMILIAR_DISCOUNT),
        )
        scores = {}
        for name, view in wording.views.items():
            trust = familiar_text if name == "text" else familiar_blog
            trust = trust * (sums(view.rows, None, size) > 0)
            by_ngram, by_vector = self.judge(name, view)
            scores[f"{name}_ngrams"] = trust * by_ngram
            scores[f"{name}_meaning"] = trust * by_vector
        # With no post to compare it with, its own words are most of what there is to go on.
        scores["text_alone"] = (scores["text_ngrams"] + scores["text_meaning"]) * ~wording.has_post
        return scores


def read_wording(subject: Subject) -> Wording:
    reading, bags = subject.reading, subject.bags
    lexicon = reading.lexicon
    pair_rows, pairs = reading.tokens.phrases(2)
    own = np.where(subject.on_subject, _SUBJECT_DISCOUNT, 1.0)
    pair_values = 0.7 / np.sqrt(bags.lengths[pair_rows] + 2)
    text = View(
        rows=np.concatenate([bags.text, pair_rows]),
        buckets=np.concatenate([bags.term, pairs]) % BUCKETS,
        values=np.concatenate([own / np.sqrt(bags.distinct[bags.text] + 2), pair_values]),
        vectors=text_vectors(bags, lexicon, own),
    )
    names = [" ".join(name.parts) for name in subject.names]
    endings = [
        " ".join(f".{to.site.partition('/')[0].rpartition('.')[2]}." for to in links[:2])
        for links in subject.outbound
    ]
    links = [
        " ".join((*words[:40], ending)) if ending else ""
        for words, ending in zip(subject.link_words, endings, strict=True)
    ]
    return Wording(
        views={
            "text": text,
            "name": _letter_view(subject, names, subject.name_bags),
            "link": _letter_view(subject, links, subject.link_bags),
        },
        languages=[reading.languages[thread] for thread in reading.thread.tolist()],
        has_post=subject.has_post,
        rows=bags.text,
        word_buckets=bags.term % BUCKETS,
        has_vector=lexicon.column(vector_row)[bags.word] >= 0,
    )


def _letter_view(subject: Subject, texts: list[str], bags: Bags) -> View:
    """Runs of four letters, which carry over to names and hosts that were never seen."""
    padded = [f" {text} " if text else "" for text in texts]
    lengths = np.fromiter(map(len, padded), np.int64, len(padded))
    joined = "".join(padded).encode("utf-32-le", "replace")
    letters = np.frombuffer(joined, dtype=np.uint32).astype(np.int64)
    rows, keys = phrase_keys(np.repeat(np.arange(len(texts)), lengths), letters, _LETTERS)
    on_subject = (bags.background < RARE) & (subject.share_of_post(bags) > 0)
    own = np.where(on_subject, _SUBJECT_DISCOUNT, 1.0)
    vectors = text_vectors(bags, subject.reading.lexicon, own)
    return View(rows, keys % BUCKETS, 1 / np.sqrt(lengths[rows]), vectors)


def _measure(subject: Subject, facts: Facts) -> None:
    models, bags = subject.text_models, subject.bags
    if models is None:  # they are being trained
        return
    facts.put(**models.scores(read_wording(subject)))
    weights = models.ngrams["text"][bags.term % BUCKETS] * (
        ~subject.on_subject & (bags.background < _COMMON)
    )
    leaning = np.sign(facts.values["text_ngrams"])[bags.text]
    facts.notes["telling"] = subject.top_words(bags, weights * leaning)


WORDING = Signal(
    "wording",
    (
        Cue(
            "text_ngrams",
            "spam",
            spam="It is worded like spam on other blogs: {telling}",
            real="It is worded like real comments on other blogs: {telling}",
            by_link=True,
        ),
        Cue(
            "text_meaning",
            "spam",
            spam="It talks about what spam talks about",
            real="It talks about what readers talk about",
            by_link=True,
        ),
        Cue(
            "text_alone",
            "spam",
            spam="It is worded like spam on other blogs: {telling}",
            real="It is worded like real comments on other blogs: {telling}",
        ),
        Cue(
            "name_ngrams",
            "spam",
            spam="The name looks like a spammer's",
            real="The name looks like a reader's",
            by_link=True,
        ),
        Cue(
            "name_meaning",
            "spam",
            spam="The name reads like a product or a trade",
            real="The name reads like a person's",
            by_link=True,
        ),
        Cue(
            "link_ngrams",
            "spam",
            spam="Its links are spelled like spam links",
            real="Its links are spelled like readers' links",
        ),
        Cue(
            "link_meaning",
            "spam",
            spam="The words of its links are commercial",
            real="The words of its links are not commercial",
        ),
    ),
    _measure,
)
