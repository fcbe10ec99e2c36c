"""Finding the header of an edge table in text, and splitting its lines into cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from flowray._formats.columns import is_of_cost_network, roles_in
from flowray._formats.numerals import looks_numeric
from flowray._formats.record import ReadOptions, UnreadableError
from flowray._network.errors import InputError

BLANKS = " "
DELIMITERS = ("\t", ";", ",", "|", BLANKS)
_LETTER = re.compile(r"[^\W\d]")
_MARKED = re.compile(r'[\t;,|"]')
_HEADER_WITHIN = 50  # lines


class Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]
    has_row_names: bool = False
    """Whether each row starts with a cell that has no heading, as R writes it."""
    is_commented: bool = False


def find_header(lines: Iterator[str], options: ReadOptions) -> Header | None:
    """The line that names a source and a target, and is no title above another such line."""
    start: list[str] = []
    try:
        for line in islice(lines, _HEADER_WITHIN + 10):
            start.append(line if len(line) <= 100_000 else "")
    except UnreadableError:  # damage is reported when reading gets there
        if not start:
            raise
    best = None
    for number, line in enumerate(start[:_HEADER_WITHIN], 1):
        if line.lstrip().startswith("#"):
            if best is None and (header := _commented(number, line, start[number:], options)):
                return header
        elif header := _header_in(number, line, options):
            if best is None or (best.delimiter == BLANKS and _is_fuller(header, best, options)):
                best = header
        elif best and _is_row(line, best):
            break
    return best and _with_row_names(best, start)


def rows_of(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, with the number of lines read so far."""
    if delimiter == BLANKS:
        for number, line in enumerate(lines, 1):
            text = line.strip().lstrip("~").rstrip(";").strip()
            is_quoted = text[:1] == '"' or ' "' in text
            yield number, _quoted_words(text) if is_quoted else text.split()
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(
            f"the table cannot be split into cells ({error}); is a quote open?"
        ) from None


def cells_of(line: str, delimiter: str) -> list[str]:
    return next(rows_of(iter([line]), delimiter), (0, []))[1]


def delimiter_of(line: str) -> str:
    """What sets the cells of a line apart, where no header shows it."""
    unquoted = re.sub(r'"[^"]*"', "x", line).rstrip("\n")
    return next((mark for mark in DELIMITERS if mark in unquoted), BLANKS)


def _quoted_words(text: str) -> list[str]:
    return [quoted or word for quoted, word in re.findall(r'"([^"]*)"(?!\S)|(\S+)', text)]


def _header_in(number: int, line: str, options: ReadOptions) -> Header | None:
    if line.lstrip().startswith("<") or not _LETTER.search(line):
        return None
    if not _MARKED.search(line) and any(map(looks_numeric, line.split())):  # most lines are edges
        return None
    for delimiter in DELIMITERS:
        # TNTP ends its lines with a semicolon, and indents the rows but not the header.
        is_tntp = delimiter == "\t" and line.rstrip().endswith(";")
        if (delimiter in line or delimiter == BLANKS) and not is_tntp:
            cells = cells_of(line, delimiter)
            if _is_header(cells, delimiter, options):
                return Header(number, delimiter, cells)
    return None


def _is_header(cells: list[str], delimiter: str, options: ReadOptions) -> bool:
    if any(map(looks_numeric, cells)) or "?" in cells:  # an edge, even from u to v
        return False
    roles = roles_in(cells, options)
    if "source" not in roles or roles.get("target") in (None, roles["source"]):
        return False
    could_be_prose = delimiter == BLANKS and len(cells) > 4
    return not could_be_prose or "flow" in roles or "low" in roles or "init_node" in cells


def _is_fuller(later: Header, earlier: Header, options: ReadOptions) -> bool:
    """Whether `earlier`, which has no row of its own, reads more like a title than `later`."""
    return later.delimiter != BLANKS or len(later.cells) - len(
        roles_in(later.cells, options)
    ) < len(earlier.cells) - len(roles_in(earlier.cells, options))


def _is_row(line: str, header: Header) -> bool:
    cells = cells_of(line, header.delimiter)
    return len(cells) == len(header.cells) and looks_numeric(cells[-1])


def _commented(number: int, line: str, rest: list[str], options: ReadOptions) -> Header | None:
    """A header behind `#`, as NumPy writes it. None if the rows mean the same without it."""
    header = _header_in(number, line.lstrip().lstrip("#"), options)
    rows = (row for row in rest if row.strip() and not row.lstrip().startswith("#"))
    if header is None or (row := next(rows, None)) is None:
        return None
    roles, width = roles_in(header.cells, options), len(header.cells)
    is_prose = header.delimiter == BLANKS and abs(roles["source"] - roles["target"]) > 1
    delimiter = delimiter_of(row)
    if is_prose or len(cells_of(row, delimiter)) != width:
        return None
    usual = {"source": 0, "target": 1} | {3: {"flow": 2}, 4: {"low": 2, "high": 3}}.get(width, {})
    is_redundant = usual.items() <= roles.items() and len(usual) == width > 2
    is_unknown_flow = (
        (width, delimiter) == (3, BLANKS)
        and roles == {"source": 0, "target": 1}
        and not is_of_cost_network(header.cells[2])
    )
    if (is_redundant or is_unknown_flow) and options.format not in ("csv", "tsv"):
        return None
    return header._replace(delimiter=delimiter, is_commented=True)


def _with_row_names(header: Header, start: list[str]) -> Header:
    """A cell too many could also be a decimal comma, so row names must be quoted or count up."""
    lines = [line for line in start[header.line :] if any(cells_of(line, header.delimiter)[1:])]
    rows = [cells_of(line, header.delimiter) for line in lines]
    is_quoted = all(line.startswith('"') for line in (start[header.line - 1], *lines))
    # An empty last cell could also be a stray delimiter, but R quotes its names.
    widths = [len(row) if is_quoted and header.cells[-1] else _width(row) for row in rows]
    if set(widths) != {_width(header.cells) + 1}:
        return header
    names, may_be_decimal = [row[0] for row in rows], header.delimiter == ","
    counts_up = names == [str(at + 1) for at in range(len(rows))]
    if may_be_decimal:
        are_names = is_quoted and counts_up
    else:
        are_names = counts_up or (is_quoted and len(set(names)) == len(names))
    return header._replace(cells=["", *header.cells], has_row_names=True) if are_names else header


def _width(cells: list[str]) -> int:
    return max(at + 1 for at, cell in enumerate(cells) if cell)
