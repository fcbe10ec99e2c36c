"""The journal: immutable, numbered parts of rows, and which row is each graph's result.

run.json holds the layout as it was when the results were last published. The notes of all later
parts are applied to that, in order.
"""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from time import monotonic

from arro3.core import RecordBatch

from flowray._batch.columns import Columns, located, rows_at
from flowray._batch.rows import FAILED, STATUS, STATUSES, Row
from flowray._batch.store.folder import Folder
from flowray._batch.store.layout import Layout, Placement, Span
from flowray._batch.store.manifest import Manifest
from flowray._batch.store.parquet import from_parquet
from flowray._batch.store.part import THIS_PART, Note, Part, note_in, part_of

PARTS = "parts"
_NAME = re.compile(r"(\d{9})-([0-9a-f]{8})\.parquet")
_FLUSH_SECONDS, _FLUSH_EDGES = 2.0, 2**21
_DECODED = 3  # parts that are kept in memory


class TornPartError(Exception):
    """A part is gone, or does not match the checksum in its name."""


def part_names(folder: Folder) -> list[str]:
    return [name for name in folder.names(PARTS) if _NAME.fullmatch(name)]


def read_part(folder: Folder, name: str) -> bytes:
    """A torn part gets deleted, so one bad read is not enough to call it that."""
    for _ in range(3):
        content = folder.read(f"{PARTS}/{name}")
        if content is not None and name.endswith(f"-{zlib.crc32(content):08x}.parquet"):
            return content
    raise TornPartError(name)


class Journal:
    def __init__(self, folder: Folder, manifest: Manifest) -> None:
        self.folder, self.layout = folder, Layout.from_text(manifest.layout)
        self.notes: dict[str, Note] = {}
        self.sizes: dict[str, int] = {}
        self.torn: list[str] = []
        self.number = manifest.last_part
        self._batches: dict[str, RecordBatch] = {}
        self._waiting, self._placements = Columns(), list[Placement]()
        self._flushed = monotonic()
        for name in part_names(folder):
            self.number = max(self.number, int(name[:9]))
            try:
                content = read_part(folder, name)
            except TornPartError:
                self.torn.append(name)
                continue
            self.notes[name], self.sizes[name] = note_in(content), len(content)
            if not manifest.layout or int(name[:9]) > manifest.last_part:
                self._apply(name)
        self.lost = sorted({*self.torn, *manifest.published, *self._in_use()} - self.notes.keys())
        if self.lost:
            self.layout.blocks.clear()
            for spans in self.layout.spans.values():
                spans[:] = [span for span in spans if span.part in self.notes]

    def _in_use(self) -> set[str]:
        return {span.part for spans in self.layout.spans.values() for span in spans}

    def _apply(self, name: str) -> None:
        for placement in self.notes[name].placements:
            spans = [s._replace(part=name) if s.part == THIS_PART else s for s in placement.spans]
            self.layout.place(placement._replace(spans=spans))

    def add(self, part: Part) -> str:
        """The name under which the part is now stored."""
        if self._placements:  # they may say where the rest of its block is
            self.flush()
        self.number += 1
        name = f"{self.number:09}-{zlib.crc32(part.content):08x}.parquet"
        self.folder.write(f"{PARTS}/{name}", part.content)
        self.notes[name], self.sizes[name] = part.note, len(part.content)
        self._apply(name)
        return name

    def update(self, row: Row) -> None:
        """Take a newer row for a graph. It waits in memory for two seconds at most."""
        span = Span(row["index"], 1, THIS_PART, len(self._waiting))
        self._placements.append(Placement(row["file"], [span], same_graphs=True))
        self._waiting.append_row(row)

    def place(self, placement: Placement) -> None:
        """Let stored rows stand for other positions. This waits like an update."""
        self._placements.append(placement)

    def flush_if_due(self) -> None:
        if self.folder.is_lost:  # a renewal has found out, so more solving is in vain
            self.folder.fence()
        if self._waiting.edge_total > _FLUSH_EDGES or monotonic() - self._flushed > _FLUSH_SECONDS:
            self.flush()

    def flush(self) -> None:
        rows, placements = self._waiting, self._placements
        self._flushed = monotonic()
        if placements:
            self._waiting, self._placements = Columns(), []
            self.add(part_of([rows.batch()], rows.marks(), placements))

    def forget(self, name: str) -> None:
        self.folder.remove(f"{PARTS}/{name}")
        del self.notes[name], self.sizes[name]

    def marks(self, spans: Iterable[Span]) -> bytes:
        return b"".join([self.notes[s.part].marks[s.offset : s.offset + s.length] for s in spans])

    def counts(self) -> tuple[dict[str, int], int]:
        """The rows by status, and those on which a stage failed."""
        tally = Counter[int]()
        for spans in self.layout.spans.values():
            marks = self.marks(spans)
            while marks:
                tally[marks[0]] += marks.count(marks[0])
                marks = marks.replace(marks[:1], b"")
        counts = dict.fromkeys(STATUSES, 0)
        for mark, count in tally.items():
            counts[STATUSES[mark & STATUS]] += count
        return counts, sum(count for mark, count in tally.items() if mark & FAILED)

    def batch(self, name: str) -> RecordBatch:
        if (batch := self._batches.pop(name, None)) is None:
            content = read_part(self.folder, name)
            if self.notes[name].is_current:
                batch = from_parquet(content)
            else:
                from flowray._batch.store.frames import batch_of, read_frame

                batch = batch_of(read_frame(content))
            if len(self._batches) == _DECODED:
                del self._batches[next(iter(self._batches))]
        self._batches[name] = batch
        return batch

    def gather(self, spans: list[tuple[str, Span]]) -> list[RecordBatch]:
        """The rows of these spans of these files, in order. Each part is decoded once."""
        slices = {}
        for at in sorted(range(len(spans)), key=lambda at: spans[at][1].part):
            file, span = spans[at]
            rows = self.batch(span.part)
            if span.length < rows.num_rows:  # a slice would keep the whole part in memory
                rows = rows.take(located([("", span.offset, span.length)])["index"])
            place = located([(file, span.start, span.length)])
            slices[at] = RecordBatch.from_arrays(
                [*place.columns, *rows.columns[2:]], schema=rows.schema
            )
        return [slices[at] for at in range(len(spans))]

    def rows(self, file: str, spans: Iterable[Span]) -> Iterator[Row]:
        for span in spans:
            offsets = range(span.offset, span.offset + span.length)
            for position, row in enumerate(rows_at(self.batch(span.part), offsets), span.start):
                yield row | {"file": file, "index": position}
