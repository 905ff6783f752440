"""Private: files in, files out."""

from offtopic.formats.reader import read_records, read_threads
from offtopic.formats.source import ReadOptions, Record

__all__ = ["ReadOptions", "Record", "read_records", "read_threads"]
