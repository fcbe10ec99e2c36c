"""Runs tasks on Ray, through a pool of actors that sees them only as bytes."""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import count

from flowray._batch.executors.actors import GRACE, Letter, News, Order, Pool, Request
from flowray._batch.executors.relay import Relay
from flowray._batch.settings import Settings
from flowray._batch.shards import LONGEST
from flowray._batch.tasks import Deep, Event, Failure, Lane, Shard, Task
from flowray._decompose.racing.findings import Findings
from flowray._network.errors import FlowrayError

_SECONDS_PER_CHARACTER = 5e-6  # reading and checking take time that no limit can cut


class RayExecutor:
    """A connection to Ray that the caller made is used and left open."""

    def __init__(self, settings: Settings, notify: Callable[[str], None]) -> None:
        self._settings, self._notify = settings, notify
        ray = sys.modules.get("ray")
        self._pool: Pool | Relay = (
            Pool(ray, settings.cluster, settings.workers)
            if ray and ray.is_initialized()
            else Relay(settings.cluster, settings.workers)
        )
        self._numbers = count()
        self._tasks: dict[int, Task] = {}
        self._orders: list[Order] = []
        self._letters: list[Letter] = []
        self.room = 0
        self.spare = 0
        """How many more actors it could use, if their CPUs are free anyway."""

    def submit(self, task: Task) -> None:
        self._tasks[number := next(self._numbers)] = task
        allowance = _allowance(task)
        work = pickle.dumps((task, self._settings))
        self._orders.append(
            Order(number, work, allowance, GRACE if isinstance(task, Deep | Lane) else allowance)
        )
        self.room -= 1

    def tell(self, task: Task, findings: Findings | None) -> None:
        """Post to the board of a task, unless it has ended."""
        numbers = (number for number, each in self._tasks.items() if each is task)
        self._letters += (Letter(number, pickle.dumps(findings)) for number in numbers)

    def poll(self, seconds: float, waiting: int) -> list[Event]:
        request = Request(self._orders, seconds, waiting, self._letters, self.spare)
        self._orders, self._letters = [], []
        reply = self._pool.serve(request)
        self.room = reply.room
        if reply.notice:
            self._notify(reply.notice)
        return list(map(self._event, reply.news))

    def close(self) -> list[Event]:
        news = []
        if self._letters:  # lanes that are told to stop need not be waited for
            with suppress(FlowrayError):
                news = self._pool.serve(Request([], 0, 0, self._letters, 0)).news
        return list(map(self._event, news + self._pool.close()))

    def _event(self, news: News) -> Event:
        task = self._tasks.pop(news.number) if news.last else self._tasks[news.number]
        return task, news.what if isinstance(news.what, Failure) else pickle.loads(news.what)


def _allowance(task: Task) -> float:
    """The seconds that a worker may stay silent."""
    if isinstance(task, Shard):
        seconds, size = LONGEST, sum(len(piece.block.data) for piece in task.pieces)
    elif isinstance(task, Lane):
        seconds, size = task.course.seconds, sum(len(p.edges[0]) for p in task.course.parts) * 10
    else:
        entries = [task.entry] if isinstance(task, Deep) else task.entries
        seconds, size = task.seconds, max(len(entry.record.text) for entry in entries)
    return 1.1 * seconds + GRACE + size * _SECONDS_PER_CHARACTER
