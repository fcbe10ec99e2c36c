"""Faults of the disk or the network. They are retried, and never taken for a file's content."""

import io
import time
from collections.abc import Callable
from typing import IO, TYPE_CHECKING, TypeVar

from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

PAUSES = (0.2, 1.0, 4.0)  # seconds, between tries
_T = TypeVar("_T")


class ReadError(FlowrayError):
    """The bytes of an input could not be had. This says nothing about what they hold."""


class RefusedError(ReadError):
    """The input is missing or forbidden, so another try would not help."""


def in_a_few_tries(
    action: Callable[[], _T],
    is_lasting: Callable[[Exception], bool],
    explained: Callable[[Exception], FlowrayError],
) -> _T:
    """What `action` returns, in the first try that works. A lasting fault gets no further try."""
    pauses = iter(PAUSES)
    while True:
        try:
            return action()
        except FlowrayError:
            raise
        except Exception as error:  # each remote file system has errors of its own
            if is_lasting(error) or (pause := next(pauses, None)) is None:
                raise explained(error) from None
            time.sleep(pause)


def reason_of(error: Exception) -> str:
    """One line, without secrets."""
    reason = str(getattr(error, "strerror", None) or error).partition("\n")[0]
    return without_secrets(reason) or type(error).__name__


def retried(name: str, action: Callable[[], _T]) -> _T:
    """What `action` returns, in a few tries. Its failure becomes one line about `name`."""

    def explained(error: Exception) -> ReadError:
        kind = RefusedError if _is_refusal(error) else ReadError
        return kind(f"{without_secrets(name)}: cannot be read: {reason_of(error)}")

    return in_a_few_tries(action, _is_refusal, explained)


def _is_refusal(error: Exception) -> bool:
    return isinstance(error, FileNotFoundError | NotADirectoryError | PermissionError)


def steady(name: str, opener: Callable[[], IO[bytes]]) -> IO[bytes]:
    """The opened file, whose reads are retried and fail with nothing but a ReadError."""
    return io.BufferedReader(_Steady(name, retried(name, opener)))


class _Steady(io.RawIOBase):
    """It keeps to one handle: opened anew, the name might lead to another version of the file."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self._name, self._stream, self._position = name, stream, 0

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)

        def read() -> bytes:
            if self._stream.tell() != self._position:
                self._stream.seek(self._position)
            return self._stream.read(len(view))

        content = retried(self._name, read)
        view[: len(content)] = content
        self._position += len(content)
        return len(content)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            offset += retried(self._name, lambda: self._stream.seek(0, io.SEEK_END))
        self._position = max(0, offset + (self._position if whence == io.SEEK_CUR else 0))
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        super().close()
        self._stream.close()
