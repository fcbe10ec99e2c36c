"""The note of a run that holds a folder, and whether that run may still be alive."""

import json
import os
import socket
import sys
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

_RELEASED_LEASE = 90.0  # seconds, for notes in the first release's form


@dataclass(frozen=True)
class Holder:
    host: str
    pid: int
    expires: float
    processes: str | None = None
    """Names the kernel and the namespace in which `pid` means this process."""
    flock: str | None = None
    """Names the kernel and the file whose flock the process holds."""

    @classmethod
    def me(cls, seconds: float, flock: str | None) -> "Holder":
        return cls(socket.gethostname(), os.getpid(), time.time() + seconds, _processes(), flock)

    @classmethod
    def decoded(cls, content: bytes | None) -> "Holder | None":
        """None for anything that is no note."""
        try:
            note = json.loads(content or b"")
            expires = note["expires"] if "expires" in note else note["time"] + _RELEASED_LEASE
            marks = note.get("processes"), note.get("flock")
            return cls(str(note["host"]), int(note["pid"]), float(expires), *marks)
        except (ValueError, TypeError, KeyError, OverflowError):
            return None

    def encoded(self) -> bytes:
        return json.dumps(asdict(self)).encode()

    def may_live(self, free_flock: str | None) -> bool:
        """A host's name proves nothing, as containers share names but not process ids."""
        if time.time() > self.expires or (self.flock and self.flock == free_flock):
            return False
        return not (self.processes and self.processes == _processes()) or _exists(self.pid)


def flock_name(descriptor: int) -> str | None:
    kernel, file = _kernel(), os.fstat(descriptor)
    return kernel and f"{kernel} {file.st_dev} {file.st_ino}"


def _kernel() -> str | None:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return socket.gethostname() if sys.platform == "darwin" else None


def _processes() -> str | None:
    kernel = _kernel()
    try:
        return kernel and f"{kernel} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        return kernel if sys.platform == "darwin" else None  # which has no namespaces


def _exists(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    with suppress(OSError, ValueError):  # a killed process lingers until its parent asks for it
        if int(Path("/proc/self").readlink().name) == os.getpid():
            return not Path(f"/proc/{pid}/stat").read_bytes().rpartition(b") ")[2].startswith(b"Z")
    return True
