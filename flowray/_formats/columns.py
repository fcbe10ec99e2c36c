"""Finding the header of an edge table, and what its columns mean."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flowray._formats.numerals import looks_numeric
from flowray._formats.record import NotAGraphError, ReadOptions
from flowray._network.conversion import FLOW_NAMES, HIGH_NAMES, LOW_NAMES
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("tail", "head"),
    ("u", "v"),
    ("src", "dst"),
    ("source", "destination"),
    ("origin", "destination"),
    ("src", "dest"),
    ("source", "sink"),
    ("start", "end"),
    ("init", "term"),
    ("1", "2"),
]
_USUAL = {
    "source": tuple(source for source, _ in _ENDS),
    "target": tuple(target for _, target in _ENDS),
    "flow": (*FLOW_NAMES, "f", "w"),
    "low": LOW_NAMES,
    "high": HIGH_NAMES,
    "graph": ("graph", "graphname", "network", "instance", "gene"),
}
_LETTER = re.compile(r"[^\W\d]")
_HEADER_WITHIN = 50  # lines
BLANKS = " "


class Columns(NamedTuple):
    source: int
    target: int
    values: tuple[int, ...]
    """The flow, or low and high."""
    graph: int | None
    width: int


def find_header(lines: Iterator[str], options: ReadOptions) -> tuple[int, str, list[str]] | None:
    """The number, delimiter and cells of the first line that names a source and a target."""
    for number, line in enumerate(islice(lines, _HEADER_WITHIN), 1):
        if line.lstrip().startswith(("#", "<")) or len(line) > 100_000 or not _LETTER.search(line):
            continue
        for delimiter in ("\t", ";", ",", "|", BLANKS):
            # TNTP ends its lines with a semicolon, and indents the rows but not the header.
            is_tntp = delimiter == "\t" and line.rstrip().endswith(";")
            if (delimiter in line or delimiter == BLANKS) and not is_tntp:
                cells = next(rows_of(iter([line]), delimiter), (0, []))[1]
                if _is_header(cells, delimiter, options):
                    return number, delimiter, cells
    return None


def _is_header(cells: list[str], delimiter: str, options: ReadOptions) -> bool:
    if any(map(looks_numeric, cells)):  # an edge, even if its nodes are called u and v
        return False
    source, target = (_find(cells, role, options) for role in ("source", "target"))
    if source is None or target is None or source == target:
        return False
    could_be_prose = delimiter == BLANKS and len(cells) > 4
    return not could_be_prose or any(_find(cells, r, options) is not None for r in ("flow", "low"))


def rows_of(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, with the number of lines read so far."""
    if delimiter == BLANKS:
        for number, line in enumerate(lines, 1):
            yield number, line.strip().lstrip("~").rstrip(";").split()
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(
            f"the table cannot be split into cells ({error}); is a quote open?"
        ) from None


def columns_of(header: Sequence[str], options: ReadOptions) -> Columns:
    found = {role: _find(header, role, options) for role in _USUAL}
    listing = ", ".join(clipped(cell, 20) for cell in header[:12])
    for role, at in found.items():
        if at is None and (given := getattr(options, f"{role}_column")):
            raise InputError(f"--{role}-column {given} is not among the columns {listing}")
        if at is not None and [_plain(cell) for cell in header].count(_plain(header[at])) > 1:
            raise InputError(f"two columns are called {clipped(header[at])}")
    source, target, flow, low, high, graph = found.values()
    if source is None or target is None:
        raise NotAGraphError(
            f"no source and target among the columns {listing}; "
            "name them with --source-column and --target-column"
        )
    if low is not None and high is not None and (flow is None or options.low_column):
        return Columns(source, target, (low, high), graph, len(header))
    if flow is None:
        raise InputError(f"no flow among the columns {listing}; name it with --flow-column")
    return Columns(source, target, (flow,), graph, len(header))


def _find(cells: Sequence[str], role: str, options: ReadOptions) -> int | None:
    given = getattr(options, f"{role}_column")
    if given in cells:
        return cells.index(given)
    plain = [_plain(cell) for cell in cells]
    names = [_plain(given)] if given else _USUAL[role]
    return next((plain.index(name) for name in names if name in plain), None)


def _plain(name: str) -> str:
    """So that "From Node", "from_id" and "Flow (veh/h)" match "from" and "flow"."""
    words = re.sub(r"[(\[].*", "", name.casefold())
    return re.sub(r"^node|node(id)?$|(?<=.)id$", "", re.sub(r"[\W_]", "", words)) or name.casefold()
