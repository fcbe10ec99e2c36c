"""Works through one task, in this process or in an actor."""

from collections.abc import Iterator
from time import monotonic
from typing import TYPE_CHECKING

from flowray._batch.answering import deep_rows, quick_row
from flowray._batch.flow_lists import Flows
from flowray._batch.rows import INT64, Row, frame_of, is_open
from flowray._batch.settings import Settings
from flowray._batch.tasks import Entry, Report, Task
from flowray._network.deadline import Deadline

if TYPE_CHECKING:
    import polars as pl

GC_THRESHOLD = 200_000
"""For processes of our own. Solving makes millions of short-lived lists, and hardly any cycles."""

_REPORT_EVERY = 1.0  # seconds


def work(task: Task, settings: Settings, stop: Deadline) -> Iterator[Report]:
    """`stop` ends the work early when it is cancelled."""
    return _deepen(task, settings, stop) if task.deep else _skim(task, settings, stop)


def _skim(task: Task, settings: Settings, stop: Deadline) -> Iterator[Report]:
    rows: list[Row] = []
    due = monotonic() + _REPORT_EVERY
    for entry in list(task.entries):
        if stop.cancelled:
            break
        if rows and monotonic() > due:
            yield _shard_report(rows, last=False)
            rows, due = [], monotonic() + _REPORT_EVERY
        rows.append(quick_row(entry, settings, stop.within(task.seconds)))
    yield _shard_report(rows, last=True)


def _shard_report(rows: list[Row], last: bool) -> Report:
    unsettled = [(at, row) for at, row in enumerate(rows) if is_open(row)]
    return Report(frame_of(rows), len(rows), unsettled, last=last)


def _deepen(task: Task, settings: Settings, stop: Deadline) -> Iterator[Report]:
    entry, row = task.entries[0], None
    for row, flows in deep_rows(entry, task.earlier, settings, stop.within(task.seconds)):
        yield Report(
            frame_of([row]), latest=row, flows=_flow_frame(entry, flows) if flows else None
        )
    assert row is not None
    if task.final and not stop.cancelled and row["status"] != "error":  # an error may pass
        row = row | {"time_limit": settings.stored_time_limit}
    yield Report(frame_of([row]), 1, latest=row, last=True)


def _flow_frame(entry: Entry, flows: Flows) -> "pl.DataFrame":
    import numpy as np
    import polars as pl

    ranks, costs, values = zip(*flows)
    matrix = np.array(values, dtype=np.int64)
    per_arc = pl.Series(matrix).arr.to_list() if matrix.size else pl.Series([[]] * len(flows))
    return pl.DataFrame(
        {
            "file": [entry.file] * len(flows),
            "index": pl.Series([entry.position] * len(flows), dtype=pl.Int64),
            "rank": pl.Series(ranks, dtype=pl.Int64),
            "cost": pl.Series([cost if cost in INT64 else None for cost in costs], dtype=pl.Int64),
            "flow": per_arc.cast(pl.List(pl.Int64)),
        }
    )
