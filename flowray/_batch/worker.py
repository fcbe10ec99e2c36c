"""Works through one task, in this process or in an actor."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from time import monotonic

from flowray._batch import answering
from flowray._batch.flow_lists import flow_piece
from flowray._batch.rows import Row
from flowray._batch.settings import Settings
from flowray._batch.shards import answer_shard
from flowray._batch.tasks import Deep, Lane, Report, Shard, Skim, Task
from flowray._decompose.racing.board import MAIL_SECONDS, Board
from flowray._decompose.racing.lanes import run_lane
from flowray._network.deadline import Deadline

_REPORT_EVERY = 1.0  # seconds


def work(
    task: Task, settings: Settings, stop: Deadline, board: Board | None = None
) -> Iterator[Report]:
    """The task's reports. Cancelling `stop` ends it early. With a `board`, it is open to racing."""
    if isinstance(task, Shard):
        yield answer_shard(task, settings, stop)
    elif isinstance(task, Skim):
        yield from _skim(task, settings, stop)
    elif isinstance(task, Lane):
        assert board is not None
        yield from _with_bulletins(_help(task, board), board)
    elif board and settings.may_race:
        yield from _with_bulletins(_deepen(task, settings, stop, board), board)
    else:
        yield from _deepen(task, settings, stop, None)


@cache
def _solving_thread() -> ThreadPoolExecutor:
    """It lasts, since each thread has its own work arrays."""
    return ThreadPoolExecutor(1)


def _with_bulletins(reports: Iterator[Report], board: Board) -> Iterator[Report]:
    """The reports, and between them the findings of a stage that is still running."""
    while True:
        coming = _solving_thread().submit(reports.__next__)
        while not wait([coming], MAIL_SECONDS).done:
            if bulletin := board.bulletin():
                yield Report(bulletin=bulletin)
        yield (report := coming.result())
        if report.last:
            return


def _help(task: Lane, board: Board) -> Iterator[Report]:
    board.hear(task.findings)
    run_lane(task.course, task.number, board)
    yield Report(bulletin=board.bulletin(), last=True)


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


def _deepen(
    task: Deep, settings: Settings, stop: Deadline, board: Board | None
) -> Iterator[Report]:
    entry, row, deadline = task.entry, None, stop.within(task.seconds)
    for row, flows in answering.deep_rows(entry, task.earlier, settings, deadline, board):
        yield Report(rows=[row], flows=flow_piece(entry, flows) if flows else None)
    assert row is not None
    if task.final and not stop.cancelled and row["status"] != "error":  # an error may pass
        row = row | {"time_limit": settings.stored_time_limit}
    yield Report(rows=[row], last=True)
