"""A folder, here or behind a URL, whose files appear whole or not at all."""

import errno
import os
import re
import shutil
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from flowray._batch.store.faults import retried
from flowray._formats.sources import filesystem, is_url
from flowray._formats.urls import local_part, without_secrets
from flowray._network.errors import FlowrayError

PRIVATE = ".flowray"  # apart from the Parquet files, where a stray one would break a scan
_SCRATCH = re.compile(r"[0-9a-f]{32}-\w+\.scratch")
_ONE_REQUEST = 100 * 2**20  # s3fs sends more bytes than this in pieces, which take no condition


class Folder(ABC):
    """Retries passing faults, and changes nothing once its `claim` is gone."""

    location: str

    def __init__(self) -> None:
        self.token = os.urandom(16).hex()
        """Marks the private files of this run."""
        self.claim: str | None = None
        """The file that stands for the run's lease. A run that takes over deletes it first."""
        self.is_lost = False

    def names(self, folder: str) -> list[str]:
        return retried(lambda: sorted(self._names(folder)), self._place(folder), "list")

    def read(self, name: str) -> bytes | None:
        """The content, or None only if the storage says that there is no such file."""
        return retried(lambda: self._read(name), self._place(name), "read")

    def write(self, name: str, content: bytes) -> None:
        retried(lambda: self._write(name, content), self._place(name), "write")

    def remove(self, name: str) -> None:
        retried(lambda: self._remove(name), self._place(name), "delete")

    def fence(self) -> None:
        """Raises if the run has lost its lease. It asks the storage, so no clock can mislead it."""
        claim = self.claim
        if self.is_lost or (claim and self.read(claim) is None):
            self.is_lost = True
            raise FlowrayError(
                f"{self.location}: this run lost its lease, as when another takes over from a "
                "suspended one, and writes nothing more; the same command resumes"
            )

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as scratch:
            yield Path(scratch)

    @abstractmethod
    def adopt(self, file: Path, name: str) -> None:
        """Move a file from the scratch space to its place."""

    @abstractmethod
    def sweep(self) -> None:
        """Delete the scratch space of earlier runs."""

    @abstractmethod
    def _names(self, folder: str) -> list[str]: ...

    @abstractmethod
    def _read(self, name: str) -> bytes | None: ...

    @abstractmethod
    def _write(self, name: str, content: bytes) -> None: ...

    @abstractmethod
    def _remove(self, name: str) -> None: ...

    def _place(self, name: str) -> str:
        return f"{self.location}/{name}"


class LocalFolder(Folder):
    def __init__(self, location: str) -> None:
        super().__init__()
        self.path = Path(location).expanduser().resolve()
        self.location = str(self.path)
        if self.location.encode(errors="replace").decode() != self.location:
            raise FlowrayError(f"{location!r}: the name of a run folder must be UTF-8")

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        self.fence()
        private = self.path / PRIVATE
        private.mkdir(exist_ok=True)
        try:
            with tempfile.TemporaryDirectory(".scratch", f"{self.token}-", private) as scratch:
                yield Path(scratch)
        except Exception:
            self.fence()  # the true cause, if a run that took over has swept the files away
            raise

    def adopt(self, file: Path, name: str) -> None:
        """Not retried: after a failed fsync the bytes may be gone, though a second one succeeds.

        A run that takes over after the fence sweeps `file` away, so a late move fails.
        """
        target = self._own(name)
        _sync(file)
        self.fence()
        target.parent.mkdir(exist_ok=True)
        file.replace(target)
        _sync(target.parent)

    def sweep(self) -> None:
        for name in filter(_SCRATCH.fullmatch, self.names(PRIVATE)):
            if not name.startswith(self.token):
                self.fence()
                shutil.rmtree(self.path / PRIVATE / name, ignore_errors=True)

    def _names(self, folder: str) -> list[str]:
        with suppress(FileNotFoundError, NotADirectoryError):
            return os.listdir(self.path / folder)  # noqa: PTH208
        return []

    def _read(self, name: str) -> bytes | None:
        with suppress(FileNotFoundError, NotADirectoryError):
            return (self.path / name).read_bytes()
        return None

    def _write(self, name: str, content: bytes) -> None:
        with self.scratch() as scratch:
            (scratch / "new").write_bytes(content)
            self.adopt(scratch / "new", name)

    def _remove(self, name: str) -> None:
        target = self._own(name)
        self.fence()
        target.unlink(missing_ok=True)

    def _own(self, name: str) -> Path:
        path = self.path / name
        if path.is_symlink():
            raise FlowrayError(
                f"{path} is a link, which flowray did not make; move it away, or put a copy of "
                "its file there"
            )
        return path


class RemoteFolder(Folder):
    """Object stores replace a file in one step by themselves."""

    def __init__(self, location: str) -> None:
        super().__init__()
        self._fs, root = retried(lambda: filesystem(location), without_secrets(location), "open")
        self._root = root.rstrip("/")
        name = str(self._fs.unstrip_protocol(self._root))  # which leaves out a host
        has_host = "host" in self._fs.storage_options
        self.location = without_secrets(location if has_host else name).rstrip("/")
        if without_secrets(name) != name and not name.startswith("http"):
            raise FlowrayError(  # or else the secret would become part of the files' names
                f"{self.location}: this URL takes no password or signature; give credentials "
                "in the environment"
            )
        self._takes_conditions = "s3" in self._fs.protocol

    def adopt(self, file: Path, name: str) -> None:
        send = partial(self._fs.put_file, str(file), f"{self._root}/{name}")
        retried(lambda: self._put(send, name, file.stat().st_size), self._place(name), "write")

    def sweep(self) -> None:
        """Scratch files are local, and not in the folder."""

    def _names(self, folder: str) -> list[str]:
        with suppress(FileNotFoundError):
            paths = self._fs.ls(f"{self._root}/{folder}".rstrip("/"), detail=False)
            return [path.rstrip("/").rpartition("/")[2] for path in paths]
        return []

    def _read(self, name: str) -> bytes | None:
        with suppress(FileNotFoundError):
            return bytes(self._fs.cat_file(f"{self._root}/{name}"))
        return None

    def _write(self, name: str, content: bytes) -> None:
        self._put(partial(self._fs.pipe_file, f"{self._root}/{name}", content), name, len(content))

    def _remove(self, name: str) -> None:
        self.fence()
        with suppress(FileNotFoundError):
            self._fs.rm_file(f"{self._root}/{name}")

    def _put(self, send: Callable[..., object], name: str, size: int) -> None:
        """The condition is taken before the fence, so a write that is held up after the fence
        fails if a later run has replaced the file. Only files at the top are ever replaced."""
        path = f"{self._root}/{name}"
        is_conditional = self._takes_conditions and "/" not in name and size < _ONE_REQUEST
        condition = self._unchanged(path) if is_conditional else {}
        self.fence()
        if not self._fs.async_impl:  # the others are object stores, which have no folders
            self._fs.makedirs(path.rpartition("/")[0], exist_ok=True)
        try:
            send(**condition)
        except OSError as error:
            if error.errno == errno.ENOSYS:  # a 501, from a store that has no conditional writes
                self._takes_conditions = False
            raise

    def _unchanged(self, path: str) -> dict[str, str]:
        with suppress(FileNotFoundError, KeyError):
            return {"IfMatch": self._fs.info(path)["ETag"].strip('"')}
        return {"IfNoneMatch": "*"}


def folder_at(location: str) -> Folder:
    location = local_part(location)
    return RemoteFolder(location) if is_url(location) else LocalFolder(location)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
