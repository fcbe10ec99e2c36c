"""The rows of a Parquet edge table."""

import io
from collections.abc import Iterator
from typing import Any

import polars as pl

from flowray._formats import table_rows
from flowray._formats.columns import Columns
from flowray._formats.record import UnreadableError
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
        values = [_values(cells[at]) for at in columns.values]
        yield Rows(lines, names, sources, targets, values, set())


def _values(cells: pl.Series) -> list[Any]:
    return cells.to_list() if cells.dtype.is_integer() or cells.dtype.is_float() else _texts(cells)


def _texts(cells: pl.Series) -> list[str]:
    """Each cell as `str` writes it, and "" for a null."""
    if not cells.has_nulls() and (cells.dtype.is_integer() or cells.dtype == pl.String):
        return cells.cast(pl.String).to_list()
    return ["" if cell is None else str(cell) for cell in cells.to_list()]
