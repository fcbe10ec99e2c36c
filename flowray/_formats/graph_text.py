"""The `.graph` family: comment lines, perhaps a count, then `tail head flow` for each edge.

A file holds many graphs, and a comment after an edge starts the next. The `V E` format is the same
with two counts and no comment.
"""

import re
from array import array
from collections.abc import Iterator

from flowray._formats import block
from flowray._formats.block import Block
from flowray._formats.graph_starts import best_cut, graph_starts, lines_in
from flowray._formats.record import LARGEST_GRAPH, UnreadableError
from flowray._network.arrays import Ints

_SECTION = re.compile(rb'[ \t]*"?#[ \t]*(NODES|EDGES|CONSTRAINTS)\b')
_NODES = re.compile(rb'^[ \t]*"?#[ \t]*NODES\b', re.M)


def split(chunks: Iterator[str], decimal: str, kind: str = "graph") -> Iterator[Block]:
    """The text in blocks of whole graphs. In the kind "ngraph", a section starts no graph."""
    starts_in = _starts if kind == "graph" else _starts_without_sections
    pending, line, threshold = bytearray(), 1, 0

    def cut(data: bytes, starts: Ints) -> Block:
        nonlocal line
        taken = Block(kind, data[: starts[-1]], starts, line, decimal)
        line += lines_in(data, 0, starts[-1])
        del pending[: starts[-1]]
        return taken

    try:
        for chunk in chunks:
            pending += chunk.encode(errors="replace")
            while len(pending) > max(threshold, block.MOST_BYTES):
                starts = starts_in(data := bytes(pending))
                if graph := best_cut(data, starts, block.LEAST_BYTES, block.MOST_BYTES):
                    threshold = 0
                    yield cut(data, starts[: graph + 1])
                elif len(pending) - starts[-1] > LARGEST_GRAPH:
                    raise UnreadableError("a graph is longer than the limit of 256 MiB")
                else:  # doubling keeps the scanning linear
                    threshold = min(2 * len(pending), starts[-1] + LARGEST_GRAPH)
    except UnreadableError as error:
        starts = starts_in(data := bytes(pending))
        if len(starts) > 1:
            yield cut(data, starts)
        lost = f"; nothing from line {line} on was read" if line > 1 else ""
        raise UnreadableError(f"{error}{lost}") from None
    starts = starts_in(data := bytes(pending))
    starts.append(len(data))
    yield cut(data, starts)


def _starts(data: bytes) -> Ints:
    """Edges before the first comment are a graph too."""
    starts = graph_starts(data)
    if not starts or data[: starts[0]].decode().strip():
        starts.insert(0, 0)
    return starts


def _starts_without_sections(data: bytes) -> Ints:
    """A second section of nodes starts a graph all the same: that graph has no title."""
    first, *others = _starts(data)
    kept = array("q", [first])
    for start in others:
        section = _SECTION.match(data, start)
        if not section or (section[1] == b"NODES" and _NODES.search(data, kept[-1], start)):
            kept.append(start)
    return kept
