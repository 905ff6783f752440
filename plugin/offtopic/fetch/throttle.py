"""Keeping the fetcher from being used to flood someone else's server."""

import threading
import time
from collections import Counter, deque
from collections.abc import Callable

from offtopic.fetch.results import FetchError


class Throttle:
    """Allows each host `limit` requests in any `window` seconds. Thread-safe."""

    def __init__(
        self, limit: int, window: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._limit = limit
        self._window = window
        self._clock = clock
        self._recent: deque[tuple[float, str]] = deque()
        self._counts: Counter[str] = Counter()
        self._lock = threading.Lock()

    def admit(self, host: str) -> None:
        """Counts one request, or raises `FetchError` if the host has had its share."""
        with self._lock:
            now = self._clock()
            while self._recent and self._recent[0][0] <= now - self._window:
                _, old = self._recent.popleft()
                self._counts[old] -= 1
                if not self._counts[old]:
                    del self._counts[old]
            if self._counts[host] >= self._limit:
                reason = f"{host} has had {self._limit} requests in {self._window:g} s"
                raise FetchError("throttled", reason)
            self._counts[host] += 1
            self._recent.append((now, host))
