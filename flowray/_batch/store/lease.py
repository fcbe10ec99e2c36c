"""The lease on a run folder, which works on any storage that lists what was just written.

A run writes a claim under a name of its own, and then looks at the other claims. Of two runs, at
least the later sees the other, and either withdraws or deletes the other's claim. A claim is never
written again, and `Folder.fence` looks for it before every change. So clocks decide only when a
run may take over, never whether two may write. The renewals go into a second file.
"""

import random
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from flowray._batch.store.folder import PRIVATE, Folder, LocalFolder
from flowray._batch.store.holder import Holder
from flowray._network.errors import FlowrayError

LOCK = ".lock"
SECONDS = 90.0
_RENEWALS = 6  # in each span of a lease
_NAME = re.compile(r"([0-9a-f]{32})\.(claim|renewal)")
_ended: set[str] = set()
"""Tokens of this process's past runs, whose claims stay behind if the storage fails at the end."""


@contextmanager
def leased(folder: Folder, flock: str | None) -> Iterator[None]:
    """`flock` names the flock that this process holds, if any."""
    done = threading.Event()

    def keep_renewing() -> None:
        while not done.wait(SECONDS / _RENEWALS):
            with suppress(FlowrayError):
                folder.write(_file(folder.token, "renewal"), Holder.me(SECONDS, flock).encoded())

    renewing = threading.Thread(target=keep_renewing, daemon=True)
    _refuse_if_held(folder, live_holder(folder, flock))
    try:
        earlier = _claim(folder, flock)
        renewing.start()
        for name in earlier:  # sorted, so each claim goes before its renewal
            folder.remove(f"{PRIVATE}/{name}")
        folder.sweep()
        yield
    finally:
        done.set()
        if renewing.is_alive():
            renewing.join()
        _release(folder)


def live_holder(folder: Folder, free_flock: str | None) -> Holder | None:
    """Another run that may be alive. A run that held `free_flock` is known to be dead."""
    return _live_among(folder, _files_of_others(folder), free_flock)


def _claim(folder: Folder, flock: str | None) -> list[str]:
    """Returns the files of dead runs. Runs that start together all step back, and try again."""
    claim = _file(folder.token, "claim")
    while True:
        folder.write(claim, Holder.me(SECONDS, flock).encoded())
        others = _files_of_others(folder)
        if _live_among(folder, others, flock) is None:
            folder.claim = claim
            return others
        folder.remove(claim)
        time.sleep(random.SystemRandom().uniform(0.1, 1))
        _refuse_if_held(folder, live_holder(folder, flock))


def _release(folder: Folder) -> None:
    """A failure here is no failure of the run: the lease runs out by itself."""
    _ended.add(folder.token)
    with suppress(FlowrayError):
        for kind in ("renewal", "claim"):
            folder.remove(_file(folder.token, kind))
    folder.claim = None


def _files_of_others(folder: Folder) -> list[str]:
    names = filter(_NAME.fullmatch, folder.names(PRIVATE))
    return [name for name in names if not name.startswith(folder.token)]


def _live_among(folder: Folder, names: list[str], free_flock: str | None) -> Holder | None:
    tokens = {name.removesuffix(".claim") for name in names if name.endswith(".claim")} - _ended
    notes = [_file(token, kind) for token in tokens for kind in ("renewal", "claim")]
    if not isinstance(folder, LocalFolder):
        notes.append(LOCK)  # where the first release keeps its lease
    holders = (Holder.decoded(folder.read(name)) for name in notes)
    return next((each for each in holders if each and each.may_live(free_flock)), None)


def _refuse_if_held(folder: Folder, holder: Holder | None) -> None:
    if holder:
        raise FlowrayError(
            f"{folder.location} is in use by another run (process {holder.pid} on {holder.host}); "
            f"if that run has died, its lease ends in {holder.expires - time.time():.0f} s"
        )


def _file(token: str, kind: str) -> str:
    return f"{PRIVATE}/{token}.{kind}"
