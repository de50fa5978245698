"""Stands between the browser and the server, and fails as a network can."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Reply:
    status: int
    headers: dict
    body: bytes


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        proxy = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        proxy.paths.append(self.path)
        reply = proxy.forward(self.command, self.path, body, self.headers)
        if self.path.endswith("/step"):
            proxy.steps.append(dict(parse_qsl(body.decode())))
            reply = proxy.meddle(reply)
        if reply:
            self.send_response_only(reply.status)
            for header in (reply.headers | {"Connection": "close"}).items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(reply.body)

    def do_POST(self):
        self.do_GET()


class Proxy(ThreadingHTTPServer):
    """`meddle` gets the reply to each step, and returns what the browser gets, or None."""

    request_queue_size = 32

    def __init__(self, address):
        super().__init__(("127.0.0.1", 0), Handler)
        self.target = urlsplit(address)
        self.address = f"http://127.0.0.1:{self.server_port}{self.target.path}"
        self.paths = []
        self.steps = []
        self.mend()

    def mend(self):
        self.meddle = lambda reply: reply

    def forward(self, method, path, body, headers):
        connection = HTTPConnection(self.target.netloc)
        plain = {name: text for name, text in headers.items() if name != "Accept-Encoding"}
        connection.request(method, path, body or None, plain)
        with connection.getresponse() as response:
            reply = Reply(response.status, dict(response.headers), response.read())
        connection.close()
        return reply


@contextmanager
def proxy_for(address):
    with Proxy(address) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.05]).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
