"""Edge tables: CSV, TSV, TNTP flow files and Parquet. An optional column names each row's graph."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from flowray._formats.block import Block
from flowray._formats.columns import NODE_TABLE, columns_of, may_be_positions
from flowray._formats.header import find_header
from flowray._formats.labels import Speller
from flowray._formats.numerals import read_number
from flowray._formats.record import (
    NO_COUNT,
    NotAGraphError,
    ReadOptions,
    Record,
    UnreadableError,
    at_line,
)
from flowray._formats.table_graphs import blocks_of
from flowray._formats.table_rows import Rows
from flowray._formats.table_text import TextTable
from flowray._formats.text import lines_of
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork

if TYPE_CHECKING:
    import polars as pl

_CELLS = ("source", "target", "flow", "upper end")


def split_text(
    chunks: Callable[[], Iterator[str]], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    table = text_table(chunks, options, notify)
    return blocks_of(table.batches, options, "?" if table.delimiter == ";" else "", notify)


def text_table(
    chunks: Callable[[], Iterator[str]], options: ReadOptions, notify: Callable[[str], None]
) -> TextTable:
    header = find_header(lines_of(chunks()), options)
    if header is None:
        raise NotAGraphError(
            "no header names a source and a target column; "
            "name them with --source-column and --target-column"
        )
    try:
        columns = columns_of(header.cells, options, notify)
    except InputError as error:
        raise type(error)(str(at_line(header.line, error))) from None
    if header.has_row_names:
        notify("each row has one cell more than the header; the first is taken for its name")
    table = TextTable(chunks, header.line, header.delimiter, header.cells, columns, notify)
    if may_be_positions(header.cells, columns.source, options):
        with suppress(UnreadableError):  # damage is reported when reading gets there
            _refuse_positions(table.batches())
    return table


def split_parquet(
    content: bytes, options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    from flowray._formats.table_parquet import read_parquet

    return split_frame(read_parquet(content), options, notify)


def split_frame(
    table: "pl.DataFrame", options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    from flowray._formats.table_parquet import rows_in

    columns = columns_of(table.columns, options, notify)
    if may_be_positions(table.columns, columns.source, options):
        _refuse_positions(rows_in(table, columns))
    return blocks_of(lambda: rows_in(table, columns), options, ".", notify, decimal=".")


def _refuse_positions(batches: Iterator[Rows]) -> None:
    """Raises if `start` and `end` are ranges of whole numbers, of which no two meet."""
    rows = next(batches, None)
    if rows is None or len(rows.lines) < 2 or not set(rows.sources).isdisjoint(rows.targets):
        return
    if len(set(rows.sources)) > 1 and all(
        start.isdecimal() and end.isdecimal() and (len(start), start) < (len(end), end)
        for start, end in zip(rows.sources, rows.targets)
    ):
        raise NotAGraphError(NODE_TABLE)


def name_of(record: Record) -> str:
    return str(json.JSONDecoder().raw_decode(record.text, 1)[0])


def parse(record: Record) -> FlowNetwork:
    name, rows = json.loads(record.text)
    builder, spelled = FlowBuilder(), Speller()
    for offset, *edge in rows:
        try:
            if not edge:
                raise InputError("more cells than the header has; does a number hold a comma?")
            if "" in edge:
                raise InputError(f"the {_CELLS[edge.index('')]} is missing")
            add_edge(builder, spelled[edge[0]], spelled[edge[1]], edge[2:], record.decimal)
        except InputError as error:
            raise at_line(record.line + offset, error) from None
    return builder.build(name)


def add_edge(
    builder: FlowBuilder, tail: str, head: str, cells: Sequence[str], decimal: str
) -> None:
    """`cells` are the flow, or its lower and upper end, or none."""
    if not cells or cells[0] == cells[-1] == NO_COUNT:
        builder.add_uncounted(tail, head)
        return
    values = [read_number(cell, decimal) for cell in cells]
    if -1e-6 < values[0] < 0:
        raise InputError(
            f"edge {tail} -> {head} has the negative flow {cells[0]}; "
            "if that is noise, --unit rounds it to 0"
        )
    builder.add_edge(tail, head, values[0], values[-1])
