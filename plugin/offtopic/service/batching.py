"""Letting threads that arrive together share one call."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from threading import Lock
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Batcher(Generic[Item, Result]):
    """One thread at a time calls `work`, on its own item and on all that are waiting.

    A lone item never waits for company. Results and failures go to the threads that they belong to.
    """

    def __init__(self, work: Callable[[Sequence[Item]], Sequence[Result | Exception]]) -> None:
        self._work = work
        self._lock = Lock()
        self._waiting: list[tuple[Item, Future[Result], Future[bool]]] = []
        self._is_working = False

    def __call__(self, item: Item) -> Result:
        result: Future[Result] = Future()
        must_lead: Future[bool] = Future()
        with self._lock:
            self._waiting.append((item, result, must_lead))
            leads, self._is_working = not self._is_working, True
        if leads or must_lead.result():
            self._lead()
        return result.result()

    def _lead(self) -> None:
        with self._lock:
            batch, self._waiting = self._waiting, []
        outcomes: Sequence[Result | Exception]
        try:
            outcomes = self._work([item for item, _, _ in batch])
        except Exception as error:
            outcomes = [error] * len(batch)
        for (_, result, must_lead), outcome in zip(batch, outcomes, strict=True):
            if isinstance(outcome, Exception):
                result.set_exception(outcome)
            else:
                result.set_result(outcome)
            if not must_lead.done():
                must_lead.set_result(False)
        with self._lock:
            if self._waiting:
                self._waiting[0][2].set_result(True)
            else:
                self._is_working = False
