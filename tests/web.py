"""A web server on loopback, which makes the faults that a test asks for."""

import base64
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

LOGIN = "Basic " + base64.b64encode(b"me:hunter2").decode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        web = self.server
        web.requests.append(self.command)
        path = re.sub("^http://[^/]*", "", self.path)  # as a proxy, it answers for any host
        content = web.files.get(path, web.files.get(path.partition("?")[0]))
        fault = web.faults.pop(0) if web.faults and self.command == "GET" else None
        if content is None:
            fault = 404
        elif web.is_private and self.headers["Authorization"] != LOGIN:
            fault = 401
        elif self.command == "HEAD" and not web.answers_head:
            fault = 403
        if isinstance(fault, int):
            return self.send_error(fault)
        self.send_response(200)
        if fault != "cut unannounced":
            self.send_header("Content-Length", len(content))
        for name, value in web.headers.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content[: len(content) // 2] if fault else content)
        return None

    do_HEAD = do_GET  # noqa: N815

    def do_CONNECT(self):
        self.server.requests.append(f"CONNECT {self.path}")
        self.send_error(403)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """`faults` are for the next GETs: a status, "cut" or "cut unannounced"."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as web:
        web.files, web.faults, web.requests = {}, [], []
        web.headers = {"Last-Modified": "Mon, 01 Jan 2024 00:00:00 GMT"}
        web.is_private, web.answers_head = False, True
        web.host = f"127.0.0.1:{web.server_port}"
        web.url = f"http://{web.host}"
        threading.Thread(target=web.serve_forever, args=(0.01,), daemon=True).start()
        yield web
        web.shutdown()
