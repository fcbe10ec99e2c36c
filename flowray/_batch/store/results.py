"""results.parquet: writing it from the journal, and reading a run back."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any, TypeVar

import polars as pl

from flowray._batch.rows import Row, schema, upgraded
from flowray._batch.store.folder import Folder, LocalFolder, folder_at
from flowray._batch.store.index import Index
from flowray._batch.store.journal import (
    PARTS,
    Journal,
    TornPartError,
    add_oldest,
    encoded,
    part_names,
)
from flowray._batch.store.lock import is_running
from flowray._batch.store.manifest import Manifest, read_manifest
from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError

RESULTS = "results.parquet"
_ROWS_AT_ONCE = 20_000
_OWN_COLUMNS = ("file", "index", "status", "digest", "problem", "method", "time_limit")
_T = TypeVar("_T")


def publish(folder: Folder, journal: Journal, index: Index, half_read: list[str]) -> list[str]:
    """Write results.parquet, and compact the journal to the same rows. Returns the new parts.

    The new parts are in place before the old ones go, so a crash in between only leaves repeats.
    The journal also keeps the displaced rows of `half_read` files.
    """
    if index.torn:  # its rows may now be in results.parquet alone
        raise FlowrayError(
            f"{folder.location}/{PARTS}/{index.torn[0]} is damaged; the same command mends it"
        )
    journal.continue_after(index.parts)
    with folder.scratch() as scratch:
        chunks = []
        for number, chunk in enumerate(index.chunks()):
            chunks.append(scratch / f"{number}.parquet")
            chunks[-1].write_bytes(encoded(chunk))
        results = scratch / RESULTS
        if len(chunks) > 1:
            pl.scan_parquet(chunks, glob=False).sink_parquet(results, row_group_size=_ROWS_AT_ONCE)
        else:
            empty = pl.DataFrame(schema=schema())
            results.write_bytes(chunks[0].read_bytes() if chunks else encoded(empty))
        folder.adopt(results, RESULTS)
        for spares in index.spares(half_read):
            journal.add(spares)
            journal.flush()
        for file in chunks:
            journal.adopt(file)
    for name in index.parts:
        folder.remove(f"{PARTS}/{name}")
    return part_names(folder)


def restore(folder: Folder) -> None:
    """Put the rows of results.parquet before all others in the journal.

    Raises if the file is there but cannot be read, since it may hold the only copy of some rows.
    """
    if RESULTS in folder.names(""):
        with _damage_named(folder):
            for chunk in _slices(_fetched(folder)):
                add_oldest(folder, chunk)


def open_run(location: str) -> tuple[Folder, Manifest]:
    folder = folder_at(location)
    manifest = read_manifest(folder)
    if manifest is None:
        raise FlowrayError(f"{without_secrets(location)} is not a run folder: it has no run.json")
    return folder, manifest


def scan_results(location: str) -> pl.LazyFrame:
    """All rows so far. They come from the journal while that is ahead of results.parquet."""
    folder, manifest = open_run(location)
    parts = part_names(folder)
    if RESULTS not in folder.names("") or (parts and parts != manifest.published):
        chunks = _from_journal(folder, lambda index: list(index.chunks()))
        return pl.concat([pl.DataFrame(schema=schema()), *chunks]).lazy()
    return _published(folder)


def _published(folder: Folder) -> pl.LazyFrame:
    if isinstance(folder, LocalFolder):
        with suppress(OSError, pl.exceptions.PolarsError):  # only a plain read tells which it is
            return _checked(pl.scan_parquet(folder.path / RESULTS, glob=False))
    with _damage_named(folder):
        return _fetched(folder)


def _fetched(folder: Folder) -> pl.LazyFrame:
    """From memory, where any error is the content's and not the storage's."""
    content = folder.read(RESULTS)
    if content is None:
        raise FlowrayError(f"{folder.location} keeps changing; try again")
    return _checked(pl.scan_parquet(io.BytesIO(content)))


def _checked(results: pl.LazyFrame) -> pl.LazyFrame:
    results.select(_OWN_COLUMNS).collect_schema()
    return upgraded(results)


@contextmanager
def _damage_named(folder: Folder) -> Iterator[None]:
    try:
        yield
    except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise FlowrayError(
            f"{folder.location}/{RESULTS} is damaged, or is not flowray's; move it away, and the "
            "same run writes it again"
        ) from None


def rows_of(results: pl.LazyFrame) -> Iterator[Row]:
    """In order, with only a few in memory."""
    for chunk in _slices(results):
        yield from chunk.iter_rows(named=True)


def _slices(results: pl.LazyFrame) -> Iterator[pl.DataFrame]:
    for start in count(0, _ROWS_AT_ONCE):
        chunk = results.slice(start, _ROWS_AT_ONCE).collect()
        if not chunk.height:
            return
        yield chunk


def run_status(location: str) -> dict[str, Any]:
    folder, manifest = open_run(location)
    running = is_running(folder)
    counts = _from_journal(folder, Index.counts)
    return {
        "state": "running" if running else "finished" if manifest.finished else "interrupted",
        "rows": sum(counts.values()),
        "files": len(manifest.inputs),
        "counts": counts,
    }


def _from_journal(folder: Folder, read: Callable[[Index], _T]) -> _T:
    """Reads again if a live run compacts the journal meanwhile."""
    for _ in range(5):
        index = Index(folder)
        try:
            result = read(index)
        except TornPartError:
            continue
        if set(index.parts + index.torn) <= set(part_names(folder)):
            return result
    raise FlowrayError(f"{folder.location} keeps changing; try again")
