"""Edge tables: CSV, TSV, TNTP flow files and Parquet. An optional column names each row's graph."""

import io
import json
import re
from collections.abc import Callable, Iterator
from itertools import islice

from flowray._formats.block import Block, packed
from flowray._formats.columns import Columns, columns_of, find_header, rows_of
from flowray._formats.numerals import decimal_mark, read_number
from flowray._formats.record import (
    MOST_EDGES,
    NotAGraphError,
    ReadOptions,
    Record,
    UnreadableError,
    at_line,
    too_many_edges,
)
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork

Rows = Callable[[], Iterator[tuple[int, list[str]]]]

_CELLS = ("source", "target", "flow", "upper end")
_REMARK = re.compile(r"#|```|(grand )?total\b|sum\b", re.IGNORECASE)


def split_text(
    lines: Callable[[], Iterator[str]], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    found = find_header(lines(), options)
    if found is None:
        raise NotAGraphError(
            "no header names a source and a target column; "
            "name them with --source-column and --target-column"
        )
    header_line, delimiter, header = found
    try:
        columns = columns_of(header, options)
    except InputError as error:
        raise at_line(header_line, error) from None

    def rows() -> Iterator[tuple[int, list[str]]]:
        for number, cells in rows_of(islice(lines(), header_line, None), delimiter):
            if not any(cells) or cells == header:
                continue
            if _is_remark(cells, columns):
                notify(f"line {header_line + number} names no edge, and is skipped")
                continue
            if columns.graph is not None and not any(cells[columns.graph :][:1]):
                notify("some rows name no graph; they count as one graph of their own")
            yield header_line + number, cells

    return packed(_split(rows, columns, options.decimal, "?" if delimiter == ";" else ""))


def _is_remark(cells: list[str], columns: Columns) -> bool:
    """A comment, a row of units, or a total."""
    ends = [cells[at] for at in (columns.source, columns.target) if at < len(cells) and cells[at]]
    return not ends or (len(ends) == 1 and _REMARK.match(ends[0]) is not None)


def split_parquet(content: bytes, options: ReadOptions) -> Iterator[Block]:
    """Errors count a Parquet file's rows from 1, as its lines."""
    import polars as pl

    try:
        table = pl.read_parquet(io.BytesIO(content))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        reason = str(error).partition("\n")[0]
        raise UnreadableError(f"the Parquet file is damaged: {reason}") from None

    def rows() -> Iterator[tuple[int, list[str]]]:
        for number, row in enumerate(table.iter_rows(), 1):
            yield number, ["" if cell is None else str(cell) for cell in row]

    return packed(_split(rows, columns_of(table.columns, options), ".", "."))


def _split(rows: Rows, columns: Columns, decimal: str | None, unsure: str) -> Iterator[Record]:
    """Two passes, so that only graphs whose rows interleave are held together."""
    last_line: dict[str, int] = {}
    damage = None
    try:
        for line, cells in rows():
            name, edge = _picked(cells, columns)
            last_line[name] = line
            decimal = decimal or decimal_mark(edge[2:])
    except UnreadableError as error:
        damage = error
        if last_line:  # the graph that was being read is incomplete
            last_line[max(last_line, key=last_line.__getitem__)] = 0
    if not last_line and not damage:
        raise InputError("the table has no rows")
    held: dict[str, list[tuple[int, list[str]]]] = {}
    for line, cells in rows():
        name, edge = _picked(cells, columns)
        held.setdefault(name, []).append((line, edge))
        if len(held[name]) > MOST_EDGES:
            raise at_line(line, too_many_edges())
        while held:
            oldest = next(iter(held))
            if held[oldest][-1][0] != last_line[oldest]:
                break
            edges = held.pop(oldest)
            first = edges[0][0]
            text = json.dumps([oldest, [[at - first, *edge] for at, edge in edges]])
            yield Record("table", text, first, decimal or unsure)


def _picked(cells: list[str], columns: Columns) -> tuple[str, list[str]]:
    """The graph's name, and the edge. A row with too many cells gives no edge."""
    padded = cells + [""] * (columns.count - len(cells))
    name = "" if columns.graph is None else padded[columns.graph]
    if any(cells[columns.count :]):
        return name, []
    return name, [padded[at] for at in (columns.source, columns.target, *columns.values)]


def name_of(record: Record) -> str:
    return str(json.JSONDecoder().raw_decode(record.text, 1)[0])


def parse(record: Record) -> FlowNetwork:
    name, rows = json.loads(record.text)
    builder = FlowBuilder()
    for offset, *edge in rows:
        try:
            if not edge:
                raise InputError("more cells than the header has; does a number hold a comma?")
            if "" in edge:
                raise InputError(f"the {_CELLS[edge.index('')]} is missing")
            values = [read_number(cell, record.decimal) for cell in edge[2:]]
            builder.add_edge(edge[0], edge[1], values[0], values[-1])
        except InputError as error:
            raise at_line(record.line + offset, error) from None
    return builder.build(name)
