"""Adjacency matrices: the cell in row i and column j is the flow from i to j. 0 is no edge."""

import re
from collections.abc import Callable, Iterator
from itertools import dropwhile, islice

from flowray._formats.block import Block
from flowray._formats.header import BLANKS, delimiter_of, rows_of
from flowray._formats.numerals import looks_like_count, looks_numeric
from flowray._formats.record import MOST_EDGES, ReadOptions, at_line, too_many_edges
from flowray._formats.table_graphs import blocks_of
from flowray._formats.table_rows import Cell, Rows
from flowray._formats.text import lines_of
from flowray._network.errors import InputError

_ZERO = re.compile(r"-?[0\uff10]*[.,]?[0\uff10]*([eE][-+]?\d+)?")
_TOTAL = re.compile(r"(grand )?totals?|sum", re.I)
_NO_ROW = ("#", "```")
_ROWS_TO_TELL = 200


def is_matrix(start: str) -> bool:
    """Whether the text starts like a matrix. Raises InputError if it could as well be edges."""
    try:
        found = _rows(start)
        rows = [cells for _, cells in islice(found, 1)]
        if not rows or len(rows[0]) < 2:
            return False
        rows += [cells for _, cells in islice(found, _ROWS_TO_TELL)]
    except InputError:
        return False
    is_whole = len(rows) <= _ROWS_TO_TELL and len(start) < 1 << 16
    rows = rows if is_whole else rows[:-1]
    if len(rows) < 2:
        return False
    if _has_labels(rows):
        return True
    size = len(rows[0])
    is_square = (len(rows) == size or not is_whole) and all(len(row) == size for row in rows)
    if not is_square or not all(looks_numeric(cell) for row in rows for cell in row):
        return False
    if size > 4:
        return len(rows) <= size
    if is_whole and size > 2 and _is_odd_as_edges(rows):
        raise InputError(
            f"these {size} rows of {size} numbers could be edges or an adjacency matrix; "
            "say which with --format edgelist or --format matrix"
        )
    return False


def _is_odd_as_edges(rows: list[list[str]]) -> bool:
    """A matrix without loops has an empty diagonal, and a sink has an empty row."""
    is_zero = [[bool(_ZERO.fullmatch(cell)) for cell in row] for row in rows]
    return (
        all(row[at] for at, row in enumerate(is_zero))
        or any(map(all, is_zero))
        or (all(row[0] for row in is_zero) and any(row[1] for row in is_zero))
    )


def _has_labels(rows: list[list[str]]) -> bool:
    """Whether the first row names the columns, and each other row starts with its own name."""
    header, names = rows[0], [row[0] for row in rows[1:]]
    width = len(rows[1])
    if width < 3 or len(header) not in (width, width - 1) or len(set(names)) < len(names):
        return False
    entries = [_is_entry(cell) for row in rows[1:] for cell in row[1:]]
    if any(len(row) != width for row in rows[1:]) or 4 * sum(entries) < 3 * len(entries):
        return False
    names = [name for name in names if not _TOTAL.fullmatch(name)]
    shared = len(set(names) & set(header[1 - width :]))
    if len(header) == width and not header[0]:
        return shared > 0
    could_be_edges = width <= 4 and looks_numeric(header[-1])
    return shared == len(names) > 1 and not could_be_edges


def _is_entry(cell: str) -> bool:
    return cell in ("", "NA", "NaN", "nan") or looks_like_count(cell)


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, after any titles."""

    def lines() -> Iterator[str]:
        return ("\n" if it.lstrip().startswith(_NO_ROW) else it for it in lines_of(iter([text])))

    def is_title(row: tuple[int, list[str]]) -> bool:
        is_alone = not any(row[1][1:]) and not looks_numeric(row[1][0])
        return is_alone and delimiter != BLANKS

    start = list(islice(filter(str.strip, lines()), 6))
    delimiter = delimiter_of(start[-1]) if start else BLANKS
    return dropwhile(is_title, (row for row in rows_of(lines(), delimiter) if any(row[1])))


def split(text: str, options: ReadOptions, notify: Callable[[str], None]) -> Iterator[Block]:
    rows = _rows(text)
    start = [cells for _, cells in islice(_rows(text), 2)]
    if len(start) < 2:
        raise InputError("a matrix needs two rows or more")
    width = len(start[1])
    has_header = len(start[0]) != width or not start[0][0] or not all(map(_is_entry, start[0]))
    has_names = has_header and (
        len(start[0]) < width or start[0][0] == "" or sum(1 for _ in _rows(text)) != width + 1
    )
    labels = next(rows)[1][has_names - width :] if has_header else list(map(str, range(width)))
    if len(set(labels)) < len(labels):
        raise InputError("two columns of the matrix have the same label")
    flows: list[Cell] = []
    edges, count = Rows([], [], [], [], [flows], set()), 0
    for count, (number, cells) in enumerate(rows, 1):
        if len(cells) != len(labels) + has_names:
            raise at_line(number, f"{len(cells)} cells, not {len(labels) + has_names}")
        if not has_names and count > len(labels):
            raise at_line(number, f"a matrix of {len(labels)} columns cannot have more rows")
        tail = cells[0] if has_names else labels[count - 1]
        for head, cell in zip(labels, cells[has_names:]):
            if _TOTAL.fullmatch(tail) or _TOTAL.fullmatch(head):
                notify("the totals of the matrix are no edges, and are skipped")
            elif not _ZERO.fullmatch(cell):
                if len(flows) >= MOST_EDGES:
                    raise at_line(number, too_many_edges())
                edges.lines.append(number)
                edges.sources.append(tail)
                edges.targets.append(head)
                flows.append(cell)
    if not has_names and count < len(labels):
        raise InputError(f"the matrix has {len(labels)} columns, but only {count} rows")
    if not flows:
        raise InputError("the graph has no edges")
    if not options.format:
        notify("read as an adjacency matrix, with edges from each row to each column")
    edges.names.extend([""] * len(flows))
    return blocks_of(lambda: iter([edges]), options, "?" if ";" in text else "", notify)
