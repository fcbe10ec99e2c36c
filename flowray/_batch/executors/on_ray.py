"""Runs tasks on Ray, through a pool of actors that sees them only as bytes."""

import pickle
import sys
from collections.abc import Callable
from itertools import count

from flowray._batch.executors.actors import GRACE, News, Order, Pool, Request
from flowray._batch.executors.relay import Relay
from flowray._batch.settings import Settings
from flowray._batch.shards import LONGEST
from flowray._batch.tasks import Deep, Event, Failure, Shard, Task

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
        self.room = 0

    def submit(self, task: Task) -> None:
        self._tasks[number := next(self._numbers)] = task
        allowance = _allowance(task)
        work = pickle.dumps((task, self._settings))
        self._orders.append(
            Order(number, work, allowance, GRACE if isinstance(task, Deep) else allowance)
        )
        self.room -= 1

    def poll(self, seconds: float, waiting: int) -> list[Event]:
        orders, self._orders = self._orders, []
        reply = self._pool.serve(Request(orders, seconds, waiting))
        self.room = reply.room
        if reply.notice:
            self._notify(reply.notice)
        return list(map(self._event, reply.news))

    def close(self) -> list[Event]:
        return list(map(self._event, self._pool.close()))

    def _event(self, news: News) -> Event:
        task = self._tasks.pop(news.number) if news.last else self._tasks[news.number]
        return task, news.what if isinstance(news.what, Failure) else pickle.loads(news.what)


def _allowance(task: Task) -> float:
    """The seconds that a worker may stay silent."""
    if isinstance(task, Shard):
        seconds, size = LONGEST, sum(len(piece.block.data) for piece in task.pieces)
    else:
        entries = [task.entry] if isinstance(task, Deep) else task.entries
        seconds, size = task.seconds, max(len(entry.record.text) for entry in entries)
    return 1.1 * seconds + GRACE + size * _SECONDS_PER_CHARACTER
