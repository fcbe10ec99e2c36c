"""An S3 server of the tests' own, behind a proxy that makes the faults a test asks for."""

import http.client
import logging
import math
import re
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pytest


@dataclass
class Fault:
    request: str
    how: object
    times: float
    after: int
    hits: int = 0


class Proxy(ThreadingHTTPServer):
    """`requests` lists all it has seen, as in "GET /bucket/a.graph bytes=0-99"."""

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), Relay)
        self.upstream, self.url = upstream, f"http://127.0.0.1:{self.server_port}"
        self.faults, self.requests = [], []

    def fail(self, request, how=503, times=math.inf, after=0):
        """Returns a fault of the requests that match a pattern, but for the first `after`.

        `how` is an HTTP status; "cut", which sends half of the reply; "lost", which does the
        request and answers 503; or a function, which the request waits for.
        """
        self.faults.append(Fault(request, how, times, after))
        return self.faults[-1]

    def mend(self):
        self.faults.clear()

    def fault_of(self, request):
        self.requests.append(request)
        for fault in list(self.faults):
            if fault.hits < fault.times and re.search(fault.request, request):
                fault.after -= 1
                if fault.after < 0:
                    fault.hits += 1
                    return fault.how
        return None

    def handle_error(self, request, client_address):
        """A client that hangs up is no news."""


class Relay(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = f"{self.command} {unquote(self.path)} {self.headers.get('Range', '')}"
        how = self.server.fault_of(request.strip())
        if isinstance(how, int):
            return self.refuse(how)
        if callable(how):
            how()
        upstream = http.client.HTTPConnection(*self.server.upstream)
        headers = {name: value for name, value in self.headers.items() if name != "Expect"}
        upstream.request(self.command, self.path, body, headers)
        with upstream.getresponse() as reply:
            content = reply.read()
        upstream.close()
        if how == "lost":
            return self.refuse(503)
        sent = content[: len(content) // 2] if how == "cut" else content
        return self.answer(reply.status, dict(reply.getheaders()), sent, len(content))

    def refuse(self, status):
        code = {403: "AccessDenied", 501: "NotImplemented"}.get(status, "ServiceUnavailable")
        content = f"<Error><Code>{code}</Code><Message>{code}</Message></Error>".encode()
        self.answer(status, {}, content, len(content))

    def answer(self, status, headers, content, length):
        self.send_response_only(status)
        for name, value in ({"Content-Length": length} | headers | {"Connection": "close"}).items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = relay  # noqa: N815

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def _moto():
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield server.get_host_and_port()
    server.stop()


@pytest.fixture
def proxy(_moto):
    """What flowray takes for S3, in a test that also uses `s3`."""
    with Proxy(_moto) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def s3(proxy, monkeypatch):
    """A file system with an empty "bucket". It goes past the proxy, so it meets no faults."""
    import fsspec

    for name, value in {
        "ENDPOINT_URL": proxy.url,
        "ACCESS_KEY_ID": "test",
        "SECRET_ACCESS_KEY": "test",
        "DEFAULT_REGION": "us-east-1",
        "EC2_METADATA_DISABLED": "true",
        "MAX_ATTEMPTS": "1",  # botocore's own retries take many seconds, and would hide ours
    }.items():
        monkeypatch.setenv(f"AWS_{name}", value)
    for name in ("NO_PROXY", "no_proxy"):
        monkeypatch.setenv(name, "127.0.0.1")
    fsspec.get_filesystem_class("s3").clear_instance_cache()
    direct = "http://{}:{}".format(*proxy.upstream)
    store = fsspec.filesystem("s3", use_listings_cache=False, endpoint_url=direct)
    store.mkdirs("bucket", exist_ok=True)
    yield store
    store.rm("bucket", recursive=True)
