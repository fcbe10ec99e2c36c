"""IsoQuant's intron graphs: a folder of three tables, which is read as one text."""

import csv
import re
from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise

from flowray._formats.gtf import coordinates_in
from flowray._formats.record import MOST_EDGES, Record, too_many_edges
from flowray._network.attributes import AttributedGraph
from flowray._network.conversion import number_of
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork
from flowray._network.numbers import Number, clipped

VERTICES, EDGES, READS = TABLES = "vertices.tsv", "edges.tsv", "read_subpaths.tsv"
DAMAGE = "damage"
"""In the place of a table: why the folder could not be read."""
SIGN = re.compile(r"\A#isoquant .*\n#table vertices\.tsv\n")
LEAST_READS = 2
"""A subpath forces a transcript, and a path that just one read takes may be a misalignment."""

_TABLE = re.compile(r"^#table (\S+)\n", re.M)
_ID_COLUMN = "vertex_id"
_HEADER_WITHIN = 50  # lines

Path = tuple[str, ...]


def is_vertex_table(start: str) -> bool:
    lines = start.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]
    return any(_words(line) >= {_ID_COLUMN, "type", "start", "end"} for line in lines)


def _words(line: str) -> set[str]:
    return set(re.findall(r"\w+", line.casefold()))


def joined(name: str, tables: Mapping[str, str]) -> str:
    parts = (f"#table {file}\n{text.rstrip()}\n" for file, text in tables.items())
    return f"#isoquant {' '.join(name.split())}\n" + "".join(parts)


def name_of(record: Record) -> str:
    return record.text.partition("\n")[0].removeprefix("#isoquant ")


def parse(record: Record) -> FlowNetwork:
    pieces = _TABLE.split(record.text)[1:]
    tables = dict(zip(pieces[::2], pieces[1::2]))
    if DAMAGE in tables:
        raise InputError(tables[DAMAGE].strip())
    graph, builder = AttributedGraph(), FlowBuilder()
    for place, row in _rows(tables, VERTICES, _ID_COLUMN, "type", "start", "weight"):
        if row[_ID_COLUMN] in graph.nodes:
            raise InputError(f"{place}: vertex {row[_ID_COLUMN]} is given twice")
        graph.add_node(row[_ID_COLUMN], row)
        if (count := number_of(row["weight"], place)) < 0:
            raise InputError(f"{place}: the weight is negative")
        builder.add_node(row[_ID_COLUMN], count)
    pairs: dict[tuple[str, str], None] = {}
    for place, row in _rows(tables, EDGES, "u", "v"):
        for end in (row["u"], row["v"]):
            if end not in graph.nodes:
                raise InputError(f"{place}: {clipped(end)} is not in {VERTICES}")
        pairs[row["u"], row["v"]] = None
    if len(pairs) > MOST_EDGES:
        raise too_many_edges()
    for pair in pairs:
        builder.add_uncounted(*pair)
    for path in well_supported(_reads(tables, pairs)):
        builder.add_subpath(path)
    network = builder.build(name_of(record))
    network.annotation = coordinates_in(graph)
    return network


def well_supported(reads: Mapping[Path, Number]) -> list[Path]:
    """The longest read paths that enough reads contain."""
    holders: dict[Hashable, list[Path]] = {}
    for path in reads:
        for pair in set(pairwise(path)):
            holders.setdefault(pair, []).append(path)

    def around(path: Path) -> list[Path]:
        near = min((holders[pair] for pair in pairwise(path)), key=len)
        starts = ((other, at) for other in near for at, n in enumerate(other) if n == path[0])
        return list({other: None for other, at in starts if other[at : at + len(path)] == path})

    supersets = {path: around(path) for path in reads}
    kept = {path for path in reads if sum(map(reads.__getitem__, supersets[path])) >= LEAST_READS}
    return [path for path in reads if kept.intersection(supersets[path]) == {path}]


def _reads(tables: Mapping[str, str], edges: Mapping[tuple[str, str], None]) -> dict[Path, Number]:
    """The number of reads on each path. One that leaves the graph counts for its pieces."""
    reads: dict[Path, Number] = {}
    for place, row in _rows(tables, READS, "read_count", "path"):
        count = number_of(row["read_count"], place)
        pieces: list[list[str]] = []
        for node in re.split(r"[-|]", row["path"]):
            if pieces and (pieces[-1][-1], node) in edges:
                pieces[-1].append(node)
            else:
                pieces.append([node])
        if pieces[1:] and row.get("status") == "ok":
            missing = f"{pieces[0][-1]} -> {pieces[1][0]}"
            raise InputError(f"{place}: the edge {clipped(missing)} is not in {EDGES}")
        for piece in (tuple(piece) for piece in pieces if piece[1:]):
            reads[piece] = reads.get(piece, 0) + count
    return reads


def _rows(
    tables: Mapping[str, str], file: str, *needed: str
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's place for messages, and its cells by column."""
    text, header = tables.get(file, ""), list[str]()
    lines = text.split("\n")
    first = next(
        (at for at, line in enumerate(lines[:_HEADER_WITHIN]) if _words(line) >= {*needed}), 0
    )
    lines[:first] = [""] * first  # titles above the header
    delimiter = max("\t;,", key=lines[first].count)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            place, cells = f"{file}, line {reader.line_num}", [cell.strip() for cell in cells]
            if not any(cells):
                continue
            if not header:
                header = [cell.casefold() for cell in cells]
                if missing := [name for name in needed if name not in header]:
                    raise InputError(f"{place}: there is no column {missing[0]!r}")
                continue
            row = {name: cell for name, cell in zip(header, cells) if cell}
            if any(cells[len(header) :]):
                raise InputError(f"{place}: more cells than columns")
            if missing := [name for name in needed if name not in row and name != "path"]:
                raise InputError(f"{place}: {missing[0]!r} is empty")
            yield place, {"path": ""} | row
    except csv.Error as error:
        raise InputError(f"{file}, line {reader.line_num}: {error}") from None
