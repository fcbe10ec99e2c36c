"""Inputs on a web server. It need not serve ranges, so a file is fetched whole, and once."""

import hashlib
import os
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.client import responses
from io import BufferedReader
from pathlib import Path
from urllib.parse import urlsplit

import requests
import urllib3

from flowray._formats.retries import RefusedError, retried
from flowray._formats.source import Source
from flowray._formats.urls import canonical

_SILENCE = 60  # seconds without a byte. A download as a whole may take any time.
_PASSING = {408, 425, 429, *range(500, 600)} - {HTTPStatus.NOT_IMPLEMENTED}


def web_source(url: str, found: bool = False) -> Source:
    file = _WebFile(url)
    retried(file.name, file.describe)
    return Source(file.name, file.size or 0, file.stamp, file.open, found)


class _WebFile:
    def __init__(self, url: str) -> None:
        self._url, self.name = url, canonical(url)
        self.size: int | None = None
        self.stamp = ""
        self._copy: Path | None = None

    def describe(self) -> None:
        """Learn the size and the stamp, without a download if the server tells them."""
        with self._request("HEAD") as reply:
            if reply.ok:
                self.size, self.stamp = _size_of(reply), _stamp_of(reply)
        if not reply.ok:  # a signature is often good for GET alone
            with self._request("GET", Range="bytes=0-0") as reply:
                if reply.status_code == HTTPStatus.PARTIAL_CONTENT:
                    self.size, self.stamp = _size_of(reply), _stamp_of(reply)
                elif reply.status_code != HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                    self._save(reply)
        if not self.stamp:
            with self.open() as copy:
                self.stamp = hashlib.file_digest(copy, "sha256").hexdigest()

    def open(self) -> BufferedReader:
        return (self._copy or retried(self.name, self._download)).open("rb")

    def _download(self) -> Path:
        with self._request("GET") as reply:
            return self._save(reply)

    def _save(self, reply: requests.Response) -> Path:
        if not reply.ok:
            raise RefusedError(f"{self.name}: cannot be read: {_status_of(reply)}")
        descriptor, name = tempfile.mkstemp(prefix="flowray-download-")
        remove = weakref.finalize(self, Path(name).unlink, missing_ok=True)
        try:
            with os.fdopen(descriptor, "wb") as copy:
                copy.writelines(reply.raw.stream(1 << 18, decode_content=False))
                size = copy.tell()
            # Where a reply ends with its connection, only the size told before shows a cut.
            if _size_of(reply) is None and not reply.raw.chunked and size < (self.size or 0):
                raise ConnectionError("the download was cut short")
        except BaseException:
            remove()
            raise
        self._copy, self.size, self.stamp = Path(name), size, _stamp_of(reply)
        return self._copy

    @contextmanager
    def _request(self, method: str, **headers: str) -> Iterator[requests.Response]:
        """The libraries' own messages quote the URL, secrets and all, so none is passed on."""
        headers["Accept-Encoding"] = "identity"
        try:
            with requests.request(
                method, self._url, headers=headers, stream=True, timeout=_SILENCE
            ) as reply:
                if reply.status_code in _PASSING:
                    raise ConnectionError(_status_of(reply))
                yield reply
        except urllib3.exceptions.ProtocolError:
            raise ConnectionError("the download was cut short") from None
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise ConnectionError(f"the server was silent for {_SILENCE} s") from None
        except ValueError:
            raise RefusedError(f"{self.name}: is not a valid URL") from None
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            through = " through the proxy" * isinstance(error, requests.exceptions.ProxyError)
            host = urlsplit(self.name).netloc
            raise ConnectionError(f"no reply from {host}{through}: {_cause_of(error)}") from None


def _cause_of(error: BaseException) -> str:
    while earlier := error.__cause__ or error.__context__:
        error = earlier
    if isinstance(error, requests.RequestException | urllib3.exceptions.HTTPError):
        return type(error).__name__
    return str(getattr(error, "strerror", None) or error)


def _status_of(reply: requests.Response) -> str:
    return f"the server answers {reply.status_code} {responses.get(reply.status_code, '')}".strip()


def _size_of(reply: requests.Response) -> int | None:
    size = reply.headers.get("Content-Range") or reply.headers.get("Content-Length", "")
    return int(total) if (total := size.rpartition("/")[2]).isdecimal() else None


def _stamp_of(reply: requests.Response) -> str:
    """Empty if the server tells none. A file written this second may change again within it."""
    modified = reply.headers.get("Last-Modified", "")
    return reply.headers.get("ETag") or ("" if modified == reply.headers.get("Date") else modified)
