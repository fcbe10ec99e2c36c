"""Stored rows as Polars frames, also those of format version 1, which lack some columns."""

import io
from functools import cache
from typing import TypeVar, cast

import polars as pl
from arro3.core import RecordBatch, Table

from flowray._batch.columns import SCHEMA, Columns
from flowray._batch.rows import Row, effort_of, is_open, mark_of
from flowray._batch.store.layout import Placement, Span
from flowray._batch.store.part import THIS_PART, Note

_Frame = TypeVar("_Frame", pl.DataFrame, pl.LazyFrame)

# Version 1 recorded these facts only in other words.
_SCIP_STAGES = ["known-weights", "given-weights", "ilp", "ilp-plain"]
_DERIVED = {
    "proof": pl.when(pl.col("proved_by").is_in(_SCIP_STAGES))
    .then(pl.lit("solver"))
    .when(pl.col("proved_by").is_not_null())
    .then(pl.lit("exact")),
    "stopped_by": pl.when(pl.col("message").str.starts_with("the list was cut short by --max"))
    .then(pl.lit("max-flows"))
    .when(pl.col("message").str.starts_with("the list was cut short by the time"))
    .then(pl.lit("time-limit")),
}
_STANDING = [
    *("status", "problem", "proof", "stopped_by", "failure"),
    *("version", "method", "time_limit", "exact_proofs"),
]


@cache
def schema() -> pl.Schema:
    return frame_of([Columns().batch()]).schema


def frame_of(batches: list[RecordBatch]) -> pl.DataFrame:
    return pl.DataFrame(Table.from_batches(batches))


def upgraded(rows: _Frame) -> _Frame:
    """`rows` with all of today's columns."""
    stored = rows.collect_schema()
    missing = {name: kind for name, kind in schema().items() if name not in stored}
    added = {name: _DERIVED.get(name, pl.lit(None, kind)) for name, kind in missing.items()}
    return rows.with_columns(**added) if added else rows


def read_frame(content: bytes) -> pl.DataFrame:
    return upgraded(pl.read_parquet(io.BytesIO(content)))


def digests_in(content: bytes) -> pl.Series:
    return pl.read_parquet(io.BytesIO(content), columns=["digest"]).to_series()


def batch_of(frame: pl.DataFrame) -> RecordBatch:
    table = Table.from_arrow(frame.select(SCHEMA.names))
    (batch,) = table.combine_chunks().to_batches()
    columns = [
        column.cast(field) for column, field in zip(batch.columns, map(SCHEMA.field, SCHEMA.names))
    ]
    return RecordBatch.from_arrays(columns, schema=SCHEMA)


def note_on(frame: pl.DataFrame) -> Note:
    """The note for rows that belong where their columns `file` and `index` say."""
    kinds = frame.select(_STANDING).unique()
    rows = cast(list[Row], kinds.to_dicts())
    kinds = kinds.with_columns(mark=pl.Series(map(mark_of, rows), dtype=pl.UInt8))
    marks = frame.join(kinds, _STANDING, how="left", nulls_equal=True, maintain_order="left")[
        "mark"
    ]
    located = frame.select("file", "index").with_row_index("offset").filter(pl.col("index") >= 0)
    run = pl.struct("file", shift=pl.col("index") - pl.col("offset")).rle_id().alias("run")
    runs = located.group_by(run, maintain_order=True).agg(pl.all().first(), length=pl.len())
    placements = [
        Placement(file, [Span(start, length, THIS_PART, offset)])
        for file, start, length, offset in runs.select("file", "index", "length", "offset").rows()
    ]
    efforts = {effort_of(row) for row in rows if is_open(row) or row["status"] == "error"}
    return Note(placements, bytes(marks.to_list()), list(efforts), is_current=False)
