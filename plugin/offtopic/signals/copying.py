"""Text lifted from the post or from an earlier comment, to look relevant."""

from offtopic.arrays import sums
from offtopic.signals.base import Cue, Facts, Mark, Signal
from offtopic.signals.subject import Subject


def _measure(subject: Subject, facts: Facts) -> None:
    # A pingback is an excerpt or a title by nature.
    copied = subject.phrases.from_post * (1 - facts.values["pingback"])
    facts.put(copies_post=copied**2, copies_post_to_link=copied**2 * subject.linked)
    facts.marks["phrases"] = Mark("earlier", *subject.phrases.sample())


def _compare(facts: Facts) -> None:
    rows = facts.marks["phrases"].rows
    repeated = sums(rows, facts.seen["phrases"][:, 0] > 0, facts.size)
    share = repeated / (sums(rows, None, facts.size) + 0.5) * (1 - facts.values["pingback"])
    facts.put(copies_comment=share**2, copies_comment_to_link=share**2 * facts.values["linked"])


COPYING = Signal(
    "copying",
    (
        Cue("copies_post", "spam", spam="Its text is copied from the post"),
        Cue("copies_post_to_link", "spam", spam="It copies the post and adds a link", least=4.0),
        Cue("copies_comment", "spam", spam="Its text is copied from an earlier comment"),
        Cue(
            "copies_comment_to_link",
            "spam",
            spam="It copies an earlier comment and adds a link",
            least=3.0,
        ),
    ),
    _measure,
    _compare,
)
