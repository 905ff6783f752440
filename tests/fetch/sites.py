"""A small web on loopback: one server, any number of host names, and no DNS query.

with Sites() as sites:
    url = sites.page("shop.example", "<p>Cheap watches</p>")
    Fetcher(sites.settings()).fetch(url)
    run("inspect", url, *sites.options)
"""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_network
from urllib.parse import urlsplit

from offtopic.fetch.resolving import FixedHosts
from offtopic.fetch.settings import FetchSettings

LOOPBACK = "127.0.0.1"


class Exchange(BaseHTTPRequestHandler):
    """What a route is given. It has `host`, `path`, `headers` and `body`, and can `reply`."""

    def do_GET(self):
        self.host = urlsplit(f"//{self.headers['Host']}").hostname
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(self)
        route = self.server.routes.get((self.host, self.path.partition("?")[0]))
        with suppress(OSError):  # the fetcher hangs up on hostile replies
            route(self) if route else self.reply("Not here", status=404)

    do_POST = do_GET

    def reply(self, body="", status=200, headers=None):
        body = body.encode() if isinstance(body, str) else body
        self.send_response(status)
        usual = {"Content-Type": "text/html", "Content-Length": len(body)}
        for name, value in (usual | (headers or {})).items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Sites(ThreadingHTTPServer):
    """`requests` holds every `Exchange`; `connections` counts even those that sent nothing."""

    request_queue_size = 64
    options = ("--allow-network", f"{LOOPBACK}/32", "--resolve", f"*={LOOPBACK}")

    def __init__(self, tls=None):
        super().__init__((LOOPBACK, 0), Exchange)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.scheme = "https" if tls else "http"
        self.routes = {}
        self.requests = []
        self.connections = 0

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def server_bind(self):
        self.socket.bind(self.server_address)  # without the base class's reverse look-up
        self.server_port = self.socket.getsockname()[1]

    def verify_request(self, *_):
        self.connections += 1
        return True

    def settings(self, **changes):
        """Settings under which every name leads here."""
        here = {
            "allow_networks": (ip_network(LOOPBACK),),
            "resolver": FixedHosts((("*", LOOPBACK),)),
        }
        return FetchSettings(**here | changes)

    def url(self, host, path="/"):
        return f"{self.scheme}://{host}:{self.server_port}{path}"

    def route(self, host, answer, path="/"):
        """Serves `answer(exchange)`. Like `page` and `redirect`, it returns the URL."""
        self.routes[host, path] = answer
        return self.url(host, path)

    def page(self, host, body, path="/", status=200, headers=None):
        return self.route(host, lambda exchange: exchange.reply(body, status, headers), path)

    def redirect(self, host, target, path="/", status=302):
        return self.page(host, "", path, status, {"Location": target})
