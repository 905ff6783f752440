"""Reading what a form or an address holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Generic, TypeVar

from flask import request

from offtopic.errors import OfftopicError
from offtopic.text.display import shorten

PAGE_SIZE = 50
MAX_SEARCH = 200
_MOST_DIGITS = 12

Item = TypeVar("Item")


@dataclass(frozen=True)
class Paged(Generic[Item]):
    items: Sequence[Item]
    number: int
    has_more: bool

    @property
    def first(self) -> int:
        return (self.number - 1) * PAGE_SIZE + 1


def paged(find: Callable[[int, int], Sequence[Item]]) -> Paged[Item]:
    """`find` takes an offset and a limit. Nothing is counted, which would cost a whole scan."""
    number = whole("page") or 1
    items = find((number - 1) * PAGE_SIZE, PAGE_SIZE + 1)
    return Paged(items[:PAGE_SIZE], number, len(items) > PAGE_SIZE)


def text(name: str) -> str:
    return shorten(request.values.get(name, ""), MAX_SEARCH)


def whole(name: str) -> int | None:
    return as_whole(written, name) if (written := text(name)) else None


def as_whole(written: str, name: str) -> int:
    if not written.isdecimal() or len(written) > _MOST_DIGITS:
        raise OfftopicError(f"{name}: expected a whole number, got {shorten(written, 30)}")
    return int(written)


def number(name: str, per: int = 1) -> float | None:
    """With `per` 100 the field is a percentage. Decimals keep 99.5 at exactly 0.995."""
    if not (written := text(name)):
        return None
    try:
        value = Decimal(written.replace(",", "."))
        if value.is_finite() and value.adjusted() < _MOST_DIGITS:
            return float(value / per)
    except InvalidOperation:
        pass
    raise OfftopicError(f"{name}: expected a number, got {shorten(written, 30)}")
