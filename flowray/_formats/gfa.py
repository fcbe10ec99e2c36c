"""One component of an assembly graph as a network. A node is a segment on a strand, such as `12-`.

The two strands usually form two graphs that mirror each other, and one of them says it all. An
inverted repeat joins them. Then both are kept, and each count is shared with its mirror image.
"""

import json
import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flowray._formats.fasta import Sequences
from flowray._formats.gfa_text import TOTAL_TAGS, steps_in, tags_in
from flowray._formats.numerals import read_number
from flowray._formats.record import MOST_EDGES, Record, at_line, too_many_edges
from flowray._network.errors import InputError
from flowray._network.flow import Coverage, FlowBuilder, FlowNetwork
from flowray._network.numbers import Number, clipped, simplest

_READ_LENGTH = 100
"""Coverage changes little within a read, so a segment gives one more measurement for each."""

_CIGAR = re.compile(r"(\d{1,9}[MIDNSHPX=])+|\*|\d{0,9}")
_BASES = re.compile(r"[A-Za-z=.]+")


class _Segment(NamedTuple):
    bases: str | None
    length: int | None
    coverage: Number | None
    exposure: float


class _Link(NamedTuple):
    overlap: int
    coverage: Number | None


def parse(record: Record) -> FlowNetwork:
    name, owner, tag, usual_overlap, lines = json.loads(record.text)
    usual = _overlaps(usual_overlap)[0] if _CIGAR.fullmatch(usual_overlap) else 0
    component = _Component(owner, tag, usual)
    paths = []
    for offset, fields in sorted(lines, key=lambda line: line[1][0] != "S"):
        try:
            if fields[0] == "S":
                component.add_segment(fields)
            elif fields[0] == "L":
                component.add_link(fields)
            elif fields[0] == "J":
                raise InputError("a jump leaves out bases, so no sequence can follow it")
            else:
                paths += [(offset, steps) for steps in steps_in(fields)]
        except InputError as error:
            raise at_line(record.line + offset, error) from None
    return component.network(name, [(record.line + offset, steps) for offset, steps in paths])


@dataclass
class _Component:
    owner: str
    """The kind of line that has the coverage, under `tag`."""
    tag: str
    usual_overlap: int
    segments: dict[str, _Segment] = field(default_factory=dict)
    links: dict[tuple[str, str], _Link] = field(default_factory=dict)
    """Each also as its mirror image."""

    def add_segment(self, fields: list[str]) -> None:
        name, bases, tags = fields[1], None if fields[2] == "*" else fields[2], tags_in(fields)
        if name in self.segments:
            raise InputError(f"a second segment is called {clipped(name)}")
        if bases and not _BASES.fullmatch(bases):
            raise InputError(f"segment {name} has {clipped(bases)} in place of a sequence")
        length = len(bases) if bases else int(_amount(tags["LN"])) if "LN" in tags else None
        own = max(1, (length or 0) - self.usual_overlap)  # its k-mers
        count = _amount(tags[self.tag]) if self.owner == "S" and self.tag in tags else None
        if count is not None and self.tag in TOTAL_TAGS:
            if not length:
                raise InputError(f"segment {name} has no length to turn {self.tag} into coverage")
            count = simplest(round(Fraction(count, own if self.tag == "KC" else length), 4))
        self.segments[name] = _Segment(bases, length, count, 1 + own / _READ_LENGTH)

    def add_link(self, fields: list[str]) -> None:
        for name, strand in (fields[1:3], fields[3:5]):
            if strand not in ("+", "-"):
                raise InputError(f"a link has {clipped(strand)} in place of the strand + or -")
            if name not in self.segments:
                raise InputError(f"a link uses the segment {name}, which is missing")
        cigar = "".join(fields[5:6]) if ":" not in "".join(fields[5:6]) else "*"
        if not _CIGAR.fullmatch(cigar):
            raise InputError(f"the overlap {clipped(cigar)} is no CIGAR string")
        tail, head, tags = fields[1] + fields[2], fields[3] + fields[4], tags_in(fields)
        count = _amount(tags[self.tag]) if self.owner == "L" and self.tag in tags else None
        for ends, overlap in zip([(tail, head), (_flip(head), _flip(tail))], _overlaps(cigar)):
            if overlap > (self.segments[ends[1][:-1]].length or overlap):
                raise InputError(f"the overlap {cigar} is longer than the segment {ends[1][:-1]}")
            if self.links.setdefault(ends, _Link(overlap, count)) != (overlap, count):
                raise InputError("this link came before, with another overlap or coverage")
        if len(self.links) > 2 * MOST_EDGES:
            raise too_many_edges()

    def network(self, name: str, paths: list[tuple[int, list[str]]]) -> FlowNetwork:
        builder, nodes = FlowBuilder(), self._first_strand()
        links = {ends: link for ends, link in self.links.items() if ends[0] in nodes}
        for ends, link in links.items():
            if link.coverage is None:
                builder.add_uncounted(*ends)
            else:
                builder.add_edge(*ends, link.coverage, link.coverage)
        counted = [node for node in nodes if self.segments[node[:-1]].coverage is not None]
        for node in counted:
            builder.add_node(node, self.segments[node[:-1]].coverage or 0)
        if not (links or counted):
            raise InputError(f"segment {name} has no link and no coverage")
        for line, steps in paths:
            try:
                is_flipped = steps[0] not in nodes and _flip(steps[0]) in nodes
                builder.add_subpath(list(map(_flip, steps[::-1])) if is_flipped else steps)
            except (InputError, IndexError) as error:
                raise at_line(line, error if steps else "the path has no steps") from None
        network = builder.build(name)
        exposures = [1.0] * len(links) + [self.segments[node[:-1]].exposure for node in counted]
        has_both = len(nodes) > len(self.segments)
        network.coverage = Coverage(exposures, _mirrors(list(links), counted) if has_both else [])
        network.annotation = Sequences(
            {name: segment.bases for name, segment in self.segments.items()},
            {name: segment.length for name, segment in self.segments.items()},
            [link.overlap for link in links.values()],
        )
        return network

    def _first_strand(self) -> dict[str, None]:
        """The nodes that links connect to the first segment's forward strand."""
        neighbours: dict[str, list[str]] = {}
        for tail, head in self.links:
            neighbours.setdefault(tail, []).append(head)
            neighbours.setdefault(head, []).append(tail)
        found = dict.fromkeys(waiting := [next(iter(self.segments), "") + "+"])
        while waiting:
            for node in neighbours.get(waiting.pop(), ()):
                if node not in found:
                    found[node] = None
                    waiting.append(node)
        return found if self.segments else {}


def _flip(node: str) -> str:
    return node[:-1] + ("-" if node[-1:] == "+" else "+")


def _mirrors(links: list[tuple[str, str]], nodes: list[str]) -> list[int]:
    position: dict[Hashable, int] = {key: at for at, key in enumerate([*links, *nodes])}
    images = [*((_flip(head), _flip(tail)) for tail, head in links), *map(_flip, nodes)]
    return [position[image] for image in images]


def _overlaps(cigar: str) -> tuple[int, int]:
    """How many bases an overlap takes of a link's head, and how many of its tail."""
    steps = re.findall(r"(\d+)(\D|$)", cigar)
    head, tail = (sum(int(n) for n, kind in steps if kind in kinds) for kinds in ("M=XIS", "M=XDN"))
    return head, tail


def _amount(text: str) -> Number:
    if (value := read_number(text, ".")) < 0:
        raise InputError(f"a length or a coverage cannot be {text}")
    return value
