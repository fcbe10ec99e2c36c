"""One edge table from its parts. The folders of a partition, such as gene=g1, are columns."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import polars as pl

from flowray._formats.block import Block
from flowray._formats.columns import roles_in
from flowray._formats.header import delimiter_of, rows_of
from flowray._formats.parts import partitions_of
from flowray._formats.record import Fact, ReadOptions, UnreadableError
from flowray._formats.table import split_frame
from flowray._formats.table_parquet import read_parquet
from flowray._formats.text import Opener, byte_chunks, lines_of, text_chunks
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_NAME = "graph of the partition"


def split(
    parts: list[tuple[str, Opener]], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    frames: list[pl.DataFrame] = []
    keys: dict[str, str] = {}
    for name, opener in parts:
        file, partitions = name.rpartition("/")[2], partitions_of(name)
        try:
            frame = _frame(file, opener, options)
        except InputError as error:  # without one part, any graph may be incomplete
            raise UnreadableError(f"{file}: {error}") from None
        if frame.width:
            added = {key: pl.lit(value) for key, value in partitions.items() if key not in frame}
            frames.append(frame.with_columns(**added))
            keys |= partitions
    if not frames:
        raise InputError("the table has no rows")
    if any(set(frame.columns) != set(frames[0].columns) for frame in frames):
        raise UnreadableError("the parts of the table have different columns; give them one by one")
    try:
        table = pl.concat(frames, how="diagonal_relaxed")
    except pl.exceptions.PolarsError:
        raise UnreadableError("the parts of the table have columns of different types") from None
    notify(Fact(f"format: a table in {len(parts):,} parts"))
    roles = roles_in(table.columns, options)
    loose = [key for key in keys if table.columns.index(key) not in roles.values()]
    if loose and not options.graph_column:
        naming = loose + [table.columns[at] for role, at in roles.items() if role == "graph"]
        notify(
            f"each value of {', '.join(map(clipped, naming))} is a graph; "
            "--graph-column names another column"
        )
        names = pl.concat_str(naming, separator="/", ignore_nulls=True)
        table = table.with_columns(names.alias(_NAME))
        options = replace(options, graph_column=_NAME)
    return split_frame(table, options, notify)


def _frame(file: str, opener: Opener, options: ReadOptions) -> pl.DataFrame:
    if ".csv" not in file:
        return read_parquet(b"".join(byte_chunks(opener)))
    lines = list(lines_of(text_chunks(opener, options.encoding)))
    rows = [cells for _, cells in rows_of(iter(lines), delimiter_of("".join(lines[:1]))) if cells]
    if not rows:
        return pl.DataFrame()
    if any(len(row) != len(set(rows[0])) for row in rows):
        raise InputError("each part needs a header, and each row as many cells as that")
    return pl.DataFrame(rows[1:], dict.fromkeys(rows[0], pl.String), orient="row")
