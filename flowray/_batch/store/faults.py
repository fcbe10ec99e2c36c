"""Faults of the storage under a run folder: which are tried again, and how they are told."""

import errno
from collections.abc import Callable
from typing import TypeVar

from flowray._formats.retries import in_a_few_tries, reason_of
from flowray._network.errors import FlowrayError

_LASTING = {
    *(errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EXDEV),
    *(errno.EEXIST, errno.ENOTDIR, errno.EISDIR, errno.ELOOP, errno.ENAMETOOLONG),
}
_T = TypeVar("_T")


class StorageError(FlowrayError):
    """The storage failed. That says nothing about what the file holds, or whether it is there."""


def retried(action: Callable[[], _T], place: str, verb: str) -> _T:
    """What `action` returns, in the first of a few tries that works."""

    def explained(error: Exception) -> StorageError:
        return StorageError(
            f"{place}: cannot {verb}: {reason_of(error)}; "
            "once that is mended, the same command resumes"
        )

    return in_a_few_tries(action, _is_lasting, explained)


def _is_lasting(error: Exception) -> bool:
    return isinstance(error, PermissionError) or getattr(error, "errno", None) in _LASTING
