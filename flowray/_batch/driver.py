"""The two passes: hands tasks to executors, and writes what comes back to the journal."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import filterfalse
from time import monotonic

from flowray._batch.answering import add_failure, blank_row
from flowray._batch.executors import Executor
from flowray._batch.executors.cluster import RayLostError
from flowray._batch.executors.cores import cores
from flowray._batch.executors.inline import InlineExecutor
from flowray._batch.executors.on_ray import RayExecutor
from flowray._batch.feed import Feed, Shard
from flowray._batch.progress import Progress
from flowray._batch.rows import Row, frame_of, is_open
from flowray._batch.settings import Settings
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.journal import Journal
from flowray._batch.tasks import Entry, Failure, Report, Task
from flowray._decompose.schedule import PLANS

_QUICK_SECONDS = 0.05  # for each instance in the quick pass
_INLINE_SECONDS = 3.0  # the most that `--engine auto` gives an instance without a watchdog
_LARGE_CHARACTERS = 200_000
_RAY_PAYS = 20.0  # seconds of work left, from which starting Ray saves time
_TRIES, _TRIES_AT_FULL_TIME = 3, 2
_BACKLOG, _BACKLOG_CHARACTERS = 5000, 2**25  # then the deep pass goes first, to bound memory


class Driver:
    def __init__(
        self, feed: Feed, journal: Journal, flows: FlowFiles, settings: Settings, progress: Progress
    ) -> None:
        self._feed, self._journal, self._flows = feed, journal, flows
        self._settings, self._progress = settings, progress
        self._shards: Iterator[Shard] | None = feed.shards()
        self._quick: deque[Task] = deque()
        self._deep: deque[Task] = deque()
        self._deep_characters = self._shards_read = 0
        self._running: set[Task] = set()
        self._executors: list[Executor] = []
        """New tasks go to the last. An earlier one only finishes what it has."""
        self._needs_ray = settings.engine == "ray" or (
            settings.engine == "auto" and settings.cluster is not None
        )
        self._started = monotonic()
        self._deep_seconds, self._deep_done = 0.0, 0

    def run(self, should_stop: Callable[[], bool]) -> bool:
        """Whether all work is done."""
        try:
            while not should_stop():
                self._read_ahead()
                if not (self._shards or self._quick or self._deep or self._running):
                    return True
                self._dispatch()
                self._collect()
                self._journal.flush_if_due()
                self._progress.update(self._feed.progress, self._open_count())
            return False
        except RayLostError:
            if should_stop():  # Slurm and systemd send their SIGTERM to Ray as well
                return False
            raise
        finally:
            for executor in self._executors:
                for task, news in executor.close():
                    if isinstance(news, Report):
                        self._accept(task, news)

    @property
    def every_graph_has_a_row(self) -> bool:
        return not self._quick and all(task.earlier for task in (*self._deep, *self._running))

    def _open_count(self) -> int:
        return len(self._deep) + sum(task.deep for task in self._running)

    def _is_backlogged(self) -> bool:
        return len(self._deep) > _BACKLOG or self._deep_characters > _BACKLOG_CHARACTERS

    def _read_ahead(self) -> None:
        if self._shards is None or self._quick or self._is_backlogged():
            return
        if (shard := next(self._shards, None)) is None:
            self._shards = None
            # Least tried first, so that runs cut short by --max-runtime take turns.
            self._deep = deque(sorted(self._deep, key=_seconds_before))
            return
        self._shards_read += 1
        if shard.moved is not None:
            self._journal.add(shard.moved)
        self._progress.done += shard.kept
        for entry, row in shard.open:
            self._defer(entry, row, 0.0)
        for entry in filter(_is_large, shard.new):
            self._defer(entry, None, 0.0)
        if small := list(filterfalse(_is_large, shard.new)):
            self._quick.append(Task(small, min(_QUICK_SECONDS, self._settings.time_limit)))

    def _defer(self, entry: Entry, row: Row | None, spent: float, crashes: int = 0) -> None:
        seconds = max(0.0, self._settings.time_limit - spent)
        self._deep.append(Task([entry], seconds, True, row, spent, crashes=crashes))
        self._deep_characters += len(entry.record.text)
        if _is_large(entry) and self._wants_watchdog(seconds):
            self._needs_ray = True

    def _wants_watchdog(self, seconds: float) -> bool:
        uses_scip = PLANS[self._settings.method].uses_scip
        return self._settings.engine == "auto" and uses_scip and seconds > _INLINE_SECONDS

    def _next_task(self) -> Task | None:
        self._read_ahead()
        if self._quick:
            return self._quick.popleft()
        if not self._deep or (self._shards and not self._is_backlogged()):
            return None
        task = self._deep.popleft()
        self._deep_characters -= len(task.entries[0].record.text)
        if not self._needs_ray and self._wants_watchdog(task.seconds):
            task.seconds, task.final = _INLINE_SECONDS, False
        return task

    def _dispatch(self) -> None:
        if not (self._quick or self._deep):
            return
        self._needs_ray = self._needs_ray or self._ray_pays()
        if self._needs_ray and not any(isinstance(e, RayExecutor) for e in self._executors):
            self._journal.flush()
            self._progress.notify("starting Ray" if not self._settings.cluster else "joining Ray")
            self._executors.append(RayExecutor(self._settings, self._progress.notify))
        elif not self._executors:
            self._executors.append(InlineExecutor(self._settings))
        for _ in range(self._executors[-1].room):
            if (task := self._next_task()) is None:
                return
            self._running.add(task)
            self._executors[-1].submit(task)

    def _ray_pays(self) -> bool:
        elapsed = monotonic() - self._started
        if (
            self._settings.engine != "auto"
            or (self._settings.workers or cores()) < 2
            or elapsed < 1
        ):
            return False
        read = max(self._feed.progress, 1e-9)
        deep_left = len(self._deep) * self._deep_seconds / (self._deep_done + 1)
        return elapsed * (1 - read) / read + deep_left > _RAY_PAYS

    def _waiting_count(self) -> int:
        """Tasks that could use a worker, with an estimate of the shards that are not read yet."""
        read = max(self._feed.progress, 1e-3)
        unread = int(self._shards_read * max(0, 1 - read) / read) if self._quick else 0
        return len(self._quick) + len(self._deep) + unread

    def _collect(self) -> None:
        self._read_ahead()
        waiting = self._waiting_count()
        can_read = self._shards is not None and not self._quick and not self._is_backlogged()
        for executor in self._executors:
            is_current = executor is self._executors[-1]
            idle = is_current and not can_read and bool(self._running or waiting)
            for task, news in executor.poll(0.1 if idle else 0, waiting):
                if isinstance(news, Report):
                    self._accept(task, news)
                else:
                    self._recover(task, news)

    def _accept(self, task: Task, report: Report) -> None:
        if report.flows is not None:
            self._flows.add(task.entries[0].file, task.entries[0].position, report.flows)
        if report.rows is not None:
            self._journal.add(report.rows)
        if task.deep:
            self._deepened(task, report)
        else:
            for at, row in report.unsettled:
                self._defer(task.entries[at], row, row["seconds"])
            self._progress.done += report.finished - len(report.unsettled)
            task.entries = task.entries[report.finished :]
        if report.last:
            self._running.discard(task)
            if not task.deep and task.entries:
                self._quick.append(task)

    def _deepened(self, task: Task, report: Report) -> None:
        if (row := report.latest) is None:
            return
        took = max(0.0, row["seconds"] - _seconds_before(task))
        task.earlier, task.spent = row, task.spent + took
        self._deep_seconds += took
        if not report.last:
            return
        self._deep_done += 1
        if not task.final and is_open(row):
            self._needs_ray = True
            self._defer(task.entries[0], row, task.spent)
        else:
            self._progress.done += 1

    def _recover(self, task: Task, failure: Failure) -> None:
        """Halve a shard until the instance at fault is alone, which then gets a few tries."""
        self._running.discard(task)
        crashes = task.crashes + (failure.kind != "node lost")
        took_full_time = task.deep and failure.kind == "overrun"
        if len(task.entries) > 1:
            half = len(task.entries) // 2
            self._quick += (
                replace(task, entries=e) for e in (task.entries[:half], task.entries[half:])
            )
        elif crashes < (_TRIES_AT_FULL_TIME if took_full_time else _TRIES):
            self._defer(task.entries[0], task.earlier, task.spent, crashes)
        else:
            # The fault may be the machine's. The row claims no new effort, so the next run retries.
            row = dict(task.earlier or blank_row(task.entries[0], self._settings))
            if failure.kind == "overrun":
                add_failure(row, "the solver overran its time limit and was killed")
            else:
                add_failure(row, f"the worker died {crashes} times on this graph: {failure.reason}")
            self._journal.add(frame_of([row]))
            self._progress.done += 1


def _is_large(entry: Entry) -> bool:
    """Such a flow is solved in one go: to prepare and report it twice would eat its time limit."""
    return len(entry.record.text) > _LARGE_CHARACTERS and entry.record.kind != "dimacs"


def _seconds_before(task: Task) -> float:
    return (task.earlier or {}).get("seconds") or 0.0
