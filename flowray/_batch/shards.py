# cython: boundscheck=False, wraparound=False
"""Turns the blocks of a shard into one part. Only graphs that stay open become objects."""

from hashlib import blake2b
from time import perf_counter

from flowray._batch import answering
from flowray._batch.columns import Columns
from flowray._batch.rows import Row, is_open
from flowray._batch.settings import COST_PROBLEMS, Settings
from flowray._batch.store.layout import Placement, Span
from flowray._batch.store.part import THIS_PART, part_of
from flowray._batch.tasks import Entry, Piece, Report, Shard
from flowray._decompose.schedule import PLANS
from flowray._decompose.settling import CREDITS, Settler, suits
from flowray._decompose.stages.join import JOIN
from flowray._formats.block import Block
from flowray._formats.graph_parser import GraphParser
from flowray._formats.graph_starts import lines_in
from flowray._formats.labelled import LabelledGraph
from flowray._formats.table_loader import TableLoader
from flowray._network.deadline import Deadline
from flowray._network.elements import Elements
from flowray._network.errors import InputError
from flowray._network.workspace import discard_workspace, workspace

LARGE_BYTES = 200_000
"""Such a flow is solved in one go: to prepare and report it twice would eat its time limit."""

LONGEST, _SAMPLE = 4.0, 0.3
"""Seconds. A shard whose `_SAMPLE` shows that it would take longer hands graphs back."""


def answer_shard(shard: Shard, settings: Settings, stop: Deadline, solves: bool = True) -> Report:
    """The shard's part, and the graphs that need more. Without `solves`, all rows are blank."""
    answers = _Answers(shard, settings, stop, solves)
    placements = [answers.answer(piece) for piece in shard.pieces]
    columns = answers.columns
    part = part_of([columns.batch()], columns.marks(), placements)
    return Report(part=part, unsettled=answers.unsettled, untried=answers.untried, last=True)


class _Answers:
    def __init__(self, shard: Shard, settings: Settings, stop: Deadline, solves: bool) -> None:
        self.shard, self.settings, self.stop, self.solves = shard, settings, stop, solves
        self.has_kernels = (
            solves and settings.problem not in COST_PROBLEMS and suits(settings.options)
        )
        self.may_join = any(step.stage is JOIN for step in PLANS[settings.method].quick)
        self.parser, self.settler, self.columns = GraphParser(), workspace(Settler), Columns()
        self.loader: TableLoader | None = None
        self.unsettled: list[tuple[Entry, Row]] = []
        self.untried: list[Entry] = []
        self.started, self.total = perf_counter(), shard.graphs

    def answer(self, piece: Piece) -> Placement:
        block, columns, spans = piece.block, self.columns, []
        data, starts, prefixed = block.data, block.starts, blake2b(block.prefix, digest_size=8)
        reader = self._reader(block) if self.has_kernels else None
        templates = [self._template(piece.file, *credit) for credit in CREDITS]
        first, line, counted, clock = piece.start, block.line, 0, perf_counter()
        for wanted in piece.wanted:
            spans.append(Span(first + wanted.start, len(wanted), THIS_PART, len(columns)))
            for graph in range(wanted.start, wanted.stop):
                start, stop, position = starts[graph], starts[graph + 1], first + graph
                hashed = prefixed.copy()
                hashed.update(data[start:stop])
                digest = _from_bytes(hashed.digest())
                if reader is not None and stop - start <= LARGE_BYTES:
                    answer = self._settle(reader, graph, start, stop)
                    if answer is not None:
                        seconds, template = perf_counter() - clock, templates[self.settler.credit]
                        title = self.parser.title() if self.loader is None else self.loader.title()
                        columns.append_answer(
                            template, position, digest, seconds, title, reader, answer
                        )
                        clock += seconds
                        continue
                line, counted = line + lines_in(data, counted, start), start
                self._try(Entry(piece.file, position, digest, block.record(graph, line)))
                clock = perf_counter()
        return Placement(piece.file, spans, piece.known)

    def _template(self, file: str, found_by: str, proved_by: str) -> int:
        row = answering.blank_row(file, "graph", self.settings)
        row |= {"status": "optimal", "found_by": found_by, "proved_by": proved_by}
        row |= {"proof": "exact", "unit": 1.0, "weights": [], "paths": [], "edges": []}
        return self.columns.add_template(row)

    def _reader(self, block: Block) -> LabelledGraph | None:
        """What brings this block's graphs to the kernels, if anything does."""
        self.loader = TableLoader(block.edges) if block.edges else None
        if self.loader is None and block.kind != "graph":
            return None
        self.parser.begin(block.data, block.decimal)
        reader = self.parser if self.loader is None else self.loader
        reader.graph.shape = self.settings.options.problem
        return reader

    def _settle(self, reader: LabelledGraph, graph: int, start: int, stop: int) -> Elements | None:
        """The answer, if the graph is plain and the kernels prove one."""
        try:
            if self.loader is None:
                self.parser.read(start, stop, 0)
            is_plain = self.parser.is_plain() if self.loader is None else self.loader.load(graph)
            return self.settler.settle(reader.graph, self.may_join) if is_plain else None
        except InputError:  # the longer way words the message
            return None
        except Exception:  # the longer way meets it again, and puts it in this graph's row
            discard_workspace()
            self.settler = workspace(Settler)
            return None

    def _try(self, entry: Entry) -> None:
        elapsed = perf_counter() - self.started
        if elapsed > _SAMPLE and elapsed * self.total > LONGEST * len(self.columns):
            self.solves = False
        if not self.solves or self.stop.cancelled or is_large(entry):
            self.untried.append(entry)
            self.columns.append_row(answering.titled_row(entry, self.settings))
            return
        row = answering.quick_row(entry, self.settings, self.stop.within(self.shard.seconds))
        self.columns.append_row(row)
        if is_open(row):
            self.unsettled.append((entry, row))


def is_large(entry: Entry) -> bool:
    return len(entry.record.text) > LARGE_BYTES


def _from_bytes(digest: bytes) -> int:
    """As a signed number, with the highest byte first."""
    value = digest[0] - 256 * (digest[0] > 127)
    for at in range(1, 8):
        value = value * 256 + digest[at]
    return value
