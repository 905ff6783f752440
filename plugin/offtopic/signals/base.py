"""What a signal is: a name, cues that each have a weight, and a sentence for each cue."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from offtopic.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from offtopic.signals.subject import Subject

UNIT = 1000
"""Memory holds whole numbers, so that taking away is exact. A fraction is kept in thousandths."""


@dataclass(frozen=True, slots=True)
class Cue:
    """One number about a comment. NaN means that there is no evidence.

    spam, real: the sentence for when it speaks for spam, and for a real reader. `{name}` stands
        for a note. A cue with one sentence is never negative.
    rises_with: whom a higher value may speak for. Training can't turn that around.
    least: the smallest weight that training may give it.
    fixed: its weight is `least`, for want of labelled examples.
    relative: it counts by how far it is from its usual value, not from zero.
    by_link: it has one weight for comments with a link and another for those without.
    """

    name: str
    rises_with: Literal["spam", "real"]
    spam: str = ""
    real: str = ""
    least: float = 0.0
    fixed: bool = False
    relative: bool = False
    by_link: bool = False

    @property
    def sign(self) -> int:
        return 1 if self.rises_with == "spam" else -1


@dataclass(slots=True)
class Mark:
    """Keys that comments leave behind, to learn what other comments left under the same keys.

    Entry i is left by comment `rows[i]`, and no comment leaves a key twice. `amounts`, of shape
    (entries, columns), is what it adds there; the default is a count of one. The scope says
    who is seen: the thread's other comments, only its earlier ones, the blog's other comments, or
    the blog's labelled ones, which give the two columns spam and real.
    """

    scope: Literal["thread", "earlier", "blog", "labelled"]
    rows: Ints
    keys: Ints
    amounts: Ints | None = None

    @property
    def left(self) -> Ints:
        """The amounts, with the default spelled out."""
        return (
            np.ones((len(self.rows), 1), dtype=np.int64) if self.amounts is None else self.amounts
        )


@dataclass(slots=True)
class Facts:
    """What the signals have found out about a batch, by name.

    `values` and `notes` have an item for each comment. `seen` has one row for each entry of the
    mark of the same name, and is filled in before the signals compare.
    """

    size: int
    values: dict[str, Floats] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict)
    marks: dict[str, Mark] = field(default_factory=dict)
    seen: dict[str, Floats] = field(default_factory=dict)
    details: dict[str, Floats] = field(default_factory=dict)
    """Arrays of any other shape that a signal keeps between measuring and comparing."""

    def put(self, **values: Floats | Ints | Bools | list[bool] | list[int] | list[float]) -> None:
        for name, value in values.items():
            self.values[name] = np.asarray(value, dtype=np.float64)


@dataclass(frozen=True, slots=True)
class Signal:
    """`measure` looks at each comment and its post; `compare` at what other comments left.

    `holds` names a value that, where it is set, has the comment held at least: however well the
    text fits the post, a person should see it.
    """

    name: str
    cues: tuple[Cue, ...]
    measure: "Callable[[Subject, Facts], None] | None" = None
    compare: Callable[[Facts], None] | None = None
    holds: str | None = None
