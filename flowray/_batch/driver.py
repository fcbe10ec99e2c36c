"""The two passes: hands tasks to executors, and writes what comes back to the journal."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import filterfalse
from time import monotonic

from flowray._batch.answering import add_failure, titled_row
from flowray._batch.executors import Executor
from flowray._batch.executors.cluster import RayLostError
from flowray._batch.executors.cores import cores
from flowray._batch.executors.inline import InlineExecutor
from flowray._batch.feed import Feed, Load
from flowray._batch.progress import Progress
from flowray._batch.rows import Row, is_open, seconds_in
from flowray._batch.settings import Settings
from flowray._batch.shards import answer_shard, is_large
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.journal import Journal
from flowray._batch.tasks import Deep, Entry, Failure, Lane, Report, Shard, Skim, Task
from flowray._decompose.schedule import PLANS
from flowray._network.deadline import Deadline

_QUICK_SECONDS = 0.05  # for each instance in the quick pass
_INLINE_SECONDS = 3.0  # the most that `--engine auto` gives an instance without a watchdog
_SHARED = 100  # graphs in a task of the quick pass, where a shard has left them untried
_RAY_PAYS = 20.0  # seconds of work left, from which starting Ray saves time
_TRIES, _TRIES_AT_FULL_TIME = 3, 2
_BACKLOG, _BACKLOG_CHARACTERS = 5000, 2**25  # then the deep pass goes first, to bound memory


class Driver:
    def __init__(
        self, feed: Feed, journal: Journal, flows: FlowFiles, settings: Settings, progress: Progress
    ) -> None:
        self._feed, self._journal, self._flows = feed, journal, flows
        self._settings, self._progress = settings, progress
        self._loads: Iterator[Load] | None = feed.loads()
        self._quick: deque[Shard | Skim] = deque()
        self._deep: deque[Deep] = deque()
        self._deep_characters = self._loads_read = 0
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
                if not (self._loads or self._quick or self._deep or self._running):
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
        return not any(isinstance(task, Shard) for task in (*self._quick, *self._running))

    def _open_count(self) -> int:
        return len(self._deep) + sum(isinstance(task, Deep) for task in self._running)

    def _is_backlogged(self) -> bool:
        return len(self._deep) > _BACKLOG or self._deep_characters > _BACKLOG_CHARACTERS

    def _read_ahead(self) -> None:
        if self._loads is None or self._quick or self._is_backlogged():
            return
        if (load := next(self._loads, None)) is None:
            self._loads = None
            # Least tried first, so that runs cut short by --max-runtime take turns.
            self._deep = deque(sorted(self._deep, key=lambda task: seconds_in(task.earlier)))
            return
        self._loads_read += 1
        self._progress.done += load.kept
        seconds = min(_QUICK_SECONDS, self._settings.time_limit)
        for entry, row in load.open:
            self._defer(entry, row, 0.0)
        for at in range(0, len(load.proved), _SHARED):
            shared = load.proved[at : at + _SHARED]
            rows = {entry[:2]: row for entry, row in shared}
            self._quick.append(Skim([entry for entry, _ in shared], seconds, rows))
        if load.pieces:
            self._quick.append(Shard(load.pieces, seconds))

    def _defer(self, entry: Entry, row: Row | None, spent: float, crashes: int = 0) -> None:
        seconds = max(0.0, self._settings.time_limit - spent)
        self._deep.append(Deep(entry, seconds, row, spent, crashes=crashes))
        self._deep_characters += len(entry.record.text)
        if is_large(entry) and entry.record.kind != "dimacs" and self._wants_watchdog(seconds):
            self._needs_ray = True

    def _wants_watchdog(self, seconds: float) -> bool:
        uses_scip = PLANS[self._settings.method].uses_scip and self._settings.fit != "poisson"
        return self._settings.engine == "auto" and uses_scip and seconds > _INLINE_SECONDS

    def _next_task(self) -> Task | None:
        self._read_ahead()
        if self._quick:
            return self._quick.popleft()
        if not self._deep or (self._loads and not self._is_backlogged()):
            return None
        task = self._deep.popleft()
        self._deep_characters -= len(task.entry.record.text)
        if not self._needs_ray and self._wants_watchdog(task.seconds):
            task.seconds, task.final = _INLINE_SECONDS, False
        return task

    def _dispatch(self) -> None:
        if not (self._quick or self._deep):
            return
        self._needs_ray = self._needs_ray or self._ray_pays()
        if self._needs_ray and all(isinstance(e, InlineExecutor) for e in self._executors):
            from flowray._batch.executors.racing import RacingExecutor

            self._journal.flush()
            self._progress.notify("starting Ray" if not self._settings.cluster else "joining Ray")
            self._executors.append(RacingExecutor(self._settings, self._progress.notify))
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
        unread = int(self._loads_read * max(0, 1 - read) / read) if self._quick else 0
        return len(self._quick) + len(self._deep) + unread

    def _collect(self) -> None:
        self._read_ahead()
        waiting = self._waiting_count()
        can_read = self._loads is not None and not self._quick and not self._is_backlogged()
        for executor in self._executors:
            is_current = executor is self._executors[-1]
            idle = is_current and not can_read and bool(self._running or waiting)
            for task, news in executor.poll(0.1 if idle else 0, waiting):
                if isinstance(news, Report):
                    self._accept(task, news)
                else:
                    self._recover(task, news)

    def _accept(self, task: Task, report: Report) -> None:
        if report.last:
            self._running.discard(task)
        if isinstance(task, Shard):
            self._answered(task, report)
        elif isinstance(task, Skim):
            self._skimmed(task, report)
        elif isinstance(task, Deep) and report.rows:
            self._deepened(task, report)

    def _answered(self, shard: Shard, report: Report) -> None:
        if report.part is None:  # it was cancelled
            self._quick.append(shard)
            return
        self._journal.add(report.part)
        self._progress.done += shard.graphs - len(report.unsettled) - len(report.untried)
        for entry, row in report.unsettled:
            self._go_on(entry, row)
        for entry in filter(is_large, report.untried):
            self._defer(entry, None, 0.0)
        small = list(filterfalse(is_large, report.untried))
        self._quick += (
            Skim(small[at : at + _SHARED], shard.seconds) for at in range(0, len(small), _SHARED)
        )

    def _skimmed(self, task: Skim, report: Report) -> None:
        for entry, row in zip(task.entries, report.rows):
            self._journal.update(row)
            self._go_on(entry, row, seconds_in(task.earlier.get(entry[:2])))
        task.entries = task.entries[len(report.rows) :]

    def _go_on(self, entry: Entry, row: Row, before: float = 0.0) -> None:
        """After the quick pass. A row with a time limit has had all that its method offers."""
        if is_open(row) and not row["time_limit"]:
            self._defer(entry, row, row["seconds"] - before)
        else:
            self._progress.done += 1

    def _deepened(self, task: Deep, report: Report) -> None:
        (row,) = report.rows
        if report.flows is not None:
            self._flows.add(task.entry.file, task.entry.position, report.flows)
        self._journal.update(row)
        took = max(0.0, row["seconds"] - seconds_in(task.earlier))
        task.earlier, task.spent = row, task.spent + took
        self._deep_seconds += took
        if not report.last:
            return
        self._deep_done += 1
        if not task.final and is_open(row):
            self._needs_ray = True
            self._defer(task.entry, row, task.spent)
        else:
            self._progress.done += 1

    def _recover(self, task: Task, failure: Failure) -> None:
        """Split a task until the graph at fault is alone, which then gets a few tries."""
        self._running.discard(task)
        assert not isinstance(task, Lane)
        is_crash = failure.kind != "node lost"
        if isinstance(task, Deep):
            self._try_again(task, failure, task.crashes + is_crash)
        elif not is_crash:
            self._quick.append(task)
        elif isinstance(task, Shard):
            self._answered(task, answer_shard(task, self._settings, Deadline(0), solves=False))
        elif half := len(task.entries) // 2:
            self._quick += (
                replace(task, entries=e) for e in (task.entries[:half], task.entries[half:])
            )
        elif task.entries:
            self._defer(task.entries[0], task.earlier.get(task.entries[0][:2]), 0.0, crashes=1)

    def _try_again(self, task: Deep, failure: Failure, crashes: int) -> None:
        if crashes < (_TRIES_AT_FULL_TIME if failure.kind == "overrun" else _TRIES):
            self._defer(task.entry, task.earlier, task.spent, crashes)
            return
        # The fault may be the machine's. The row claims no new effort, so the next run retries.
        row = (task.earlier or titled_row(task.entry, self._settings)).copy()
        if failure.kind == "overrun":
            add_failure(row, "the solver overran its time limit and was killed")
        else:
            add_failure(row, f"the worker died {crashes} times on this graph: {failure.reason}")
        self._journal.update(row)
        self._progress.done += 1
