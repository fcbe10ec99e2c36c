"""The unit of a batch: the bytes of some graphs of one file, not yet parsed."""

from array import array
from collections.abc import Iterable, Iterator
from hashlib import blake2b, sha256
from itertools import accumulate, chain, pairwise
from typing import NamedTuple
from zlib import crc32

from flowray._formats.record import Record
from flowray._network.arrays import Ints

LEAST_BYTES, MOST_BYTES = 1 << 19, 3 << 19
"""Where blocks are cut, if a graph starts in between."""


class EdgeArrays(NamedTuple):
    """The graphs of a table. Graph `i` has the edges from `starts[i]` to `starts[i + 1]`."""

    names: list[str]
    starts: Ints
    labels: list[str]
    tails: Ints
    """Places in `labels`, like `heads`."""
    heads: Ints
    flows: Ints
    """-1 where a row is anything but an edge with an exact, whole flow."""


class Block(NamedTuple):
    kind: str
    """As in a Record, like `decimal`."""
    data: bytes
    starts: Ints
    """Graph `i` is `data[starts[i]:starts[i + 1]]`."""
    line: int = 1
    """The line that `data` starts on."""
    decimal: str = ""
    lines: "Ints | None" = None
    """The line of each graph, where `data` is not the file's own text."""
    edges: EdgeArrays | None = None
    """The same graphs for the kernels, which then do not read `data`."""

    @property
    def graphs(self) -> int:
        return len(self.starts) - 1

    def key(self) -> str:
        """A hash of the content."""
        content = sha256(self.prefix)
        content.update(self.data)
        return content.hexdigest()[:32]

    @property
    def prefix(self) -> bytes:
        """What is hashed before each graph's bytes."""
        return f"{self.kind}{self.decimal}\n".encode()

    def digests(self) -> list[int]:
        prefix, data, starts = self.prefix, self.data, self.starts
        return [digest(prefix + data[start:stop]) for start, stop in pairwise(starts)]

    def records(self, graphs: Iterable[int] | None = None) -> Iterator[Record]:
        """All graphs, or those with these ascending numbers."""
        line, counted = self.line, 0
        for graph in range(self.graphs) if graphs is None else graphs:
            start = self.starts[graph]
            line, counted = line + self.data.count(b"\n", counted, start), start
            yield self.record(graph, line)

    def record(self, graph: int, line: int) -> Record:
        text = self.data[self.starts[graph] : self.starts[graph + 1]].decode()
        return Record(self.kind, text, self.lines[graph] if self.lines else line, self.decimal)


def block_of(record: Record) -> Block:
    data = record.text.encode(errors="replace")
    return Block(record.kind, data, array("q", [0, len(data)]), record.line, record.decimal)


def packed(records: Iterable[Record]) -> Iterator[Block]:
    """Records of one kind, in blocks."""
    texts, lines, size, kind = list[bytes](), array("q"), 0, ""
    for record in chain(records, [None]):
        if record:
            texts.append(record.text.encode())
            lines.append(record.line)
            size, kind = size + len(texts[-1]), record.kind
        if texts and (not record or ends_block(texts[-1], size)):
            starts = array("q", accumulate(map(len, texts), initial=0))
            yield Block(kind, b"".join(texts), starts, lines=lines)
            texts, lines, size = [], array("q"), 0


def ends_block(text: bytes, size: int) -> bool:
    """Whether a block of this size ends with this graph. The graph's own hash decides."""
    return size >= MOST_BYTES or (size >= LEAST_BYTES and crc32(text) % LEAST_BYTES < 2 * len(text))


def digest(content: bytes) -> int:
    return int.from_bytes(blake2b(content, digest_size=8).digest(), signed=True)


def digest_of(record: Record) -> int:
    """The column `digest`."""
    return block_of(record).digests()[0]
