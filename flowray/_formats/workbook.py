"""Edge tables and matrices in .xlsx workbooks, through openpyxl."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

from flowray._formats import matrix, table
from flowray._formats.block import Block
from flowray._formats.record import LARGEST_GRAPH, NotAGraphError, ReadOptions, UnreadableError
from flowray._formats.table_graphs import blocks_of
from flowray._formats.table_rows import Rows
from flowray._formats.table_text import TextTable
from flowray._formats.text import Opener, byte_chunks
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_MOST_PACKING = 200  # real sheets shrink some 10 to 30 times
_HARMLESS_BYTES = 1 << 22
_MOST_CELLS = 30_000_000
_MOST_ROWS = 1 << 20  # as in Excel


def split(opener: Opener, options: ReadOptions, notify: Callable[[str], None]) -> Iterator[Block]:
    """The graphs of each sheet. Where several hold edges, they are named after their sheets."""
    found: dict[str, TextTable | str] = {}
    skipped: dict[str, InputError] = {}
    for title, text in sheets_of(opener).items():
        try:
            is_matrix = matrix.is_matrix(text[: 1 << 16])
            found[title] = text if is_matrix else _table(text, options, notify)
        except InputError as error:
            skipped[title] = error
    if not found:
        faults = sorted(skipped.items(), key=lambda each: isinstance(each[1], NotAGraphError))
        title, fault = faults[0] if faults else ("", NotAGraphError("it is empty"))
        raise type(fault)(f"sheet {clipped(title)}: {fault}")
    for title, fault in skipped.items():
        notify(f"the sheet {clipped(title)} is skipped: {fault}")
    if len(found) > 1:
        notify(f"{len(found)} sheets hold edges, and each is read by itself")
    for title, sheet in found.items():
        if isinstance(sheet, str):
            yield from matrix.split(sheet, options, notify)
        else:
            yield from _blocks(sheet, title * (len(found) > 1), options, notify)


def _table(text: str, options: ReadOptions, notify: Callable[[str], None]) -> TextTable:
    return table.text_table(lambda: iter([text]), options, notify)


def _blocks(
    sheet: TextTable, title: str, options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    def batches() -> Iterator[Rows]:
        for rows in sheet.batches():
            yield rows._replace(names=[name or title for name in rows.names])

    return blocks_of(batches, options, "", notify, decimal=".")


def sheets_of(opener: Opener) -> dict[str, str]:
    """Each sheet that is not empty, as text with tabs. A line is a row."""
    content = io.BytesIO()
    for chunk in byte_chunks(opener):
        if content.write(chunk) and content.tell() > LARGEST_GRAPH:
            raise UnreadableError("the workbook is larger than the limit of 256 MiB")
    try:
        _check_archive(content)
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
            texts = {sheet.title: _text_of(sheet) for sheet in book.worksheets}
    except ImportError:
        raise UnreadableError(
            "to read a workbook, install flowray[xlsx]; or save it as CSV"
        ) from None
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a malformed file provokes
        reason = f"{type(error).__name__}: {str(error)[:200]}"
        raise UnreadableError(f"the workbook is damaged: {reason}") from None
    return {title: text for title, text in texts.items() if text.strip()}


def _check_archive(content: io.BytesIO) -> None:
    """Raises for a bomb. zipfile unpacks no more than a member announces."""
    with zipfile.ZipFile(content) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise UnreadableError("this is a zip archive but no .xlsx workbook; unpack it")
        unpacked = sum(member.file_size for member in archive.infolist())
        packed = len(content.getbuffer())
        if unpacked > min(2 * LARGEST_GRAPH, max(_HARMLESS_BYTES, _MOST_PACKING * packed)):
            raise UnreadableError(
                f"the workbook unpacks from {packed:,} to {unpacked:,} bytes, "
                "which is above the limit; save the table as CSV"
            )
        for member in archive.infolist():
            with archive.open(member) as part:
                if b"<!DOCTYPE" in part.read(1 << 16).replace(b"\0", b""):
                    raise UnreadableError("the workbook declares XML entities, which is refused")


def _text_of(sheet: Any) -> str:
    sheet.reset_dimensions()  # some writers state them wrongly
    rows: list[list[str]] = []
    cells = size = 0
    for row in sheet.iter_rows(values_only=True):
        if (cells := cells + len(row)) > _MOST_CELLS or len(rows) >= _MOST_ROWS:
            raise UnreadableError(f"a sheet has more than the limit of {_MOST_CELLS:,} cells")
        texts = list(map(_spelled, row))
        while texts and not texts[-1]:
            texts.pop()
        if (size := size + sum(map(len, texts))) > LARGEST_GRAPH:
            raise UnreadableError("a sheet is longer than the limit of 256 MiB")
        rows.append(texts)
    width = max(map(len, rows), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise UnreadableError(f"a sheet has more than the limit of {_MOST_CELLS:,} cells")
    out = io.StringIO()
    padded = (row + [""] * (width - len(row)) for row in rows)
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(padded)
    return out.getvalue()


def _spelled(cell: object) -> str:
    """Excel shows 15 digits, so a formula's 0.30000000000000004 is 0.3."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    return "" if cell is None else " ".join(str(cell).splitlines())
