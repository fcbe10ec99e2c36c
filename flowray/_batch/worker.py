"""Works through one task, in this process or in an actor."""

from collections.abc import Iterator
from time import monotonic

from flowray._batch import answering
from flowray._batch.flow_lists import flow_piece
from flowray._batch.rows import Row
from flowray._batch.settings import Settings
from flowray._batch.shards import answer_shard
from flowray._batch.tasks import Deep, Report, Shard, Skim, Task
from flowray._network.deadline import Deadline

_REPORT_EVERY = 1.0  # seconds


def work(task: Task, settings: Settings, stop: Deadline) -> Iterator[Report]:
    """The task's reports. `stop` ends the work early when it is cancelled."""
    if isinstance(task, Shard):
        yield answer_shard(task, settings, stop)
    elif isinstance(task, Skim):
        yield from _skim(task, settings, stop)
    else:
        yield from _deepen(task, settings, stop)


def _skim(task: Skim, settings: Settings, stop: Deadline) -> Iterator[Report]:
    rows: list[Row] = []
    due = monotonic() + _REPORT_EVERY
    for entry in list(task.entries):
        if stop.cancelled:
            break
        if rows and monotonic() > due:
            yield Report(rows=rows)
            rows, due = [], monotonic() + _REPORT_EVERY
        earlier = task.earlier.get(entry[:2])
        rows.append(answering.quick_row(entry, settings, stop.within(task.seconds), earlier))
    yield Report(rows=rows, last=True)


def _deepen(task: Deep, settings: Settings, stop: Deadline) -> Iterator[Report]:
    entry, row = task.entry, None
    for row, flows in answering.deep_rows(entry, task.earlier, settings, stop.within(task.seconds)):
        yield Report(rows=[row], flows=flow_piece(entry, flows) if flows else None)
    assert row is not None
    if task.final and not stop.cancelled and row["status"] != "error":  # an error may pass
        row = row | {"time_limit": settings.stored_time_limit}
    yield Report(rows=[row], last=True)
