"""Whether the name is a person's, and whether that person reads the blog."""

import re

import numpy as np

from offtopic.arrays import sums
from offtopic.signals.base import Cue, Facts, Mark, Signal
from offtopic.signals.subject import RARE, Subject

# Forum robots make up names by gluing a capitalised syllable onto a word.
_GENERATED = re.compile(r"[A-Za-z][a-z]{2,}[A-Z][a-zA-Z]{2,}|[a-z]{12,}\d*")
_PLAIN = re.compile(r"[A-Z][^\W\dA-Z]+(?: [A-Z]\w*\.?){0,2}")
_ENOUGH_VISITS = 5


def _measure(subject: Subject, facts: Facts) -> None:
    size, bags = subject.size, subject.name_bags
    authors = [(comment.author or "")[:200] for comment in subject.reading.comments]
    everyday = sums(bags.text, bags.background > RARE / 2, size) / np.maximum(bags.distinct, 1)
    fitting = (bags.background < RARE) & (subject.share_of_post(bags) > 0)
    has_home = subject.flags([any(to.is_home for to in links) for links in subject.outbound])
    own_site = subject.flags(
        [
            any(len(word) > 2 and word in to.site for to in links[:5] for word in name.written[:5])
            for name, links in zip(subject.names, subject.outbound, strict=True)
        ]
    )
    facts.put(
        keyword_name=everyday * (bags.distinct > 1),
        plain_name=[bool(_PLAIN.fullmatch(author)) for author in authors] * (1 - everyday / 2),
        generated_name=[bool(_GENERATED.fullmatch(author)) for author in authors],
        link_in_name=["://" in author for author in authors],
        name_fits=sums(bags.text, fitting, size) > 0,
        own_site=own_site * (1 - everyday),
        has_home=has_home,
        only_home=has_home * ~subject.promotes * (subject.shared_words < 0.5) * subject.has_post,
    )
    engaged = subject.engaged.astype(np.int64)
    rows, keys = subject.commenters
    facts.marks["commenter"] = Mark("blog", rows, keys, engaged[rows, None])
    everyone = np.arange(size)
    habits = np.stack([has_home, has_home * (subject.shared_words >= 1)], axis=1).astype(np.int64)
    facts.marks["habits"] = Mark("blog", everyone, 0 * everyone, habits)


def _compare(facts: Facts) -> None:
    visits = sums(facts.marks["commenter"].rows, facts.seen["commenter"][:, 0], facts.size)
    with_home, on_subject = facts.seen["habits"].T
    facts.put(
        regular=np.log1p(np.minimum(visits, _ENOUGH_VISITS)),
        usual_home=facts.values["has_home"] * (on_subject + 2) / (with_home + 5),
    )


AUTHOR = Signal(
    "author",
    (
        Cue("keyword_name", "spam", spam="The name is made of everyday words", by_link=True),
        Cue("generated_name", "spam", spam="The name is run together like a made-up account's"),
        Cue("link_in_name", "spam", spam="The name contains a link", least=2.0),
        Cue("has_home", "spam", spam="It gives a home page"),
        Cue("only_home", "spam", spam="It gives a home page but says nothing about the post"),
        Cue("plain_name", "real", real="It is signed with a plain name", by_link=True),
        Cue("usual_home", "real", real="On this blog it is mostly readers who give a home page"),
        Cue("name_fits", "real", real="The name comes up in the post"),
        Cue("own_site", "real", real="The linked site bears the commenter's name"),
        Cue(
            "regular",
            "real",
            real="This commenter has written other comments on the posts' subjects",
            by_link=True,
        ),
    ),
    _measure,
    _compare,
)
