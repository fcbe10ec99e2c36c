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
from flowray._formats.graph_parser import GraphParser
from flowray._formats.graph_starts import lines_in
from flowray._network.deadline import Deadline
from flowray._network.errors import InputError
from flowray._network.workspace import workspace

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
        self.parser.graph.shape = settings.options.problem
        self.unsettled: list[tuple[Entry, Row]] = []
        self.untried: list[Entry] = []
        self.started, self.total = perf_counter(), shard.graphs

    def answer(self, piece: Piece) -> Placement:
        block, columns, parser, spans = piece.block, self.columns, self.parser, []
        data, starts, prefixed = block.data, block.starts, blake2b(block.prefix, digest_size=8)
        is_text = self.has_kernels and block.kind == "graph"
        parser.begin(data, block.decimal)
        templates = [self._template(piece.file, *credit) for credit in CREDITS]
        first, line, counted, clock = piece.start, block.line, 0, perf_counter()
        for wanted in piece.wanted:
            spans.append(Span(first + wanted.start, len(wanted), THIS_PART, len(columns)))
            for graph in range(wanted.start, wanted.stop):
                start, stop, position = starts[graph], starts[graph + 1], first + graph
                hashed = prefixed.copy()
                hashed.update(data[start:stop])
                digest = _from_bytes(hashed.digest())
                if is_text and stop - start <= LARGE_BYTES and self._is_plain(start, stop):
                    answer = self.settler.settle(parser.graph, self.may_join)
                    if answer is not None:
                        seconds, template = perf_counter() - clock, templates[self.settler.credit]
                        columns.append_answer(template, position, digest, seconds, parser, answer)
                        clock += seconds
                        continue
                line, counted = line + lines_in(data, counted, start), start
                self._try(Entry(piece.file, position, digest, block.record(graph, line)))
                clock = perf_counter()
        return Placement(piece.file, spans, piece.known)

    def _template(self, file: str, found_by: str, proved_by: str) -> int:
        row = answering.blank_row(file, "graph", self.settings)
        row |= {"status": "optimal", "found_by": found_by, "proved_by": proved_by}
        return self.columns.add_template(row | {"proof": "exact", "unit": 1.0, "weights": []})

    def _is_plain(self, start: int, stop: int) -> bool:
        try:
            self.parser.read(start, stop, 0)
        except InputError:  # the longer way words the message
            return False
        return self.parser.is_plain()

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
