"""The rows of a Parquet edge table."""

import io
from collections.abc import Iterator
from typing import Any

import polars as pl

from flowray._formats import table_rows
from flowray._formats.columns import Columns
from flowray._formats.record import NO_COUNT, UnreadableError
from flowray._formats.table_rows import Rows


def read_parquet(content: bytes) -> pl.DataFrame:
    try:
        return pl.read_parquet(io.BytesIO(content))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        reason = str(error).partition("\n")[0]
        raise UnreadableError(f"the Parquet file is damaged: {reason}") from None


def rows_in(table: pl.DataFrame, columns: Columns) -> Iterator[Rows]:
    """Rows count from 1, as lines do."""
    for first in range(0, len(table), table_rows.BATCH_ROWS):
        cells = table.slice(first, table_rows.BATCH_ROWS).get_columns()
        lines = list(range(first + 1, first + 1 + len(cells[0])))
        names = [""] * len(lines) if columns.graph is None else _texts(cells[columns.graph])
        sources, targets = _texts(cells[columns.source]), _texts(cells[columns.target])
        values = [_values(cells[at]) for at in columns.values] or [[NO_COUNT] * len(lines)]
        yield Rows(lines, names, sources, targets, values, set())


def cells_in(table: pl.DataFrame) -> list[list[str]]:
    """The header and all rows, as text."""
    columns = ([_text(cell) for cell in _values(cells)] for cells in table.get_columns())
    return [table.columns, *map(list, zip(*columns))]


def _values(cells: pl.Series) -> list[Any]:
    if cells.dtype == pl.Float32:  # widened as it is, 0.1 would become 0.10000000149
        shortest = cells.cast(pl.String).cast(pl.Float64)
        cells = cells.cast(pl.Float64).zip_with(cells == cells.floor(), shortest)
    return cells.to_list() if cells.dtype.is_integer() or cells.dtype.is_float() else _texts(cells)


def _texts(cells: pl.Series) -> list[str]:
    """Each cell as `str` writes it, and "" for a null."""
    if not cells.has_nulls() and (cells.dtype.is_integer() or cells.dtype == pl.String):
        return cells.cast(pl.String).to_list()
    return [_text(cell) for cell in cells.to_list()]


def _text(cell: object) -> str:
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    return "" if cell is None else str(cell)
