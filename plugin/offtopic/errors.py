"""The one family of exceptions."""

from collections.abc import Callable


class OfftopicError(Exception):
    """A failure whose message is meant for the user."""


class InputError(OfftopicError):
    """Input that can't be read. The message starts with the place: file, line and field."""


OnError = Callable[[InputError], None]
"""Told of each record that is skipped, so that reading can go on."""


def raise_error(error: InputError) -> None:
    """The `OnError` that stops at the first bad record."""
    raise error
