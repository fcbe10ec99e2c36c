# cython: boundscheck=False, cdivision=True
"""One graph of the `.graph` family, from its bytes to a `Graph`.

A line of plain words and whole numbers is read in place. Any other line takes more steps, as text,
and ends in the same arrays.
"""

from flowray._formats.graph_lines import count_in, fields_of, not_an_edge, title_in
from flowray._formats.graph_starts import hash_of
from flowray._formats.labelled import LabelledGraph
from flowray._formats.labels import Speller, has_twins
from flowray._formats.numerals import decimal_mark, read_number
from flowray._formats.record import MOST_EDGES, NO_COUNT, Record, at_line, too_many_edges
from flowray._network.arrays import grown, zeros
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork, check_edge
from flowray._network.numbers import Number
from flowray._network.workspace import workspace

_TAB, _NEWLINE, _HASH, _DOT, _ZERO, _CAPITAL_S = 9, 10, 35, 46, 48, 83
_WORD, _BLANK, _MARK, _RARE = 0, 1, 2, 3
_MOST_DIGITS = 15  # below 2^53


def _kind_of(byte: int) -> int:
    if chr(byte) in " \t":
        return _BLANK
    if chr(byte) in ",;#":  # harmless inside a label
        return _MARK
    # Unicode's other blanks start with one of these four bytes.
    return _RARE if byte < 32 or chr(byte) in '"\xc2\xe1\xe2\xe3' else _WORD


_KINDS = bytes(map(_kind_of, range(256)))


def parse(record: Record) -> FlowNetwork:
    parser, data = workspace(GraphParser), record.text.encode(errors="replace")
    parser.begin(data, record.decimal)
    parser.read(0, len(data), record.line)
    return parser.network()


class GraphParser(LabelledGraph):
    """Reads graph after graph of one block. Each distinct label becomes a string only once."""

    def __init__(self) -> None:
        LabelledGraph.__init__(self)
        # The block's labels as bytes; a hash table of their numbers, from 1.
        self.keys: list[bytes] = []
        self.table = zeros(0)
        self.word = zeros(8)  # where each word of a line starts and stops
        # What the arrays cannot hold: flows that are not whole by edge, and subpaths by line.
        self.decimals: dict[int, tuple[Number, Number]] = {}
        self.subpaths: list[tuple[int, list[str]]] = []
        self.data, self.kinds, self.given_decimal = b"", _KINDS, ""
        self.decimal: str | None = None
        self.start = self.stop = self.line = self.lines = self.counts_at = 0
        self.count = self.edge_count = -1
        self.in_subpaths = self.has_intervals = self.may_have_twins = False
        self.uncounted: set[int] = set()

    def begin(self, data: bytes, decimal: str) -> None:
        self.data, self.given_decimal, self.labels, self.keys = data, decimal, [], []
        self.may_have_twins = False
        if len(self.table) != 128:
            self.table = zeros(128)
        for slot in range(128):
            self.table[slot] = 0

    def read(self, start: int, stop: int, line: int) -> None:
        """Fill `graph` from these bytes, the first of which are on `line`. Raises InputError."""
        data = self.data
        self.start, self.stop, self.line, self.lines = start, stop, line, 0
        self.count = self.edge_count = -1
        self.in_subpaths = self.has_intervals = False
        self.counts_at, self.decimal = 0, self.given_decimal or None
        if self.decimals or self.subpaths or self.uncounted:
            self.decimals, self.subpaths, self.uncounted = {}, [], set()
        self._reserve()
        try:
            while start < stop:
                end = start
                while end < stop and data[end] != _NEWLINE:
                    end += 1
                if not self._read_plain(start, end):
                    self._read_text(data[start:end].decode())
                start, self.lines = end + 1, self.lines + 1
        except InputError as error:
            raise at_line(line + self.lines, error) from None

    def _reserve(self) -> None:
        most = (self.stop - self.start) // 6 + 1  # no edge takes fewer bytes
        if most > 1000:
            most = self.data.count(b"\n", self.start, self.stop) + 1
        if most > MOST_EDGES + 3 + (most > 1000 and self.data.count(b"\n#", self.start, self.stop)):
            raise at_line(self.line, too_many_edges())
        self.reserve(most)

    def _read_plain(self, at: int, end: int) -> bool:
        """Whether the line was blank, a comment, a count, or an edge in whole numbers."""
        data, kinds, words, has_marks = self.data, self.kinds, 0, False
        while at < end:
            if kinds[data[at]] == _BLANK:
                at += 1
                continue
            if not words and data[at] == _HASH:
                return at + 1 == end or data[at + 1] != _CAPITAL_S
            if words == 4:
                return False
            self.word[2 * words] = at
            while at < end and (kind := kinds[data[at]]) != _BLANK:
                if kind == _RARE:
                    return False
                has_marks, at = has_marks or kind == _MARK, at + 1
            if kinds[data[at - 1]] == _MARK:
                return False
            self.word[2 * words + 1], words = at, words + 1
        if not words or self.in_subpaths:
            return not words
        if words == 1 and self.count < 0 and not self.graph.edges:
            self.count, self.counts_at = self._whole(0), self.lines
            return self.count >= 0
        if words < 3 or (words == 4 and (has_marks or self._mixes_blanks())):
            return False
        if data[end - 1] == _TAB and data[self.word[1]] != data[self.word[3]]:  # an empty flow?
            return False
        low, high = self._whole(2), self._whole(words - 1)
        if not 0 <= low <= high:
            return False
        tail = self._node(data, self.word[0], self.word[1])
        self.graph.add_edge(tail, self._node(data, self.word[2], self.word[3]), low, high)
        self.has_intervals |= low < high
        return True

    def _mixes_blanks(self) -> bool:
        """Whether four words may be three fields between tabs."""
        data, word = self.data, self.word
        gap = data[word[1]]
        is_even = word[6] - word[5] == word[4] - word[3] == word[2] - word[1] == 1
        if is_even and data[word[3]] == gap and data[word[5]] == gap:
            return False
        return data.find(b"\t", word[0], word[7]) >= 0

    def _whole(self, word: int) -> int:
        """The value of a word like 123 or 123.00, or -1. With three zeros it could be thousands."""
        data, start, stop = self.data, self.word[2 * word], self.word[2 * word + 1]
        value, at = 0, start
        while at < stop and at - start < _MOST_DIGITS and 0 <= data[at] - _ZERO <= 9:
            value, at = 10 * value + data[at] - _ZERO, at + 1
        if at == start or (
            at < stop and (data[at] != _DOT or stop - at in (1, 4) or stop - at > 20)
        ):
            return -1
        for zero in range(at + 1, stop):
            if data[zero] != _ZERO:
                return -1
        return value

    def _node(self, text: bytes, start: int, stop: int) -> int:
        """The node with this label, which is added if it is new."""
        return self.node_for(self._label(text, start, stop))

    def _label(self, text: bytes, start: int, stop: int) -> int:
        slot = self._slot(text, start, stop)
        if self.table[slot]:
            return self.table[slot] - 1
        self.keys.append(text[start:stop])
        self.labels.append(name := text[start:stop].decode())
        if len(name) < stop - start or (text[stop - 1] == _ZERO and "." in name):
            self.may_have_twins = True
        self.table[slot] = count = len(self.keys)
        if count > len(self.node_of):
            self.node_of = grown(self.node_of, 0)
        if 2 * count > len(self.table):
            self.table = zeros(4 * len(self.table))
            for label in range(count):
                key = self.keys[label]
                self.table[self._slot(key, 0, len(key))] = label + 1
        return count - 1

    def _slot(self, text: bytes, start: int, stop: int) -> int:
        """Where the table has this label, or room for it."""
        code, mask = hash_of(text, start, stop), len(self.table) - 1
        slot = (code ^ code >> 16) & mask
        while self.table[slot]:
            key, at = self.keys[self.table[slot] - 1], start
            if len(key) == stop - start:
                while at < stop and key[at - start] == text[at]:
                    at += 1
                if at == stop:
                    break
            slot = (slot + 1) & mask
        return slot

    def _read_text(self, line: str) -> None:
        words = line.split()
        if words and (words[0][0] != "#" or words[0] == "#S"):
            words = fields_of(line)
        if not words or (words[0][0:1] == "#" and words[0] != "#S"):
            return
        last = words[len(words) - 1]
        if words[0] == "#S":
            self.subpaths.append((self.lines, words[1:]))
        elif len(words) == 1 and last.lower() == "subpaths":
            self.in_subpaths = True
        elif self.in_subpaths:
            self._number(last)
            self.subpaths.append((self.lines, words[: len(words) - 1]))
        elif len(words) <= 2 and self.count < 0 and not self.graph.edges:
            self.count, self.counts_at = count_in(words[0], line), self.lines
            self.edge_count = count_in(last, line) if len(words) == 2 else -1
        elif len(words) == 3 and last == NO_COUNT and words[0] and words[1]:
            self.uncounted.add(self.graph.edges)
            self._add_edge(words[0], words[1], 0, 0)
        elif len(words) in (3, 4) and words[0] and words[1]:
            self._add_edge(words[0], words[1], self._number(words[2]), self._number(last))
        else:
            raise not_an_edge(line)

    def _add_edge(self, tail: str, head: str, low: Number, high: Number) -> None:
        check_edge(tail, head, low, high)
        if type(low) is not int or type(high) is not int:
            self.decimals[self.graph.edges] = low, high
        ends = [self._node(key, 0, len(key)) for key in (tail.encode(), head.encode())]
        self.graph.add_edge(ends[0], ends[1], int(low), int(high))
        self.has_intervals |= low < high

    def _number(self, word: str) -> Number:
        if "," not in word and word[-4:-3] != ".":  # means the same under either decimal mark
            return read_number(word, "")
        if self.decimal is None:
            lines = self.data[self.start : self.stop].decode().split("\n")
            rows = [fields_of(line) for line in lines if "#" not in line]
            self.decimal = decimal_mark([cell for row in rows for cell in row[2:4]])
        return read_number(word, self.decimal)

    def is_plain(self) -> bool:
        """Whether `graph` is the whole story: a sound graph with exact, whole flows."""
        if self.has_intervals or self.decimals or self.subpaths or not self.graph.edges:
            return False
        if self.uncounted or (self.may_have_twins and has_twins(self._labels())):
            return False
        return self._fault_in_counts() is None

    def _labels(self) -> list[str]:
        return [self.labels[self.label_of[node]] for node in range(self.graph.nodes)]

    def _fault_in_counts(self) -> str | None:
        """One count means nodes or edges, so it shows a loss only where the last line is cut."""
        nodes, edges = self.graph.nodes, self.graph.edges
        if self.edge_count >= 0 and self.edge_count != edges:
            return (
                f"read as 'nodes edges', this line announces {self.edge_count} edges, but "
                f"{edges} follow; if it is an edge, it lacks its flow"
            )
        is_short = self.edge_count < 0 < edges and self.count > max(nodes, edges)
        if is_short and self.data[self.stop - 1] != _NEWLINE:
            return (
                f"the file seems cut short: the count is {self.count}, but there are "
                f"{nodes} nodes and {edges} edges, and the last line has no end"
            )
        return None

    def title(self) -> tuple[str, str | None]:
        """The name and the first comment line of the graph last read."""
        end = self.start
        while end < self.stop and self.data[end] != _NEWLINE:
            end += 1
        if end == self.start or self.data[self.start] != _HASH:
            end = self.stop
        return title_in(self.data[self.start : end].decode())

    def network(self) -> FlowNetwork:
        """The graph last read, with its labels, decimals and subpaths. Raises InputError."""
        graph, builder, line = self.graph, FlowBuilder(), self.counts_at
        labels, subpaths = self._labels(), self.subpaths
        if self.may_have_twins:
            spelled = Speller()
            labels = [spelled[label] for label in labels]
            subpaths = [(at, [spelled[label] for label in nodes]) for at, nodes in subpaths]
        builder.uncounted = list(self.uncounted)
        for edge in range(graph.edges):
            low, high = self.decimals.get(edge) or (graph.lower[edge], graph.upper[edge])
            builder.add_edge(labels[graph.tail[edge]], labels[graph.head[edge]], low, high)
        try:
            for line, nodes in subpaths:  # noqa: B007 - `line` locates an error
                builder.add_subpath(nodes)
            line = self.counts_at
            if fault := self._fault_in_counts():
                raise InputError(fault)
            return builder.build(self.title()[0])
        except InputError as error:
            raise at_line(self.line + line, error) from None
