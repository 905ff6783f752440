"""Finds the format of each input by its content, and reads it."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

from offtopic.errors import InputError, OnError, raise_error
from offtopic.formats.decoding import OnWarning, ignore_warning, marked_encoding
from offtopic.formats.source import Reading, ReadOptions, Record, Source
from offtopic.formats.streams import BLOCK, decompress, display_name, open_blocks, peek
from offtopic.threads import Thread

FORMATS = ("thread_file",)
_DEFAULTS = ReadOptions()


def read_records(
    paths: Iterable[str | Path],
    on_error: OnError = raise_error,
    *,
    options: ReadOptions = _DEFAULTS,
    on_warning: OnWarning = ignore_warning,
) -> Iterator[Record]:
    """The records of files and folders, in order, for the caller to parse."""
    reading = Reading(options, on_error, on_warning)
    for path in paths:
        name = display_name(path)
        try:
            with open_blocks(path) as stored:
                start, blocks = peek(decompress(stored, name), BLOCK)
                head = start.decode(marked_encoding(start) or "utf-8", "replace").lstrip("\ufeff")
                module = import_module(f"offtopic.formats.{FORMATS[0]}")
                yield from module.records(Source(name, blocks, head, reading))
        except InputError as error:
            on_error(error)


def read_threads(
    paths: Iterable[str | Path],
    on_error: OnError = raise_error,
    *,
    options: ReadOptions = _DEFAULTS,
    on_warning: OnWarning = ignore_warning,
) -> Iterator[Thread]:
    """The threads of files and folders, in order; "-" is standard input. Each record that can't
    be read goes to `on_error`, and reading goes on if that returns."""
    for record in read_records(paths, on_error, options=options, on_warning=on_warning):
        try:
            thread = record.parse()
        except InputError as error:
            on_error(error)
        else:
            if thread.comments or not record.is_page:
                yield thread
