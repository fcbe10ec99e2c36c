"""Reads a run back: from results.parquet, or from the journal while that is ahead."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import cast

import polars as pl

from flowray._batch.rows import Row
from flowray._batch.store.folder import Folder, LocalFolder
from flowray._batch.store.frames import batch_of, frame_of, note_on, schema, upgraded
from flowray._batch.store.journal import Journal, part_names
from flowray._batch.store.layout import Placement
from flowray._batch.store.part import part_of
from flowray._batch.store.publishing import RESULTS, groups
from flowray._batch.store.status import from_journal, open_run
from flowray._network.errors import FlowrayError

_ROWS_AT_ONCE = 20_000
_OWN_COLUMNS = ("file", "index", "status", "digest", "problem", "method", "time_limit")


def restore(journal: Journal) -> None:
    """Take the rows that the journal has lost from results.parquet.

    Raises if the file is there but cannot be read, since it may hold the only copy of some rows.
    """
    if RESULTS not in journal.folder.names(""):
        return
    with _damage_named(journal.folder):
        for chunk in _slices(_fetched(journal.folder)):
            note, lost = note_on(chunk), []
            for file, (span,), *_ in note.placements:
                gaps = journal.layout.gaps(file, span.start, span.start + span.length)
                lost += [Placement(file, [span.clipped(gap.start, gap.stop)]) for gap in gaps]
            if lost:
                journal.add(part_of([batch_of(chunk)], note.marks, lost))


def frames_in(journal: Journal) -> Iterator[pl.DataFrame]:
    """The journal's results in order, a bounded number at a time."""
    return (frame_of(journal.gather(spans)) for spans, _ in groups(journal))


def scan_results(location: str) -> pl.LazyFrame:
    """All rows so far. They come from the journal while that is ahead of results.parquet."""
    folder, manifest = open_run(location)
    parts = part_names(folder)
    if RESULTS not in folder.names("") or (parts and parts != manifest.published):
        chunks = from_journal(location, lambda journal: list(frames_in(journal)))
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
        yield from cast(Iterator[Row], chunk.iter_rows(named=True))


def _slices(results: pl.LazyFrame) -> Iterator[pl.DataFrame]:
    for start in count(0, _ROWS_AT_ONCE):
        chunk = results.slice(start, _ROWS_AT_ONCE).collect()
        if not chunk.height:
            return
        yield chunk
