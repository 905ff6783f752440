"""Verdicts as text: a table for people, JSON Lines for programs, CSV for spreadsheets.

Each format renders a batch by itself, so batches can be rendered anywhere and joined.
"""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from pydantic_core import to_json

from offtopic.text.display import shorten, spreadsheet_cell
from offtopic.verdicts import Verdict

_TABLE_ROW = "{:<14} {:<14} {:<6} {:>5} {:>12} {:>9} {:>12} {:>9}  {}\n"
_COLUMNS = (
    "post_id,comment_id,action,score,comment_post,page_post,comment_page,threshold,reasons,links"
)


@dataclass(frozen=True, slots=True)
class OutputFormat:
    header: str
    render: Callable[[Sequence[Verdict]], str]


def _jsonl(verdicts: Sequence[Verdict]) -> str:
    # ASCII, so that no control or line separator in a comment reaches a terminal as itself.
    lines = [to_json(verdict.to_dict(), ensure_ascii=True) + b"\n" for verdict in verdicts]
    return b"".join(lines).decode().replace("\x7f", "\\u007f")


def _csv(verdicts: Sequence[Verdict]) -> str:
    return csv_rows(
        (
            verdict.post_id,
            verdict.comment_id,
            verdict.action,
            verdict.score,
            *_numbers(verdict),
            " | ".join(f"{why.signal} {why.weight:+}: {why.detail}" for why in verdict.reasons),
            " | ".join(f"{link.url} {link.weight}" for link in verdict.links),
        )
        for verdict in verdicts
    )


def csv_rows(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which no text can be taken for a formula."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [spreadsheet_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def _table(verdicts: Sequence[Verdict]) -> str:
    return "".join(
        _TABLE_ROW.format(
            shorten(verdict.post_id, 14),
            shorten(verdict.comment_id, 14),
            verdict.action,
            f"{verdict.score:.3f}",
            *("-" if number is None else f"{number:.2f}" for number in _numbers(verdict)),
            shorten(_main_reason(verdict), 120),
        )
        for verdict in verdicts
    )


def _numbers(verdict: Verdict) -> tuple[float | None, ...]:
    between = verdict.divergence
    return between.comment_post, between.page_post, between.comment_page, verdict.threshold


def _main_reason(verdict: Verdict) -> str:
    """The strongest reason for the action that was taken."""
    direction = -1 if verdict.action == "accept" else 1
    named = [why for why in verdict.reasons if why.signal != "baseline"] or verdict.reasons
    return max(named, key=lambda why: direction * why.weight).detail


OUTPUT_FORMATS = {
    "table": OutputFormat(
        _TABLE_ROW.format(
            "post",
            "comment",
            "action",
            "score",
            "comment‖post",
            "page‖post",
            "comment‖page",
            "threshold",
            "why",
        ),
        _table,
    ),
    "jsonl": OutputFormat("", _jsonl),
    "csv": OutputFormat(_COLUMNS + "\n", _csv),
}
