"""Edge tables: CSV, TSV, TNTP flow files and Parquet. An optional column names each row's graph."""

import json
from collections.abc import Callable, Iterator

from flowray._formats.block import Block
from flowray._formats.columns import columns_of, find_header
from flowray._formats.numerals import read_number
from flowray._formats.record import NotAGraphError, ReadOptions, Record, at_line
from flowray._formats.table_graphs import blocks_of
from flowray._formats.table_text import TextTable
from flowray._formats.text import lines_of
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork

_CELLS = ("source", "target", "flow", "upper end")


def split_text(
    chunks: Callable[[], Iterator[str]], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    found = find_header(lines_of(chunks()), options)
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
    table = TextTable(chunks, header_line, delimiter, header, columns, notify)
    return blocks_of(table.batches, options.decimal, "?" if delimiter == ";" else "")


def split_parquet(content: bytes, options: ReadOptions) -> Iterator[Block]:
    from flowray._formats.table_parquet import read_parquet, rows_in

    table = read_parquet(content)
    columns = columns_of(table.columns, options)
    return blocks_of(lambda: rows_in(table, columns), ".", ".")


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
