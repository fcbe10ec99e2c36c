"""Inputs on this machine: files, folders, globs and pipes."""

import glob
import hashlib
import io
import os
import re
import sys
from collections.abc import Hashable, Iterator
from pathlib import Path
from stat import S_ISREG

from flowray._formats.source import Source
from flowray._network.errors import FlowrayError

_DESCRIPTOR = re.compile(r"-|/dev/stdin|/(dev|proc/\w+)/fd/\d+")
_ESCAPED_BYTE = re.compile(r"\\x([89a-f][0-9a-f])")


def local_sources(location: str) -> Iterator[Source]:
    path = path_of(location)
    if location == "-":
        yield _stream("-", sys.stdin.buffer.read())
    elif path.is_dir():
        yield from (_file(found, True) for found in _files_under(path))
    elif names_a_stream(location):
        yield _stream(_as_text(location), path.read_bytes())
    elif path.is_file():
        path.open("rb").close()
        yield _file(path, False)
    elif matches := [Path(match) for match in glob.glob(str(path), recursive=True)]:  # noqa: PTH207
        for match in matches:
            files = _files_under(match) if match.is_dir() else [match]
            yield from (_file(found, True) for found in files if found.is_file())
    else:
        raise FlowrayError(f"{location}: no such file or folder")


def names_a_stream(name: str) -> bool:
    """Whether `name` is standard input or a pipe, which can be read only once."""
    path = path_of(name)
    is_special = path.exists() and not (path.is_file() or path.is_dir())
    return is_special or bool(_DESCRIPTOR.fullmatch(name))


def name_of(path: Path) -> str:
    return _as_text(path.parent.resolve() / path.name)


def _as_text(path: Path | str) -> str:
    return os.fsencode(path).decode(errors="backslashreplace")


def path_of(name: str) -> Path:
    r"""The path behind a name, in which a byte that is not UTF-8 may be spelled as in `\xe9`."""
    path = Path(name).expanduser()
    unescaped = Path(_ESCAPED_BYTE.sub(lambda byte: chr(0xDC00 + int(byte[1], 16)), str(path)))
    return unescaped if unescaped != path and not path.exists() else path


def identity_of(path: Path) -> Hashable:
    """What all names of a file have in common, links included; None if there is no such file."""
    try:
        stat = path.stat()
    except OSError:
        return None
    if not S_ISREG(stat.st_mode):
        return None
    # Some mounted file systems give no inodes, or reuse them, so the rest must agree too.
    return stat.st_dev, stat.st_ino or path.resolve(), stat.st_size, stat.st_ctime_ns


def _files_under(folder: Path) -> Iterator[Path]:
    def fail(error: OSError) -> None:
        raise error

    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (Path(parent, name) for name in names if not name.startswith("."))
        yield from (path for path in paths if path.is_file())


def _file(path: Path, found: bool) -> Source:
    stat = path.stat()
    stamp = f"{stat.st_mtime_ns}-{stat.st_ctime_ns}"
    return Source(
        name_of(path), stat.st_size, stamp, lambda: path.open("rb"), found, identity_of(path)
    )


def _stream(name: str, content: bytes) -> Source:
    stamp = hashlib.sha256(content).hexdigest()
    return Source(name, len(content), stamp, lambda: io.BytesIO(content), is_stream=True)
