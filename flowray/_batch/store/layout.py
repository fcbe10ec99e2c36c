"""Where the row of each graph is, in runs of rows: no object stands for a single settled graph."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple, TypeVar


class Span(NamedTuple):
    """The graphs of a file from `start` on have their rows in `part`, from `offset` on."""

    start: int
    length: int
    part: str
    offset: int

    def clipped(self, start: int, stop: int) -> "Span":
        start, stop = max(start, self.start), min(stop, self.start + self.length)
        return Span(start, stop - start, self.part, self.offset + start - self.start)


class KnownBlock(NamedTuple):
    """The graphs of a file from `start` on were the block with this key, and all have rows."""

    start: int
    length: int
    key: str
    context: str
    """What else the message of an invalid row depends on."""


class Placement(NamedTuple):
    file: str
    spans: list[Span]
    block: KnownBlock | None = None
    same_graphs: bool = False
    """Whether the rows are newer ones for the graphs in their place. Then the block stays known."""


_Run = TypeVar("_Run", Span, KnownBlock)
_START = attrgetter("start")


class Layout:
    """For each file, its spans and its known blocks, each in order and without overlap."""

    def __init__(self) -> None:
        self.spans: dict[str, list[Span]] = {}
        self.blocks: dict[str, list[KnownBlock]] = {}
        self.has_displaced = False
        """Whether some graph's row has given way to another graph's."""

    def copy(self) -> "Layout":
        twin = Layout()
        twin.spans = {file: list(spans) for file, spans in self.spans.items()}
        twin.blocks = {file: list(blocks) for file, blocks in self.blocks.items()}
        return twin

    def place(self, placement: Placement) -> None:
        spans = self.spans.setdefault(placement.file, [])
        blocks = self.blocks.setdefault(placement.file, [])
        for span in placement.spans:
            stop = span.start + span.length
            old = spans[covered := _overlap(spans, span.start, stop)]
            pieces = [span]
            if old:
                last = old[-1].start + old[-1].length
                pieces = [old[0].clipped(0, span.start), span, old[-1].clipped(stop, last)]
            spans[covered] = [piece for piece in pieces if piece.length > 0]
            if not placement.same_graphs:
                self.has_displaced |= bool(old)
                del blocks[_overlap(blocks, span.start, stop)]
        if block := placement.block:
            blocks[_overlap(blocks, block.start, block.start + block.length)] = [block]

    def within(self, file: str, start: int, stop: int) -> list[Span]:
        spans = self.spans.get(file, [])
        return [span.clipped(start, stop) for span in spans[_overlap(spans, start, stop)]]

    def block_at(self, file: str, start: int) -> KnownBlock | None:
        blocks = self.blocks.get(file, [])
        return next(
            (b for b in blocks[_overlap(blocks, start, start + 1)] if b.start == start), None
        )

    def gaps(self, file: str, start: int, stop: int) -> Iterator[range]:
        """The graphs in this range that have no row."""
        for span in self.within(file, start, stop):
            if start < span.start:
                yield range(start, span.start)
            start = span.start + span.length
        if start < stop:
            yield range(start, stop)

    def row_count(self, file: str) -> int:
        return sum(span.length for span in self.spans.get(file, []))

    def truncate(self, file: str, graphs: int) -> bool:
        """Whether there were rows of graphs that the file no longer has. They are forgotten."""
        before = self.row_count(file)
        self.spans[file] = self.within(file, 0, graphs)
        self.blocks[file] = [b for b in self.blocks.get(file, []) if b.start + b.length <= graphs]
        self.has_displaced |= (is_shorter := self.row_count(file) < before)
        return is_shorter

    def units(self) -> Iterator[tuple[str, list[Span]]]:
        """All spans in the order of the results: those of a known block together, others alone."""
        for file in sorted(self.spans):
            spans, done = self.spans[file], 0
            for block in self.blocks.get(file, []):
                yield from ((file, [span]) for span in self.within(file, done, block.start))
                done = block.start + block.length
                yield file, self.within(file, block.start, done)
            end = spans[-1].start + spans[-1].length if spans else 0
            yield from ((file, [span]) for span in self.within(file, done, end))

    def to_text(self) -> dict[str, list[str]]:
        """For each file with rows, its spans and its blocks, each as one line of run.json."""
        return {
            file: [_line(spans), _line(self.blocks.get(file, []))]
            for file, spans in self.spans.items()
            if spans
        }

    @classmethod
    def from_text(cls, text: dict[str, list[str]]) -> "Layout":
        layout = cls()
        for file, (spans, blocks) in text.items():
            layout.spans[file] = [Span(int(a), int(b), c, int(d)) for a, b, c, d in _words(spans)]
            layout.blocks[file] = [KnownBlock(int(a), int(b), *c) for a, b, *c in _words(blocks)]
        return layout


def _overlap(runs: list[_Run], start: int, stop: int) -> slice:
    first = bisect_right(runs, start, key=_START)
    first -= bool(first) and runs[first - 1].start + runs[first - 1].length > start
    return slice(first, bisect_left(runs, stop, key=_START) if start < stop else first)


def _line(runs: Sequence[Span | KnownBlock]) -> str:
    return ", ".join(" ".join(map(str, run)) for run in runs)


def _words(line: str) -> list[list[str]]:
    return [run.split() for run in line.split(", ") if run]
