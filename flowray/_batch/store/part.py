"""One part of the journal: rows as Parquet, and a note on where they belong and how they stand."""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from arro3.core import RecordBatch

from flowray._batch.columns import rows_at
from flowray._batch.rows import OPEN, Effort, effort_of, marked
from flowray._batch.store.layout import KnownBlock, Placement, Span
from flowray._batch.store.parquet import notes_in, to_parquet

THIS_PART = "."
"""In a note's spans, since a part gets its name only when it is stored."""

_KEY = "flowray"


@dataclass(slots=True)
class Note:
    placements: list[Placement]
    marks: bytes
    """One for each row; see `mark_of`."""
    efforts: list[Effort]
    """Those that its open rows have had."""
    is_current: bool = True
    """False for a part of format version 1, which has no note, and other columns."""


class Part(NamedTuple):
    content: bytes
    note: Note


def part_of(batches: Sequence[RecordBatch], marks: bytes, placements: list[Placement]) -> Part:
    efforts, start = set[Effort](), 0
    for batch in batches:
        waiting = marked(marks[start : (start := start + batch.num_rows)], OPEN)
        efforts.update(map(effort_of, rows_at(batch, waiting, Effort._fields)))
    note = Note(placements, marks, list(efforts))
    packed = base64.b85encode(zlib.compress(marks)).decode()
    return Part(to_parquet(batches, {_KEY: json.dumps([placements, packed, note.efforts])}), note)


def note_in(content: bytes) -> Note:
    if (text := notes_in(content).get(_KEY)) is None:
        from flowray._batch.store.frames import note_on, read_frame

        return note_on(read_frame(content))
    placements, packed, efforts = json.loads(text)
    return Note(
        [
            Placement(file, [Span(*span) for span in spans], block and KnownBlock(*block), same)
            for file, spans, block, same in placements
        ],
        zlib.decompress(base64.b85decode(packed)),
        [Effort(*effort) for effort in efforts],
    )
