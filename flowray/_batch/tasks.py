"""What the driver asks of a worker, and what comes back."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from flowray._batch.rows import Row
from flowray._batch.store.layout import KnownBlock
from flowray._batch.store.part import Part
from flowray._decompose.racing.findings import Bulletin, Course, Findings
from flowray._formats.block import Block
from flowray._formats.record import Record


class Entry(NamedTuple):
    file: str
    position: int
    digest: int
    record: Record


class Piece(NamedTuple):
    """A block at its place in a file."""

    file: str
    known: KnownBlock
    block: Block
    wanted: list[range]
    """Those of its graphs, counted from 0, that have no row yet."""

    @property
    def start(self) -> int:
        return self.known.start


@dataclass(eq=False)
class Shard:
    """Blocks for the quick pass: one large one, or those of many small files."""

    pieces: list[Piece]
    seconds: float
    """For each graph."""

    @property
    def graphs(self) -> int:
        return sum(len(wanted) for piece in self.pieces for wanted in piece.wanted)


@dataclass(eq=False)
class Skim:
    """Graphs that a shard left untried, which share a task for their quick pass."""

    entries: list[Entry]
    seconds: float
    """For each graph."""
    earlier: dict[tuple[str, int], Row] = field(default_factory=dict)
    """By file and position: a proved row, of which only the alternatives are asked."""


@dataclass(eq=False)
class Deep:
    """One graph for the deep pass."""

    entry: Entry
    seconds: float
    earlier: Row | None = None
    """The graph's latest row, which the task goes on from."""
    spent: float = 0.0
    """Seconds that this run has given the graph already."""
    final: bool = True
    """Whether these seconds are all that the time limit leaves."""
    crashes: int = 0


@dataclass(eq=False)
class Lane:
    """Help for a graph that is being worked on elsewhere. It yields findings, and no row."""

    course: Course
    number: int
    findings: Findings


Task = Shard | Skim | Deep | Lane


class FlowPiece(NamedTuple):
    """Listed flows of a cost network, as Parquet."""

    first_rank: int
    content: bytes


@dataclass
class Report:
    """Results of a task. A worker sends one every few seconds at least, or after each stage."""

    part: Part | None = None
    rows: list[Row] = field(default_factory=list)
    """Newer rows for single graphs; for a Skim, for its next entries."""
    unsettled: list[tuple[Entry, Row]] = field(default_factory=list)
    """Graphs of the part that need the deep pass."""
    untried: list[Entry] = field(default_factory=list)
    """Graphs whose rows in the part are blank."""
    flows: FlowPiece | None = None
    bulletin: Bulletin | None = None
    """For the other racers."""
    last: bool = False


@dataclass
class Failure:
    kind: Literal["crash", "overrun", "node lost"]
    reason: str


Event = tuple[Task, Report | Failure]
