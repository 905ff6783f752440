"""A transport for requests that connects only to vetted addresses and obeys one deadline.

The socket is opened to the very address that was checked, so a name that resolves differently
a second time gains nothing. Every read and write gets only the time that is left, so a slow drip
ends on time, in the headers as in the body.
"""

import http.client
import io
import socket
import ssl
import time
from dataclasses import dataclass
from typing import Any

from requests import PreparedRequest, Response
from requests.adapters import HTTPAdapter
from urllib3 import HTTPConnectionPool, HTTPSConnectionPool
from urllib3.connection import HTTPConnection, HTTPSConnection

from offtopic.fetch.results import FetchError

_WRITE_SIZE = 16_384  # one TLS record


class Deadline:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def left(self) -> float:
        """Seconds left. Raises `TimeoutError` if there are none."""
        if (left := self._end - time.monotonic()) <= 0:
            raise TimeoutError
        return left


@dataclass(frozen=True)
class Route:
    """Where one request may connect, until when, and how many bytes it may receive."""

    host: str
    port: int
    addresses: list[str]
    tls: ssl.SSLContext | None
    deadline: Deadline
    max_received: int

    def connect(self) -> socket.socket:
        for tried, address in enumerate(self.addresses[:-1]):
            try:
                return self._connect_to(address, share=len(self.addresses) - tried)
            except OSError:
                continue
        return self._connect_to(self.addresses[-1], share=1)

    def _connect_to(self, address: str, share: int) -> socket.socket:
        connection = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET)
        try:
            connection.settimeout(self.deadline.left() / share)
            connection.connect((address, self.port))
            connection.settimeout(self.deadline.left())  # for the TLS handshake as a whole
        except OSError:
            connection.close()
            raise
        return connection


class _MeteredReader(io.RawIOBase):
    """Counts bytes as they arrive, since framing and compression can yield nothing for ever."""

    def __init__(self, stream: io.RawIOBase, connection: socket.socket, route: Route) -> None:
        self._stream = stream
        self._connection = connection
        self._route = route
        self._received = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._connection.settimeout(self._route.deadline.left())
        count = self._stream.readinto(buffer) or 0
        self._received += count
        if self._received > self._route.max_received:
            raise FetchError("unreadable", f"the server sent over {self._route.max_received} bytes")
        return count

    def close(self) -> None:
        self._stream.close()
        super().close()


class _Connection(HTTPConnection):
    def __init__(self, *arguments: Any, route: Route, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._route = route
        self.response_class = self._metered_response  # type: ignore[assignment]

    def _new_conn(self) -> socket.socket:
        return self._route.connect()

    def send(self, data: Any) -> None:
        if self.sock is None:
            self.connect()
        assert self.sock is not None
        for offset in range(0, len(data), _WRITE_SIZE):
            self.sock.settimeout(self._route.deadline.left())
            self.sock.sendall(data[offset : offset + _WRITE_SIZE])

    def _metered_response(self, sock: socket.socket, method: str) -> http.client.HTTPResponse:
        response = http.client.HTTPResponse(sock, method=method)
        response.fp = io.BufferedReader(_MeteredReader(response.fp.detach(), sock, self._route))
        return response


class _SecureConnection(_Connection, HTTPSConnection):
    pass


class RouteAdapter(HTTPAdapter):
    """Sends one request. With no session, there are no proxies, .netrc, cookies or redirects."""

    def __init__(self, route: Route) -> None:
        super().__init__()
        self._pool: HTTPConnectionPool
        if route.tls:
            self._pool = HTTPSConnectionPool(
                route.host, route.port, route=route, ssl_context=route.tls
            )
            self._pool.ConnectionCls = _SecureConnection
        else:
            self._pool = HTTPConnectionPool(route.host, route.port, route=route)
            self._pool.ConnectionCls = _Connection

    def get_connection_with_tls_context(self, *_: Any, **__: Any) -> HTTPConnectionPool:
        return self._pool

    def cert_verify(self, *_: Any, **__: Any) -> None:
        """The route's context verifies; requests would load its certificates again each time."""

    def build_response(self, req: PreparedRequest, resp: Any) -> Response:
        """Leaves cookies unparsed."""
        response = Response()
        response.status_code, response.raw = resp.status, resp
        response.headers.update(resp.headers)
        return response

    def close(self) -> None:
        self._pool.close()
