"""Inputs behind a URL: in object stores, on other hosts, and inside archives."""

import os
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from flowray._formats.retries import RefusedError
from flowray._formats.source import Source
from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError

_STAMPS = ("ETag", "etag", "mtime", "LastModified", "updated", "modify")
_WILDCARD = re.compile(r"[*?\[]")


def filesystem(location: str) -> tuple[Any, str]:
    """The fsspec file system of a URL, and the path in it."""
    import fsspec

    try:
        found: tuple[Any, str] = fsspec.core.url_to_fs(location, use_listings_cache=False)
    except (ImportError, ValueError) as error:
        hint = "; install flowray[s3]" if location.startswith("s3") else ""
        reason = without_secrets(str(error))
        raise FlowrayError(f"{without_secrets(location)}: {reason}{hint}") from None
    return found


def remote_sources(location: str) -> Iterator[Source]:
    fs, path = filesystem(location)
    # fsspec's names leave out the host, and what a chain of URLs goes on with.
    first, chained, rest = without_secrets(location).partition("::")
    root = first.rstrip("/").removesuffix(path.rstrip("/")).rstrip("/")
    has_host = root.partition("://")[2] and first.rstrip("/").endswith(path.rstrip("/"))
    for name, info, found in _listing(fs, path, location):
        short_name = fs.unstrip_protocol(name)
        full_name = (f"{root}/{name.lstrip('/')}" if has_host else short_name) + chained + rest
        stamp = str(next(filter(None, map(info.get, _STAMPS)), os.urandom(8).hex()))
        opener = partial(fs.open, name, "rb")
        yield Source(full_name, info.get("size") or 0, stamp, opener, found, short_name=short_name)


def members_of(archive: Source, location: str) -> Iterator[Source]:
    """The files in `archive` that `location` names, such as `zip://*.graph`."""
    import tarfile
    import zipfile

    import fsspec

    kind, _, path = location.partition("://")
    packing = {"compression": fsspec.utils.infer_compression(archive.file_name)}
    try:
        fs = fsspec.filesystem(
            kind, fo=archive.open(), skip_instance_cache=True, **packing if kind == "tar" else {}
        )
    except (zipfile.BadZipFile, tarfile.TarError):
        raise RefusedError(f"{archive.name}: is damaged, or is no {kind} archive") from None
    for name, info, found in _listing(fs, path.strip("/"), f"{location}::{archive.name}"):
        short_name, opener = f"{kind}://{name}", partial(fs.open, name, "rb")
        full_name = f"{short_name}::{archive.name}"
        yield Source(full_name, info["size"], archive.stamp, opener, found, short_name=short_name)


def web_sources(url: str) -> list[Source]:
    """The file at `url`, or those that match it among the links of the server's index pages."""
    from flowray._formats.web import web_source

    try:
        return [web_source(url)]
    except RefusedError:
        if not _WILDCARD.search(url.partition("?")[0]):
            raise
        import fsspec

        pages = fsspec.filesystem("http", client_kwargs={"trust_env": True})
        links = [link for link in pages.glob(url) if link.rpartition("/")[2][:1] not in ("", ".")]
        if not links:
            raise
    return [web_source(link, found=True) for link in links]


def _listing(fs: Any, path: str, location: str) -> Iterator[tuple[str, dict[str, Any], bool]]:
    """Each file's path and facts, and whether it was found rather than named."""
    try:
        info = fs.info(path)  # not `isfile`, which takes any fault for a no
    except FileNotFoundError:
        listing = fs.glob(path, detail=True) if _WILDCARD.search(path) else {}
        folder = _WILDCARD.split(path)[0].rpartition("/")[0]
    else:
        if info["type"] != "directory":
            yield path, info, False
            return
        listing, folder = fs.find(path, detail=True), path
    if not listing:
        raise FlowrayError(f"{without_secrets(location)}: no such file or folder")
    # As in a shell, only a pattern that spells the dot matches what is hidden.
    shows_hidden = "/." in f"/{path.removeprefix(folder)}"
    for name, info in listing.items():
        is_hidden = "/." in f"/{name.removeprefix(folder)}" and not shows_hidden
        if info["type"] == "file" and not name.endswith("/") and not is_hidden:
            yield name, info, True
