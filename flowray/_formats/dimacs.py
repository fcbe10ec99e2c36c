"""DIMACS minimum-cost flow files."""

import json
import re
from operator import gt

from flowray._formats.numerals import read_number
from flowray._formats.record import MOST_EDGES, Record, at_line, too_many_edges
from flowray._network.cost import CostBuilder, CostNetwork
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_LAYOUTS = {"p": "p min nodes arcs", "n": "n node supply", "a": "a tail head low high cost"}
_PLAIN_ARCS = re.compile(r"^((?:a(?: (?:0|-?[1-9][0-9]{0,17}+)){5}\n){20,}+)", re.M)


def parse(record: Record) -> CostNetwork:
    parser = _Parser(record.decimal)
    first = record.line
    for at, lines in enumerate(_PLAIN_ARCS.split(record.text)):
        if not (at % 2 and parser.read_plain_arcs(lines)):
            for number, line in enumerate(lines.split("\n"), first):
                try:
                    parser.read(line, number)
                except InputError as error:
                    raise at_line(number, error) from None
        first += lines.count("\n")
    if not parser.announced_at:
        raise InputError("the line 'p min nodes arcs' is missing")
    if (found := len(parser.builder.network.tails)) != parser.arcs:
        raise at_line(parser.announced_at, f"announces {parser.arcs} arcs, but there are {found}")
    return parser.builder.build("")


class _Parser:
    def __init__(self, decimal: str) -> None:
        self.decimal = decimal
        self.builder = CostBuilder()
        self.nodes = self.arcs = self.announced_at = 0

    def read_plain_arcs(self, lines: str) -> bool:
        """Whether the lines were taken, column by column. If not, `read` finds the one at fault."""
        numbers = json.loads("[" + lines[2:].replace("\na", "").replace(" ", ",") + "]")
        tails, heads, low, high, costs = (numbers[at::5] for at in range(5))
        nodes = set(tails + heads)
        if min(nodes) < 1 or max(nodes) > self.nodes or any(map(gt, low, high)):
            return False
        self.builder.add_whole_arcs(tails, heads, low, high, costs)
        return True

    def read(self, line: str, number: int) -> None:
        words = line.replace(";", " ").replace('"', " ").lower().split()
        if not words or words[0][0] in "c#":
            return
        layout = _LAYOUTS.get(words[0])
        if layout is None or len(words) != len(layout.split()):
            expected = repr(layout) if layout else "a line that starts with c, p, n or a"
            raise InputError(f"expected {expected}, found {clipped(line.strip())}")
        if words[0] == "p":
            self._announce(words, number)
        elif not self.announced_at:
            raise InputError("comes before the line 'p min nodes arcs'")
        elif words[0] == "n":
            self.builder.add_supply(self._node(words[1]), read_number(words[2], self.decimal))
        else:
            low, cost = (read_number(words[at], self.decimal) for at in (3, 5))
            high = None if words[4] == "inf" else read_number(words[4], self.decimal)
            if high == -1 and low >= 0:  # as LEMON and others write "no limit"
                high = None
            self.builder.add_arc(self._node(words[1]), self._node(words[2]), low, high, cost)

    def _announce(self, words: list[str], number: int) -> None:
        if words[1] != "min":
            raise InputError(f"the problem is {clipped(words[1])}, but only 'min' can be solved")
        if self.announced_at:
            raise InputError("a second 'p' line")
        self.nodes, self.arcs = self._whole(words[2]), self._whole(words[3])
        self.announced_at = number
        if self.arcs > MOST_EDGES:
            raise too_many_edges()

    def _whole(self, word: str) -> int:
        value = read_number(word, self.decimal)
        if not isinstance(value, int):
            raise InputError(f"{clipped(word)} is not a whole number")
        return value

    def _node(self, word: str) -> str:
        if not 1 <= (node := self._whole(word)) <= self.nodes:
            raise InputError(f"node {node} is outside the 1 to {self.nodes} of the 'p' line")
        return str(node)
