"""Keeps the connection to Ray in a child process.

When Ray loses its head or its node, its calls block, or it ends the whole process from C++. The
driver has results to save, so it only talks to this child, one request and one reply at a time.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection, Pipe

from flowray._batch.executors.actors import Letter, News, Pool, Reply, Request
from flowray._batch.executors.cluster import RayLostError, connection
from flowray._network.errors import FlowrayError

_SILENCE = 180.0  # seconds without a reply; Ray itself waits a minute for a head to come back
_LAST_WORDS, _SHUTDOWN = 3.0, 10.0  # seconds
_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import main; main()"


class Relay:
    """Stands in for the `Pool` in the child."""

    def __init__(self, address: str | None, workers: int | None) -> None:
        self._address, self._folder = address, _private_folder()
        self._line, theirs = Pipe()
        with theirs:
            self._child = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, str(theirs.fileno()), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is for the driver, which then closes in order
            )
        self._silence: float | None = None
        """How long the reply that is due has been waited for."""
        self._has_started = False
        self._letters: list[Letter] = []
        self._send((address, workers, self._folder))

    def serve(self, request: Request) -> Reply:
        """An overdue reply comes with a later call. Until then there is no room for orders."""
        self._letters += request.letters
        if self._silence is None:
            self._send(request._replace(letters=self._letters))
            self._letters = []
        return self._receive(request.seconds + 0.2) or Reply([], 0)

    def close(self) -> list[News]:
        news: list[News] = []
        try:
            with suppress(FlowrayError, subprocess.TimeoutExpired):
                patience = _LAST_WORDS if self._has_started else 0.0
                if self._silence is not None and (overdue := self._receive(patience)):
                    news += overdue.news
                if self._silence is None:
                    self._send(None)
                    if reply := self._receive(_LAST_WORDS):
                        news += reply.news
                        self._child.wait(_SHUTDOWN)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)  # with what is left of an embedded Ray
            self._child.wait()
            self._line.close()
            shutil.rmtree(self._folder, ignore_errors=True)
        return news

    def _send(self, message: object) -> None:
        self._silence = 0.0
        with suppress(OSError):  # the missing reply will tell
            self._line.send(message)

    def _receive(self, seconds: float) -> Reply | None:
        try:
            reply: Reply | FlowrayError | None = (
                self._line.recv() if self._line.poll(seconds) else None
            )
        except (EOFError, OSError):
            raise RayLostError.at(self._address, "its head or this node is gone") from None
        if isinstance(reply, FlowrayError):
            raise reply
        self._has_started |= reply is not None
        # Waits are added up, since a clock would also count the time that the driver was suspended.
        self._silence = None if reply else (self._silence or 0.0) + seconds
        if (self._silence or 0.0) > _SILENCE:
            raise RayLostError.at(self._address, f"it has not answered for {_SILENCE:.0f} s")
        return reply


def _private_folder() -> str:
    """For an embedded Ray's logs and sockets. A socket's path must be short."""
    parent = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    parent = os.path.abspath(parent)  # noqa: PTH100 - resolving links could make it longer
    try:
        usable = len(os.fsencode(parent)) <= 20 and os.access(parent, os.W_OK)
        return tempfile.mkdtemp(prefix="flowray-", dir=parent if usable else "/tmp")
    except OSError as error:
        raise FlowrayError(f"could not start Ray: {error}; set TMPDIR to a short path") from None


def main() -> None:
    """The child. It also ends, and tidies up, when the driver is killed."""
    line = Connection(int(sys.argv[1]))
    os.set_inheritable(line.fileno(), False)
    address, workers, folder = line.recv()
    with ExitStack() as stack:
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        try:
            ray = stack.enter_context(connection(address, workers, folder))
            _serve(line, Pool(ray, address, workers))
        except Exception as error:  # told before Ray shuts down, which may hang
            line.send(_explained(error, address))


def _serve(line: Connection, pool: Pool) -> None:
    line.send(Reply([], 0))
    while (request := line.recv()) is not None:
        line.send(pool.serve(request))
    line.send(Reply(pool.close(), 0))


def _explained(error: Exception, address: str | None) -> FlowrayError:
    if isinstance(error, FlowrayError):
        return error
    return RayLostError.at(address, f"{type(error).__name__}: {error}".partition("\n")[0])
