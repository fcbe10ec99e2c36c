# cython: boundscheck=False, wraparound=False
"""The graphs of an edge table as a block: arrays for the kernels, and a record for each graph.

The record is JSON: the name, then each row's cells after its distance from the first row. Digests
are hashes of it, so it must never change. It is parsed only for a graph that the kernels leave.
"""

from array import array
from itertools import accumulate
from json.encoder import encode_basestring_ascii as quoted

from flowray._formats.block import Block, EdgeArrays
from flowray._formats.numerals import read_number
from flowray._formats.table_rows import Cell, Run
from flowray._network.errors import InputError
from flowray._network.numbers import LARGEST_FLOW

_OPENINGS = [f", [{offset}" for offset in range(1000)]


class TablePacker:
    """Gathers one block. Each distinct label and value is read and spelled only once."""

    def __init__(self, decimal: str) -> None:
        self.decimal, self.size = decimal, 0
        # By graph. Its edges start at `starts`.
        self.records: list[bytes] = []
        self.names: list[str] = []
        self.lines: list[int] = []
        self.starts = [0]
        # By edge, as in EdgeArrays.
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.flows: list[int] = []
        # A label's place and a value's flow, with how the record spells it; values by column.
        self.labels: dict[str, tuple[int, str]] = {}
        self.lows: dict[Cell, tuple[int, str]] = {}
        self.highs: dict[Cell, tuple[int, str]] = {}

    def add(self, name: str, runs: list[Run]) -> bytes:
        """The record of this graph, which is now the block's last."""
        first = runs[0][0].lines[runs[0][1]]
        pieces: list[str] = []
        for rows, start, stop in runs:
            lines, _, sources, targets, values, overfull = rows
            lows, highs = values[0], values[len(values) - 1]
            for row in range(start, stop):
                source, target, line = sources[row], targets[row], lines[row]
                tail, head, low = self._label(source), self._label(target), lows[row]
                flow, offset = self._value(low, self.lows), line - first
                pieces.append(_OPENINGS[offset] if offset < 1000 else f", [{offset}")
                is_plain = len(source) > 0 and len(target) > 0
                if overfull and line in overfull:
                    is_plain = False
                else:
                    pieces.append(tail[1])
                    pieces.append(head[1])
                    pieces.append(flow[1])
                    if len(values) > 1:
                        high = self._value(highs[row], self.highs)
                        pieces.append(high[1])
                        is_plain = is_plain and high[0] == flow[0]
                pieces.append("]")
                self.tails.append(tail[0])
                self.heads.append(head[0])
                self.flows.append(flow[0] if is_plain else -1)
        record = f"[{quoted(name)}, [{''.join(pieces)[2:]}]]".encode()
        self.records.append(record)
        self.names.append(name)
        self.lines.append(first)
        self.starts.append(len(self.flows))
        self.size += len(record)
        return record

    def _label(self, label: str) -> tuple[int, str]:
        if (known := self.labels.get(label)) is None:
            known = self.labels[label] = len(self.labels), ", " + quoted(label)
        return known

    def _value(self, cell: Cell, seen: dict[Cell, tuple[int, str]]) -> tuple[int, str]:
        if (known := seen.get(cell)) is None:
            known = _whole(cell, self.decimal), ", " + quoted("" if cell is None else str(cell))
            if cell:  # 0.0 equals -0.0, but is spelled otherwise
                seen[cell] = known
        return known

    def block(self) -> Block:
        tails, heads, flows = array("q", self.tails), array("q", self.heads), array("q", self.flows)
        firsts, labels = array("q", self.starts), list(self.labels)
        edges = EdgeArrays(self.names, firsts, labels, tails, heads, flows)
        data, starts = b"".join(self.records), accumulate(map(len, self.records), initial=0)
        lines = array("q", self.lines)
        return Block("table", data, array("q", starts), 1, self.decimal, lines, edges)


def _whole(cell: Cell, decimal: str) -> int:
    """The cell as a whole flow, or -1, which leaves the verdict to the record's parser."""
    if isinstance(cell, str) and "." in cell and cell.rpartition(".")[2].strip("0"):
        return -1  # seldom whole, and slow to read
    try:
        number = read_number(cell, decimal) if isinstance(cell, str) else cell
    except InputError:
        return -1
    is_whole = number is not None and 0 <= number <= LARGEST_FLOW and number == int(number)
    return int(number or 0) if is_whole else -1
