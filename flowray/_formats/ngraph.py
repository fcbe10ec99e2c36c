"""Graphs in text with counts on nodes, or with edges alone.

As flowpaths writes them, `#NODES` is followed by lines `node count`, and `#EDGES` by lines
`tail head` or `tail head flow`.
"""

import re
from itertools import pairwise

from flowray._formats import graph_parser
from flowray._formats.graph_lines import count_in, fields_of, not_an_edge, title_in
from flowray._formats.labels import Speller, key_of
from flowray._formats.numerals import decimal_mark, read_number
from flowray._formats.record import MOST_EDGES, NO_COUNT, Record, at_line, too_many_edges
from flowray._formats.table import add_edge
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork
from flowray._network.numbers import clipped

_SECTION = re.compile(r'[ \t]*"?#[ \t]*(NODES|EDGES)\b')
_Line = tuple[int, str, list[str]]  # its number, text and fields


def parse(record: Record) -> FlowNetwork:
    sections = _sections(record)
    opening, nodes, edges = sections[""], sections.get("NODES", []), sections.get("EDGES", [])
    if sections.keys() == {"", "S"}:
        if any(len(fields) > 2 for *_, fields in opening):
            return graph_parser.parse(record)
        has_count = bool(opening) and len(opening[0][2]) == 1
        opening, edges = opening[:has_count], opening[has_count:]
    if max(len(nodes), len(edges)) > MOST_EDGES:
        raise at_line(record.line, too_many_edges())
    values = [fields[-1] for *_, fields in nodes] + [v for *_, fields in edges for v in fields[2:]]
    builder, spelled, decimal = FlowBuilder(), Speller(), record.decimal or decimal_mark(values)
    number = record.line
    try:
        for number, line, fields in opening:  # noqa: B007 - `number` locates an error
            if len(fields) > 1:
                raise InputError(f"{clipped(line.strip())} comes before #NODES and #EDGES")
            count_in(fields[0], line)
        for number, line, fields in edges:  # noqa: B007
            if not 2 <= len(fields) <= 4 or "" in fields:
                raise not_an_edge(line)
            add_edge(builder, spelled[fields[0]], spelled[fields[1]], fields[2:], decimal)
        for number, line, fields in nodes:  # noqa: B007
            if len(fields) != 2 or not fields[0]:
                raise InputError(f"expected 'node count', found {clipped(line.strip())}")
            if fields[1] != NO_COUNT:
                builder.add_node(spelled[fields[0]], read_number(fields[1], decimal))
        gapped = _lines_with_gaps(sections)
        for number, _, fields in sections["S"]:
            if number not in gapped:
                builder.add_subpath([spelled[label] for label in fields[1:]])
        number = record.line
        return builder.build(title_in(record.text)[0])
    except InputError as error:
        raise at_line(number, error) from None


def gap_notice(record: Record) -> str | None:
    """What to say of `#S` lines that are left out, if there are any."""
    try:
        gapped = _lines_with_gaps(_sections(record)) if "#S" in record.text else None
    except InputError:  # the parser names the line
        return None
    if not gapped:
        return None
    return (
        f"line {min(gapped)}: #S lines whose nodes no edges join are left out, as a subpath "
        f"cannot have gaps; this graph has {len(gapped):,}"
    )


def _lines_with_gaps(sections: dict[str, list[_Line]]) -> set[int]:
    """Beside `#NODES`, a `#S` line may name nodes that lie far apart on one path."""
    if "NODES" not in sections:
        return set()
    edges = {tuple(map(key_of, fields[:2])) for *_, fields in sections.get("EDGES", [])}
    nodes = {key_of(fields[0]) for *_, fields in sections["NODES"]}
    routes = ((number, [*map(key_of, fields[1:])]) for number, _, fields in sections["S"])
    return {
        number
        for number, route in routes
        if nodes.issuperset(route) and not edges.issuperset(pairwise(route))
    }


def _sections(record: Record) -> dict[str, list[_Line]]:
    """The lines under "NODES" and "EDGES", those before them under "", and subpaths under "S"."""
    sections: dict[str, list[_Line]] = {"": [], "S": []}
    current = sections[""]
    for number, line in enumerate(record.text.split("\n"), record.line):
        if section := _SECTION.match(line):
            current = sections.setdefault(section[1], [])
        elif line.lstrip().startswith("#") and line.split()[0] != "#S":
            continue
        elif fields := _fields(line, number):
            is_comment = fields[0].startswith("#") and fields[0] != "#S"
            lines = sections["S"] if fields[0] == "#S" else current
            lines += [(number, line, fields)] * (not is_comment)
    return sections


def _fields(line: str, number: int) -> list[str]:
    """As for any edge, but two fields may hold a blank or a decimal comma too."""
    cells, words = line.strip().split("\t"), line.split()
    if len(cells) == 2 and '"' not in line and words[0] != "#S" and _is_pair(cells):
        return [cell.strip() for cell in cells]
    if len(words) == 2 and re.fullmatch(r"\d+,\d+", words[1]) and not {*words[0]} & {*',;"'}:
        return words
    try:
        return fields_of(line)
    except InputError as error:
        raise at_line(number, error) from None


def _is_pair(cells: list[str]) -> bool:
    """False for a line like "a b<tab>5", whose blank sets two labels apart."""
    return " " not in cells[0].strip() or not cells[1].replace(".", "").strip().isdigit()
