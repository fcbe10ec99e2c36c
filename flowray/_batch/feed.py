"""Reads the inputs as shards, and leaves out what the journal has answered already."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from hashlib import blake2b
from itertools import compress
from typing import Any

import numpy as np
import polars as pl

from flowray._batch.review import reopened
from flowray._batch.rows import Row, frame_of
from flowray._batch.settings import Settings
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.index import INVALID, NO_ROWS, Ids, Index
from flowray._batch.store.manifest import Manifest
from flowray._batch.tasks import Entry
from flowray._formats.reader import title_of
from flowray._formats.record import Record
from flowray._formats.retries import ReadError
from flowray._formats.sources import Source

_SHARD_CHARACTERS, _SHARD_ENTRIES = 400_000, 2_000
_READING = 2
"""In each fingerprint. Raising it has all inputs read once more, and keeps the rows that fit."""


@dataclass
class Shard:
    new: list[Entry]
    open: list[tuple[Entry, Row]]
    """Instances that go on from a stored row."""
    moved: pl.DataFrame | None
    """Stored rows, under the place where their graph stands now."""
    kept: int
    """How many need no more work."""


class Feed:
    def __init__(
        self,
        sources: list[Source],
        settings: Settings,
        index: Index,
        manifest: Manifest,
        flows: FlowFiles,
        notify: Callable[[str], None],
    ) -> None:
        self._settings, self._index, self._flows, self._notify = settings, index, flows, notify
        self._how = {key: value for key, value in asdict(settings.reading).items() if value}
        self._sources = [source for source in sources if not self._is_done(source, manifest)]
        self.read: dict[str, dict[str, Any]] = {}
        """What the manifest will say of each file that was read to its end."""
        self.unreadable: dict[str, str] = {}
        self.failures: dict[str, ReadError] = {}
        """Files that were not read to their end for a fault on the way. They keep their rows."""
        self.reopened = 0
        self._bytes = sum(source.size for source in self._sources)
        self._bytes_read = 0
        self._current: Source | None = None
        for source in self._sources:
            manifest.inputs[source.name] = {"read": self._how}

    @property
    def progress(self) -> float:
        """The share of the input that has been read."""
        partial = self._current.position if self._current else 0
        return (self._bytes_read + partial) / self._bytes if self._bytes else 1.0

    def shards(self) -> Iterator[Shard]:
        entries: list[Entry] = []
        size = 0
        ended: dict[str, dict[str, Any]] = {}  # files whose last graphs are still in `entries`
        for source in self._sources:
            self._current, count, whole = source, 0, True
            for record in self._records(source):
                entries.append(Entry(source.name, count, digest_of(record), record))
                count += 1
                size += len(record.text)
                if size >= _SHARD_CHARACTERS or len(entries) >= _SHARD_ENTRIES:
                    self.read |= ended
                    yield self._sifted(entries)
                    entries, size, ended = [], 0, {}
                whole = record.kind not in ("fault", "unreadable")
                if record.kind == "unreadable":
                    self.unreadable[source.name] = record.text
            self._current, self._bytes_read = None, self._bytes_read + source.size
            if source.name in self.failures:
                continue
            ended[source.name] = {"read": self._how, "graphs": count, "whole": whole}
            if source.name not in self.unreadable:  # it may be readable next time, though unchanged
                ended[source.name]["fingerprint"] = self._fingerprint(source)
        self.read |= ended
        if entries:
            yield self._sifted(entries)

    def _records(self, source: Source) -> Iterator[Record]:
        try:
            yield from source.records(self._settings.reading, self._notify)
        except ReadError as error:  # the other files need not wait for this one
            self.failures[source.name] = error

    def _fingerprint(self, source: Source) -> str:
        return f"{source.size} {source.stamp} {self._settings.problem} {_READING}"

    def _is_done(self, source: Source, manifest: Manifest) -> bool:
        facts, rows = manifest.inputs.get(source.name, {}), self._index.current(source.name)
        return (
            facts.get("fingerprint") == self._fingerprint(source)
            and facts["read"] == self._how
            and facts["graphs"] == len(rows)
            and not self._index.goes_on[rows].any()
            and not (len(rows) and self._lacks_flows(source.name, 0, rows[0]))
        )

    def _lacks_flows(self, file: str, position: int, row: int) -> bool:
        return bool(self._index.lists_flows[row]) and not self._flows.pieces(file, position)

    def _sifted(self, entries: list[Entry]) -> Shard:
        index = self._index
        if not len(index.digest):
            return Shard(entries, [], None, 0)
        digests = np.array([entry.digest for entry in entries], np.int64)
        here = self._rows_in_place(entries)
        in_place = (here >= 0) & (index.digest[here] == digests)
        rows = here.copy()
        rows[~in_place] = index.find(digests[~in_place])
        # A message names a line, and flows are filed by position, so such rows cannot move.
        usable = (
            (rows >= 0) & (index.status[rows] != INVALID) & (in_place | ~index.lists_flows[rows])
        )
        for at in np.flatnonzero((here >= 0) & index.lists_flows[here]):
            file, position = entries[at].file, entries[at].position
            if not in_place[at] or self._lacks_flows(file, position, here[at]):
                self._flows.discard(file, position)
                usable[at] &= not index.lists_flows[rows[at]]
        needed = np.flatnonzero(usable & (~in_place | index.goes_on[rows] | index.unreviewed[rows]))
        stored = index.rows(rows[needed]).with_columns(
            file=pl.Series([entries[at].file for at in needed], dtype=pl.String),
            index=pl.Series([entries[at].position for at in needed], dtype=pl.Int64),
        )
        # With millions of graphs, 64 bits alone are too few to rule out a mix-up.
        for at, name in zip(needed, stored["name"]):
            record = entries[at].record
            usable[at] = in_place[at] or record.kind != "graph" or name == title_of(record)[0]
        goes_on = usable & index.goes_on[rows]
        resumed = dict(zip(np.flatnonzero(goes_on), stored.filter(goes_on[needed]).to_dicts()))
        old, doubted = usable & index.unreviewed[rows], []
        for at, row in zip(np.flatnonzero(old), stored.filter(old[needed]).iter_rows(named=True)):
            if again := reopened(row, entries[at].record, self._settings.options):
                resumed[at] = again
                doubted.append(again)
        self.reopened += len(doubted)
        return Shard(
            new=list(compress(entries, ~usable)),
            open=[(entries[at], row) for at, row in resumed.items()],
            moved=pl.concat([stored.filter((usable & ~in_place)[needed]), frame_of(doubted)]),
            kept=int(usable.sum()) - len(resumed),
        )

    def _rows_in_place(self, entries: list[Entry]) -> Ids:
        latest, rows = self._index.latest, []
        for entry in entries:
            known = latest.get(entry.file, NO_ROWS)
            rows.append(known[entry.position] if entry.position < len(known) else -1)
        return np.array(rows, np.int64)


def digest_of(record: Record) -> int:
    content = f"{record.kind}{record.decimal}\n{record.text}".encode(errors="replace")
    return int.from_bytes(blake2b(content, digest_size=8).digest(), signed=True)
