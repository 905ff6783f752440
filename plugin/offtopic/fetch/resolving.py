"""Host names to addresses, within a time limit."""

import socket
import threading
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from ipaddress import ip_address

from offtopic.fetch.results import FetchError
from offtopic.fetch.settings import Resolver

# A look-up can't be cancelled, only abandoned, so a slow name server could pile up threads.
_LOOKUPS = threading.BoundedSemaphore(256)


def system_resolver(host: str) -> list[str]:
    return [str(entry[4][0]) for entry in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


@dataclass(frozen=True)
class FixedHosts:
    """A resolver with (pattern, address) pairs such as `*.corp.example`; the first match wins.

    Other names go to the system.
    """

    entries: tuple[tuple[str, str], ...]

    def __call__(self, host: str) -> list[str]:
        for pattern, address in self.entries:
            if fnmatchcase(host.rstrip("."), pattern):
                return [address]
        return system_resolver(host)


def resolve(host: str, resolver: Resolver | None, seconds: float) -> list[str]:
    """The host's distinct addresses, at least one. Raises `TimeoutError` after `seconds`."""
    with suppress(ValueError):
        return [str(ip_address(host))]
    answer: Future[Sequence[str]] = Future()

    def look_up() -> None:
        try:
            answer.set_result((resolver or system_resolver)(host))
        except (OSError, ValueError):
            answer.set_result(())
        except Exception as error:
            answer.set_exception(error)
        finally:
            _LOOKUPS.release()

    if not _LOOKUPS.acquire(blocking=False):
        raise FetchError("throttled", "too many name look-ups are waiting for an answer")
    threading.Thread(target=look_up, daemon=True).start()
    if addresses := answer.result(seconds):
        return list(dict.fromkeys(addresses))
    raise FetchError("unreachable", f"no address was found for {host}")
