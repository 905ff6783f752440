"""Rate limits, within one process."""

import math
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock

_MOST_TRACKED = 50_000


class RateLimit:
    """Each name has a minute's allowance, which refills steadily."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._cost = 60 / per_minute
        self._clock = clock
        self._full_at: OrderedDict[Hashable, float] = OrderedDict()
        self._lock = Lock()

    def wait(self, name: Hashable) -> int:
        """Whole seconds until the name has any allowance; 0 if it has now."""
        owed = self._full_at.get(name, -math.inf) - self._clock()
        return math.ceil(max(0.0, owed + self._cost - 60 - 1e-6))

    def spend(self, name: Hashable) -> int:
        """Takes one from the allowance if it can. Returns `wait` as it was."""
        with self._lock:
            if not (seconds := self.wait(name)):
                start = max(self._full_at.pop(name, -math.inf), self._clock())
                self._full_at[name] = start + self._cost
                if len(self._full_at) > _MOST_TRACKED:
                    self._full_at.popitem(last=False)
            return seconds
