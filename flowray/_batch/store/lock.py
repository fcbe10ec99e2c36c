"""One writer for each run folder: a lease, and beside it a flock where the kernel has one.

The lease excludes other hosts, which a flock may not. The flock keeps the folder for a suspended
run, and shows at once that a run has died, even one in another container.
"""

import fcntl
import os
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from flowray._batch.store.folder import Folder, LocalFolder
from flowray._batch.store.holder import flock_name
from flowray._batch.store.lease import LOCK, leased, live_holder
from flowray._network.errors import FlowrayError


@contextmanager
def locked(folder: Folder) -> Iterator[None]:
    if isinstance(folder, LocalFolder):
        folder.path.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        for _ in range(10):  # `is_running` holds the flock for a moment
            with suppress(BlockingIOError):
                flock = stack.enter_context(_flock(folder, exclusive=True))
                break
            time.sleep(0.05)
        else:
            raise FlowrayError(f"{folder.location} is in use by another run, which is still going")
        stack.enter_context(leased(folder, flock))
        yield


def is_running(folder: Folder) -> bool:
    try:
        with _flock(folder, exclusive=False) as flock:
            pass
    except BlockingIOError:
        return True
    return live_holder(folder, flock) is not None


@contextmanager
def _flock(folder: Folder, exclusive: bool) -> Iterator[str | None]:
    """Yields the name of the flock, or None if there can be none. Raises BlockingIOError.

    flowray's `.lock` is an empty file. Anything else of that name is somebody else's.
    """
    access = os.O_WRONLY | os.O_CREAT if exclusive else os.O_RDONLY
    kind = fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH
    with ExitStack() as stack:
        name = None
        try:
            if isinstance(folder, LocalFolder):
                file = os.open(folder.path / LOCK, access | os.O_NOFOLLOW | os.O_NONBLOCK, 0o666)
                stack.callback(os.close, file)
                facts = os.fstat(file)
                if stat.S_ISREG(facts.st_mode) and not facts.st_size:
                    fcntl.flock(file, kind | fcntl.LOCK_NB)
                    name = flock_name(file) if not exclusive or _excludes(folder) else None
        except BlockingIOError:
            raise
        except OSError:  # such as ENOSYS on Lustre, or ENOLCK on NFS: the lease does it alone
            pass
        yield name


def _excludes(folder: Folder) -> bool:
    """Some mounts grant every flock, and then a free one says nothing about its last holder."""
    try:
        with _flock(folder, exclusive=False):
            return False
    except BlockingIOError:
        return True
