"""Parquet bytes: writing and reading them, and splicing files without decoding their rows.

arro3 does the coding, as it imports in a hundredth of the time that Polars takes. No library
splices, so that is done here: the pages are copied, and the footer is written with new offsets.
"""

import io
from collections.abc import Sequence
from typing import IO

from arro3.core import RecordBatch, Table
from arro3.io import read_parquet, write_parquet

from flowray._batch.store.thrift import I64, LIST, STRUCT, Reader, Struct, encoded

_MAGIC = b"PAR1"
# The numbers of fields in parquet.thrift: of the file, a row group, a chunk, and its metadata.
_SCHEMA, _FILE_ROWS, _ROW_GROUPS, _KEY_VALUES = 2, 3, 4, 5
_CHUNKS, _GROUP_BYTES, _GROUP_ROWS = 1, 2, 3
_CHUNK_OFFSET, _METADATA = 2, 3
_PLAIN_BYTES, _STORED_BYTES, _DATA_OFFSET, _DICTIONARY_OFFSET = 6, 7, 9, 11
_ELEMENT_NAME = 4


def to_parquet(batches: Sequence[RecordBatch], notes: dict[str, str] | None = None) -> bytes:
    """One row group. `notes` go into the footer."""
    out = io.BytesIO()
    write_parquet(
        Table.from_batches(batches),
        out,
        compression="zstd(1)",
        dictionary_enabled=False,  # it is slower than zstd alone, but for small numbers
        column_dictionary_enabled={("edges", "list", "element", "list", "element"): True},
        write_batch_size=1 << 14,
        key_value_metadata=notes or {},
        max_row_group_size=1 << 40,
        skip_arrow_metadata=True,
    )
    return out.getvalue()


def from_parquet(content: bytes) -> RecordBatch:
    return read_parquet(io.BytesIO(content)).read_all().combine_chunks().to_batches()[0]


def notes_in(content: bytes) -> dict[str, bytes]:
    _, (_, pairs) = _footer(content).get(_KEY_VALUES, (LIST, (STRUCT, [])))
    return {pair[1][1].decode(): pair[2][1] for pair in pairs if 2 in pair}


def names_in(content: bytes) -> set[str]:
    """The names of the columns, and of what they nest. `content` may be the file's end alone."""
    schema = Reader(content[-footer_size(content) : -8]).fields(until=_SCHEMA)[_SCHEMA][1][1]
    return {each[_ELEMENT_NAME][1].decode() for each in schema}


def footer_size(content: bytes) -> int:
    """How many bytes at the end of the file describe it."""
    if content[-4:] != _MAGIC:
        raise ValueError("not a whole Parquet file")
    return int.from_bytes(content[-8:-4], "little") + 8


def _footer(content: bytes) -> Struct:
    return Reader(content[-footer_size(content) : -8]).fields()


class Splicer:
    """Writes the row groups of several files, which `to_parquet` made with one schema, as one."""

    def __init__(self, out: IO[bytes], empty: bytes) -> None:
        self._out, self._footer = out, _footer(empty)
        self._groups: list[bytes] = []
        self._rows, self._offset = 0, out.write(_MAGIC)

    def add(self, content: bytes, leading: bytes | None = None) -> None:
        """Append a file's rows. The columns of the file `leading` replace its first ones."""
        (group,) = _footer(content)[_ROW_GROUPS][1][1]
        chunks = [(content, chunk) for chunk in group[_CHUNKS][1][1]]
        if leading is not None:
            (first,) = _footer(leading)[_ROW_GROUPS][1][1]
            chunks[: len(first[_CHUNKS][1][1])] = [(leading, c) for c in first[_CHUNKS][1][1]]
        metadata = [self._copy(source, chunk[_METADATA][1]) for source, chunk in chunks]
        copied = [{_CHUNK_OFFSET: (I64, 0), _METADATA: (STRUCT, each)} for each in metadata]
        fields = {
            _CHUNKS: (LIST, (STRUCT, copied)),
            _GROUP_BYTES: (I64, sum(each[_PLAIN_BYTES][1] for each in metadata)),
            _GROUP_ROWS: group[_GROUP_ROWS],
        }
        self._groups.append(encoded(fields))
        self._rows += group[_GROUP_ROWS][1]

    def _copy(self, source: bytes, metadata: Struct) -> Struct:
        """The metadata of the chunk at its new place."""
        offsets = [field for field in (_DATA_OFFSET, _DICTIONARY_OFFSET) if field in metadata]
        start = min(metadata[field][1] for field in offsets)
        moved = {field: (I64, metadata[field][1] - start + self._offset) for field in offsets}
        self._offset += self._out.write(
            memoryview(source)[start : start + metadata[_STORED_BYTES][1]]
        )
        return metadata | moved

    def finish(self) -> None:
        self._footer.pop(_KEY_VALUES, None)
        own = {_FILE_ROWS: (I64, self._rows), _ROW_GROUPS: (LIST, (STRUCT, self._groups))}
        footer = encoded(self._footer | own)
        self._out.write(footer + len(footer).to_bytes(4, "little") + _MAGIC)
