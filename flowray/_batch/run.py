"""A run from start to end: the lock, the rounds, interruptions, and publishing the results."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

from flowray._batch.progress import Progress
from flowray._batch.session import Session
from flowray._batch.settings import Settings
from flowray._batch.store.alternatives import ALTERNATIVES
from flowray._batch.store.flows import FLOWS
from flowray._batch.store.folder import Folder, folder_at
from flowray._batch.store.journal import PARTS, TornPartError
from flowray._batch.store.lock import locked
from flowray._batch.store.manifest import MANIFEST, DamagedManifestError, read_manifest
from flowray._batch.store.ownership import refuse_foreign_files
from flowray._batch.store.publishing import RESULTS
from flowray._batch.summary import RunSummary
from flowray._formats.sources import Source, sources_of, without_other_files
from flowray._formats.urls import without_secrets
from flowray._network.compiled import INTERPRETED_NOTICE, is_compiled
from flowray._network.errors import FlowrayError


def run(inputs: list[str], output: str, rounds: list[Settings], quiet: bool) -> RunSummary:
    started, progress, folder = monotonic(), Progress(quiet), folder_at(output)
    end = started + (rounds[0].max_runtime or inf)
    refuse_foreign_files(folder, rounds[0].fresh)
    output = without_secrets(output)
    sources = _sources(inputs, folder, rounds[0], progress)
    if not is_compiled():
        progress.notify(INTERPRETED_NOTICE)
    try:
        with _signals() as caught, locked(folder):
            session = Session(folder, rounds[0], progress)
            finished = all(
                session.round(sources, settings, lambda: bool(caught) or monotonic() > end)
                for settings in rounds
            )
    except TornPartError as error:
        raise FlowrayError(
            f"{output}/{PARTS}/{error} is damaged; the same command mends it"
        ) from None
    except OSError as error:
        reason = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise FlowrayError(
            f"{output}: cannot write: {reason}; once that is mended, the same command resumes"
        ) from None
    finally:
        progress.close()
    if len(session.unreadable) == len(sources):
        raise FlowrayError("{}: {}".format(*next(iter(session.unreadable.items()))))
    signalled = next(iter(caught), None)
    return RunSummary(
        output.rstrip("/"),
        session.counts,
        monotonic() - started,
        finished,
        signalled,
        session.failures,
    )


def _sources(
    inputs: list[str], folder: Folder, settings: Settings, progress: Progress
) -> list[Source]:
    """The run's own files are no inputs. A file that has rows is one, however it looks now."""
    own = tuple(
        f"{folder.location}/{name}"
        for name in (f"{PARTS}/", f"{FLOWS}/", f"{ALTERNATIVES}/", RESULTS, MANIFEST)
    )
    sources = [
        each for each in sources_of(inputs) if not (each.found and each.name.startswith(own))
    ]
    for source in sources:
        if source.name in own:
            raise FlowrayError(f"{source.name} is a name that this run writes; use another folder")
    try:
        manifest = None if settings.fresh else read_manifest(folder)
    except DamagedManifestError:  # and known to be flowray's own by now
        raise FlowrayError(
            f"{folder.location}/{MANIFEST} is damaged; --fresh starts again"
        ) from None
    known = manifest.inputs if manifest else {}
    for source in sources:
        source.found &= source.name not in known
    return without_other_files(sources, settings.reading, progress.notify)


@contextmanager
def _signals() -> Iterator[list[int]]:
    """Ctrl-C, SIGTERM and SIGHUP are noted, so the run can save. A second Ctrl-C acts at once."""
    caught: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield caught
        return

    def note(number: int, _frame: object) -> None:
        if caught and number == signal.SIGINT:
            raise KeyboardInterrupt
        caught.append(number)

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, note) for number in numbers}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
