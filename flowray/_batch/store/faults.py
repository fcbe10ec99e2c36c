"""Faults of the storage under a run folder: which are tried again, and how they are told."""

import errno
import time
from collections.abc import Callable
from typing import TypeVar

from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError

PAUSES = (0.2, 1.0, 4.0)  # seconds before each further try
_LASTING = {
    *(errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EXDEV),
    *(errno.EEXIST, errno.ENOTDIR, errno.EISDIR, errno.ELOOP, errno.ENAMETOOLONG),
}
_T = TypeVar("_T")


class StorageError(FlowrayError):
    """The storage failed. That says nothing about what the file holds, or whether it is there."""


def retried(action: Callable[[], _T], place: str, verb: str) -> _T:
    """What `action` returns, in the first of a few tries that works."""
    pauses = iter(PAUSES)
    while True:
        try:
            return action()
        except FlowrayError:
            raise
        except Exception as error:  # each remote file system has errors of its own
            pause = next(pauses, None)
            if pause is None or _is_lasting(error):
                reason = getattr(error, "strerror", None) or str(error) or type(error).__name__
                raise StorageError(
                    f"{place}: cannot {verb}: {without_secrets(reason).splitlines()[0]}; "
                    "once that is mended, the same command resumes"
                ) from None
            time.sleep(pause)


def _is_lasting(error: Exception) -> bool:
    return isinstance(error, PermissionError) or getattr(error, "errno", None) in _LASTING
