"""Writes results.parquet from the journal, and drops the parts that are no longer needed."""

from collections.abc import Iterator

from flowray._batch.columns import Columns, located
from flowray._batch.store.journal import Journal, read_part
from flowray._batch.store.layout import Placement, Span
from flowray._batch.store.manifest import Manifest
from flowray._batch.store.parquet import Splicer, to_parquet
from flowray._batch.store.part import THIS_PART, part_of

RESULTS = "results.parquet"
_GROUP_ROWS, _GROUP_BYTES = 2000, 2**21  # from which gathered rows are a part

Spans = list[tuple[str, Span]]
"""Spans, each with its file."""


def publish(journal: Journal, manifest: Manifest) -> None:
    """A part whose rows stand together in the results is copied as it is. Others are gathered.

    New parts and the manifest are in place before the old parts go, so a crash loses nothing.
    """
    folder = journal.folder
    journal.flush()
    kept = set()
    with folder.scratch() as scratch:
        with (scratch / RESULTS).open("wb") as out:
            splicer = Splicer(out, to_parquet([Columns().batch()]))
            for spans, is_whole in list(groups(journal)):
                name = spans[0][1].part if is_whole else _gathered(journal, spans)
                places = [(file, span.start, span.length) for file, span in spans]
                has_moved = is_whole and places != _first_places(journal, name)
                leading = to_parquet([located(places)]) if has_moved else None
                splicer.add(read_part(folder, name), leading)
                kept.add(name)
            splicer.finish()
        folder.adopt(scratch / RESULTS, RESULTS)
    if manifest.half_read and (journal.layout.has_displaced or _has_spares(journal)):
        from flowray._batch.store.digests import keep_spares

        kept.update(keep_spares(journal, kept))
    manifest.layout, manifest.published = journal.layout.to_text(), sorted(kept)
    manifest.last_part = journal.number
    manifest.save(folder)
    for name in sorted(journal.notes.keys() - kept):
        journal.forget(name)


def groups(journal: Journal) -> Iterator[tuple[Spans, bool]]:
    """The results in order, in bounded groups of whole blocks, and whether each is one part."""
    scattered: Spans = []
    run: list[Spans] = []  # units that may turn out to be one part
    rows = size = done = 0
    for file, unit in (*journal.layout.units(), ("", [])):
        goes_on = len(unit) == 1 and run and unit[0][2:] == (run[0][0][1].part, done)
        loose, run = ([], run) if goes_on else (run, [])
        if goes_on or (len(unit) == 1 and not unit[0].offset):
            run.append([(file, unit[0])])
            done = unit[0].offset + unit[0].length
        else:
            loose.append([(file, span) for span in unit])
        for spans in loose:
            scattered += spans
            rows += sum(span.length for _, span in spans)
            size += sum(_bytes_of(journal, span) for _, span in spans)
            if rows >= _GROUP_ROWS or size >= _GROUP_BYTES:
                yield scattered, False
                scattered, rows, size = [], 0, 0
        note = journal.notes[unit[0].part] if run else None
        is_whole = note is not None and note.is_current and done == len(note.marks)
        if scattered and (is_whole or not unit):
            yield scattered, False
            scattered, rows, size = [], 0, 0
        if is_whole:
            yield [spans[0] for spans in run], True
            run = []


def _bytes_of(journal: Journal, span: Span) -> int:
    return journal.sizes[span.part] * span.length // len(journal.notes[span.part].marks)


def _gathered(journal: Journal, spans: Spans) -> str:
    """The name of a new part with these rows."""
    placements: list[Placement] = []
    offset = 0
    for file, span in spans:
        joined = Span(span.start, span.length, THIS_PART, offset)
        last = placements[-1].spans[0] if placements and placements[-1].file == file else None
        if last and last.start + last.length == span.start:
            joined = placements.pop().spans[0]._replace(length=last.length + span.length)
        placements.append(Placement(file, [joined], same_graphs=True))
        offset += span.length
    marks = journal.marks(span for _, span in spans)
    return journal.add(part_of(journal.gather(spans), marks, placements))


def _first_places(journal: Journal, name: str) -> list[tuple[str, int, int]]:
    """What the part's own columns `file` and `index` say."""
    return [
        (placement.file, span.start, span.length)
        for placement in journal.notes[name].placements
        for span in placement.spans
        if span.part == THIS_PART
    ]


def _has_spares(journal: Journal) -> bool:
    return any(not note.placements or not note.is_current for note in journal.notes.values())
