"""Decides what each block needs, by the rows that the journal had when the round began.

A block that is known by its hash keeps its rows, wherever it stands now. In any other block, each
graph inherits the row that has its digest, and only the rest is solved.
"""

from functools import cached_property, partial
from itertools import groupby
from typing import TYPE_CHECKING, Any
from zlib import crc32

from flowray._batch.alternatives import lacks_alternatives
from flowray._batch.columns import rows_at
from flowray._batch.rows import (
    FAILED,
    INVALID,
    LISTS_FLOWS,
    OPEN,
    SOLVER,
    STATUS,
    STATUSES,
    UNREVIEWED,
    Effort,
    Row,
    effort_of,
    marked,
)
from flowray._batch.settings import Settings
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.journal import Journal
from flowray._batch.store.layout import KnownBlock, Placement, Span
from flowray._batch.tasks import Entry, Piece
from flowray._formats.block import Block
from flowray._formats.reader import title_of

if TYPE_CHECKING:
    from flowray._batch.store.digests import DigestIndex, Ids


class Sieve:
    def __init__(self, journal: Journal, flows: FlowFiles, settings: Settings) -> None:
        self._journal, self._flows, self._settings = journal, flows, settings
        self._layout, self._parts = journal.layout.copy(), list(journal.notes)
        self._known = {
            b.key: (file, b) for file, blocks in self._layout.blocks.items() for b in blocks
        }
        self.reopened = 0
        self.replaced: set[str] = set()
        """The files in which a row of flowray 0.1 gives way to a new one."""
        self.misread: set[str] = set()
        """Those among them whose text is known to be the same."""

    def is_finished(self, file: str, graphs: int) -> bool:
        """Whether each of the file's graphs has a row that needs no more work."""
        spans = self._layout.spans.get(file, [])
        return self._layout.row_count(file) == graphs and self._are_final(file, spans)

    def _are_final(self, file: str, spans: list[Span]) -> bool:
        if self._settings.alternatives:  # only the rows tell how many were asked for
            return False
        for span in spans:
            marks, efforts = self._journal.marks([span]), self._journal.notes[span.part].efforts
            if any(map(self._is_weaker, efforts)) and marked(marks, OPEN):
                return False
            if self._settings.exact_proofs and marked(marks, SOLVER):
                return False
            if marks[0] & LISTS_FLOWS and not self._flows.pieces(file, span.start):
                return False
        return True

    def _is_weaker(self, effort: Effort) -> bool:
        """Whether this run would try harder than an open row's effort."""
        settings = self._settings
        return (
            effort.time_limit < settings.stored_time_limit
            or effort.method in settings.weaker_methods
            or effort.failure
            or (effort.exact_proofs and not settings.exact_proofs)
        )

    def sift(self, file: str, start: int, block: Block) -> tuple[Piece, list[tuple[Entry, Row]]]:
        """What is new in the block, and the graphs that go on from a row. Places the other rows."""
        lines = crc32(block.lines) if block.lines else block.line
        known = KnownBlock(start, block.graphs, block.key(), f"{lines}-{self._settings.problem}")
        piece = Piece(file, known, block, [range(block.graphs)])
        if not self._parts:
            return piece, []
        if self._reuse(file, known):
            return piece._replace(wanted=[]), []
        return self._inherit(piece)

    def _reuse(self, file: str, block: KnownBlock) -> bool:
        """Whether the block is known, and its rows now stand here."""
        here = self._layout.block_at(file, block.start)
        in_place = here is not None and here.key == block.key
        home, before = (file, here) if in_place else self._known.get(block.key, ("", None))
        if before is None:
            return False
        spans = self._layout.within(home, before.start, before.start + before.length)
        marks = set(self._journal.marks(spans))
        # A message names a line, and flows are filed by position, so such rows cannot move.
        if before.context != block.context and any(mark & STATUS == INVALID for mark in marks):
            return False
        if not in_place and any(mark & LISTS_FLOWS for mark in marks):
            return False
        if not self._are_final(home, spans):
            return False
        if not in_place:
            self._flows.discard(file, block.start)
            shift = block.start - before.start
            moved = [span._replace(start=span.start + shift) for span in spans]
            self._journal.place(Placement(file, moved, block))
        return True

    @cached_property
    def _index(self) -> "DigestIndex":
        from flowray._batch.store.digests import DigestIndex

        return DigestIndex(self._journal, self._parts)

    def _inherit(self, piece: Piece) -> tuple[Piece, list[tuple[Entry, Row]]]:
        import numpy as np

        file, start, block, index = piece.file, piece.start, piece.block, self._index
        digests = np.array(block.digests(), np.int64)
        here = index.ids(
            self._layout.within(file, start, start + len(digests)), start, len(digests)
        )
        in_place = (here >= 0) & (index.digests[here] == digests)
        ids = here.copy()
        ids[~in_place] = index.find(digests[~in_place])
        marks = index.marks[ids]
        usable = (ids >= 0) & (marks & STATUS != INVALID)
        keeps_flows = bool(in_place[0] and self._flows.pieces(file, start))
        if not keeps_flows:  # a cost network is the only graph of its file
            self._flows.discard(file, start)
        usable &= keeps_flows | (marks & LISTS_FLOWS == 0)
        usable[self._mix_ups(block, np.flatnonzero(usable & ~in_place), ids)] = False
        unreviewed = self._unreviewed(
            block, np.flatnonzero(usable & (marks & UNREVIEWED > 0)), marks
        )
        usable[self._misreads(piece, unreviewed, ids)] = False
        before = index.marks[here[(here >= 0) & ~usable]]
        if ((before & UNREVIEWED > 0) & (before & STATUS != INVALID)).any():
            self.replaced.add(file)
        kept = np.flatnonzero(usable)
        runs = groupby(enumerate(np.flatnonzero(~usable).tolist()), lambda pair: pair[1] - pair[0])
        wanted = [range(run[0][1], run[-1][1] + 1) for run in (list(pairs) for _, pairs in runs)]
        if len(kept):
            spans = list(index.spans(start + kept, ids[kept]))
            self._journal.place(Placement(file, spans, None if wanted else piece.known))
        in_doubt = marks & (OPEN | SOLVER * self._settings.exact_proofs) > 0
        in_doubt[unreviewed] = True
        in_doubt |= bool(self._settings.alternatives)
        return piece._replace(wanted=wanted), self._resumed(
            piece, np.flatnonzero(usable & in_doubt), ids
        )

    def _unreviewed(self, block: Block, graphs: "Ids", marks: Any) -> "Ids":
        """Those of these rows of 0.1 that need a look.

        Its faults need an open row, a proof by SCIP, or a flow that is not plain or was changed.
        """
        settings = self._settings
        if not len(graphs) or settings.repair or settings.tolerance or settings.unit:
            return graphs
        import numpy as np

        from flowray._batch.misreads import plain_graphs

        is_settled = marks[graphs] & (STATUS | FAILED | SOLVER | OPEN) == STATUSES.index("optimal")
        doubtful: Ids = graphs[~(is_settled & np.array(plain_graphs(block, graphs.tolist())))]
        return doubtful

    def _misreads(self, piece: Piece, graphs: "Ids", ids: "Ids") -> list[int]:
        """Those of these graphs that 0.1 read in another way. Their listed flows go."""
        if not len(graphs):
            return []
        from flowray._batch.misreads import is_misread
        from flowray._batch.verify import stored_flows

        file, start, found = piece.file, piece.start, []
        flows = partial(stored_flows, self._journal.folder, self._flows.pieces(file, start))
        rows = self._journal.rows(file, self._index.spans(start + graphs, ids[graphs]))
        for graph, record, row in zip(graphs.tolist(), piece.block.records(graphs.tolist()), rows):
            if is_misread(row, record, flows):
                found.append(graph)
                self._flows.discard(file, start + graph)
                self.misread.add(file)
        return found

    def _mix_ups(self, block: Block, graphs: "Ids", ids: "Ids") -> list[int]:
        """Graphs whose rows have another name. For millions, 64 bits alone are too few."""
        if block.kind != "graph":
            return []
        names = [
            row["name"]
            for span in self._index.spans(graphs, ids[graphs])
            for row in rows_at(
                self._journal.batch(span.part),
                range(span.offset, span.offset + span.length),
                ["name"],
            )
        ]
        records = zip(graphs.tolist(), block.records(graphs.tolist()), names)
        return [graph for graph, record, name in records if title_of(record)[0] != name]

    def _resumed(self, piece: Piece, graphs: "Ids", ids: "Ids") -> list[tuple[Entry, Row]]:
        from flowray._batch.review import reopened

        resumed, marks = [], self._index.marks[ids[graphs]].tolist()
        rows = self._journal.rows(piece.file, self._index.spans(piece.start + graphs, ids[graphs]))
        for record, row, mark in zip(piece.block.records(graphs.tolist()), rows, marks):
            entry = Entry(piece.file, row["index"], row["digest"], record)
            if mark & UNREVIEWED and (again := reopened(row, record, self._settings.options)):
                self._journal.update(again)
                self.reopened += 1
                resumed.append((entry, again))
            elif self._needs_work(row, mark):
                resumed.append((entry, row))
        return resumed

    def _needs_work(self, row: Row, mark: int) -> bool:
        settings = self._settings
        if (mark & SOLVER and settings.exact_proofs) or lacks_alternatives(row, settings):
            return True
        is_wanted = row["status"] != "optimal" or bool(settings.alternatives)
        return bool(mark & OPEN) and is_wanted and self._is_weaker(effort_of(row))
