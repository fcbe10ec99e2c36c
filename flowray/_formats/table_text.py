"""The rows of an edge table in text: CSV, TSV, or columns between blanks."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from flowray._formats import table_rows
from flowray._formats.columns import Columns
from flowray._formats.header import BLANKS, rows_of
from flowray._formats.numerals import looks_numeric
from flowray._formats.record import NO_COUNT, UnreadableError
from flowray._formats.table_rows import Cell, Rows
from flowray._network.numbers import clipped

if TYPE_CHECKING:
    import polars as pl

BATCH_CHARACTERS = 1 << 20
POLARS_FROM = 1 << 19
"""Characters. A smaller table is split before Polars would be imported."""

_Item = TypeVar("_Item")
_REMARK = re.compile(r"#|```|(grand )?total\b|sum\b", re.IGNORECASE)
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # what `str.strip` takes off


class TextTable(NamedTuple):
    chunks: Callable[[], Iterator[str]]
    header_line: int
    delimiter: str
    header: list[str]
    columns: Columns
    notify: Callable[[str], None]

    def batches(self) -> Iterator[Rows]:
        """Polars splits a batch of lines where it agrees with `csv`, which splits the others."""
        chunks = _without_lines(self.chunks(), self.header_line)
        batches = map("".join, _gathered(chunks, len, BATCH_CHARACTERS))
        line = self.header_line

        def rows_from(first: str) -> Iterator[tuple[int, list[str]]]:
            """The rows up to one that ends with a batch: a quoted cell may run into the next."""
            before = line

            def lines() -> Iterator[str]:
                nonlocal line
                for batch in chain([first], batches):
                    line += batch.count("\n") + (batch[-1] != "\n")
                    yield from io.StringIO(batch)

            for number, cells in rows_of(lines(), self.delimiter):
                if self._is_edge(before + number, cells):
                    yield before + number, cells
                if before + number == line:
                    return

        for batch in batches:
            cells = self._cells(batch)
            if cells is not None and (rows := self._plain_rows(cells, line)) is not None:
                line += len(cells)
                yield rows
            else:
                yield from map(self._rows, _gathered(rows_from(batch), bool, table_rows.BATCH_ROWS))

    def _cells(self, batch: str) -> "pl.DataFrame | None":
        """A row for each line, or None if `csv` might split them in another way."""
        if self.delimiter == BLANKS or len(batch) < POLARS_FROM:
            return None
        import polars as pl

        mark, names = self.delimiter, list(map(str, range(self.columns.width)))
        data = (mark.join(names) + "\n" + batch.removesuffix("\n") + "\n").encode(errors="replace")
        quoted_whole = rf'\A(?:(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)[\n{mark}])*\z'
        if b'"' in data and not pl.Series([data]).cast(pl.String).str.contains(quoted_whole).item():
            return None
        try:
            cells = pl.read_csv(data, separator=mark, infer_schema=False).fill_null("")
        except pl.exceptions.PolarsError:  # a row has too many cells
            return None
        longest = max(cells.select(pl.all().str.len_bytes().max().fill_null(0)).row(0))
        if len(cells) != data.count(b"\n") - 1 or longest >= csv.field_size_limit():
            return None
        return cells

    def _plain_rows(self, cells: "pl.DataFrame", line: int) -> Rows | None:
        """The rows after `line`, or None if `_is_edge` has to judge one."""
        import polars as pl

        is_filled = cells.select(pl.any_horizontal(pl.all() != "")).to_series()
        lines, filled = is_filled.arg_true().cast(pl.Int64) + line + 1, cells.filter(is_filled)
        source, target, values, graph, _ = self.columns
        labels = [source, target] if graph is None else [source, target, graph]
        used = {at: filled.to_series(at).str.strip_chars(_SPACES) for at in (*labels, *values)}
        is_header = (used[source] == self.header[source]) & (used[target] == self.header[target])
        is_comment = filled.to_series(0).str.strip_chars(_SPACES).str.starts_with("#")
        if (is_header | is_comment).any() or any((used[at] == "").any() for at in labels):
            return None
        return self._picked(lines.to_list(), lambda at: used[at].to_list(), set())

    def _is_edge(self, line: int, cells: list[str]) -> bool:
        """False for a blank row, a repeated header, a comment, a row of units, or a total."""
        if not any(cells) or cells == self.header:
            return False
        source, target, values, graph, _ = self.columns
        if cells[0].startswith("#"):
            has_values = all(at < len(cells) and looks_numeric(cells[at]) for at in values)
            if not (has_values and cells[0][1:2].strip() and len(cells) > max(source, target)):
                self.notify(f"line {line} is a comment, and is skipped")
                return False
            self.notify(f"rows that start with #, such as {clipped(cells[0])}, are read as edges")
        ends = [cells[at] for at in (source, target) if at < len(cells) and cells[at]]
        if not ends or (len(ends) == 1 and _REMARK.match(ends[0])):
            self.notify(f"line {line} names no edge, and is skipped")
            return False
        if graph is not None and not any(cells[graph:][:1]):
            self.notify("some rows name no graph; they count as one graph of their own")
        return True

    def _rows(self, rows: list[tuple[int, list[str]]]) -> Rows:
        def column(at: int) -> list[str]:
            return [cells[at] if at < len(cells) else "" for _, cells in rows]

        width = self.columns.width
        overfull = {line for line, cells in rows if len(cells) > width and any(cells[width:])}
        return self._picked([line for line, _ in rows], column, overfull)

    def _picked(
        self, lines: list[int], column: Callable[[int], list[Any]], overfull: set[int]
    ) -> Rows:
        source, target, values, graph, _ = self.columns
        names = [""] * len(lines) if graph is None else column(graph)
        counts: list[list[Cell]] = [*map(column, values)] or [[NO_COUNT] * len(lines)]
        return Rows(lines, names, column(source), column(target), counts, overfull)


def _without_lines(chunks: Iterator[str], count: int) -> Iterator[str]:
    for chunk in chunks:
        *dropped, rest = chunk.split("\n", count)
        count -= len(dropped)
        if rest and not count:
            yield rest


def _gathered(
    items: Iterator[_Item], size_of: Callable[[_Item], int], most: int
) -> Iterator[list[_Item]]:
    """Lists of about the size `most`. What comes before any damage is yielded before the error."""
    batch: list[_Item] = []
    size = 0
    try:
        for item in items:
            batch.append(item)
            if (size := size + size_of(item)) >= most:
                yield batch
                batch, size = [], 0
    except UnreadableError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
