"""Runs tasks on one thread, so that the driver stays free to save results and hear signals."""

from queue import Empty, Queue, SimpleQueue
from threading import Thread
from time import monotonic

from flowray._batch.settings import Settings
from flowray._batch.tasks import Event, Failure, Report, Task
from flowray._batch.worker import work
from flowray._network.deadline import Deadline

_PATIENCE = 3.0  # seconds for the solver to notice that it should stop


class InlineExecutor:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._stop = Deadline(float("inf"))
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._events: Queue[Event] = Queue(maxsize=8)
        self._unfinished = 0
        self._thread = Thread(target=self._serve, daemon=True)
        self._thread.start()

    @property
    def room(self) -> int:
        return 2 - self._unfinished

    def submit(self, task: Task) -> None:
        self._unfinished += 1
        self._tasks.put(task)

    def poll(self, seconds: float, waiting: int) -> list[Event]:
        try:
            task, news = self._events.get(timeout=seconds)
        except Empty:
            return []
        self._unfinished -= not isinstance(news, Report) or news.last
        return [(task, news)]

    def close(self) -> list[Event]:
        self._tasks.put(None)
        events, give_up = [], monotonic() + _PATIENCE
        while (self._unfinished and monotonic() < give_up) or not self._events.empty():
            self._stop.cancel()
            events += self.poll(0.05, 0)
        return events

    def _serve(self) -> None:
        while (task := self._tasks.get()) is not None:
            try:
                if self._stop.cancelled:
                    self._events.put((task, Report(last=True)))
                    continue
                for report in work(task, self._settings, self._stop):
                    self._events.put((task, report))
            except BaseException as error:  # the driver waits for word of every task
                self._events.put((task, Failure("crash", f"{type(error).__name__}: {error}")))
