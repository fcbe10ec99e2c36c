"""Opens a run folder for reading, also while its run is going."""

from collections.abc import Callable
from typing import TypedDict, TypeVar

from flowray._batch.store.folder import Folder, folder_at
from flowray._batch.store.journal import Journal, TornPartError, part_names
from flowray._batch.store.lock import is_running
from flowray._batch.store.manifest import Manifest, read_manifest
from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError

_T = TypeVar("_T")


class RunStatus(TypedDict):
    state: str
    rows: int
    files: int
    counts: dict[str, int]


def open_run(location: str) -> tuple[Folder, Manifest]:
    folder = folder_at(location)
    manifest = read_manifest(folder)
    if manifest is None:
        raise FlowrayError(f"{without_secrets(location)} is not a run folder: it has no run.json")
    return folder, manifest


def run_status(location: str) -> RunStatus:
    folder, manifest = open_run(location)
    running = is_running(folder)
    counts, _ = from_journal(location, Journal.counts)
    return {
        "state": "running" if running else "finished" if manifest.finished else "interrupted",
        "rows": sum(counts.values()),
        "files": len(manifest.inputs),
        "counts": counts,
    }


def from_journal(location: str, read: Callable[[Journal], _T]) -> _T:
    """What `read` makes of the journal. It reads again if a live run publishes meanwhile."""
    for _ in range(5):
        folder, manifest = open_run(location)
        journal = Journal(folder, manifest)
        try:
            result = read(journal)
        except TornPartError:
            continue
        is_there = {*journal.notes, *journal.torn} <= set(part_names(folder))
        if is_there and open_run(location)[1].last_part == manifest.last_part:
            return result
    raise FlowrayError(f"{folder.location} keeps changing; try again")
