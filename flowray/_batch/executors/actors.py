"""A pool of long-lived Ray actors that follows the size of the cluster, under a watchdog."""

from dataclasses import dataclass
from time import monotonic, sleep
from typing import Any, NamedTuple

from flowray._batch.executors.cluster import RayLostError, actor_class, build_id
from flowray._batch.tasks import Failure
from flowray._network.errors import FlowrayError

GRACE = 5.0  # seconds beyond a time limit and a tenth, before the watchdog kills
_START = 300.0  # seconds after which an actor that has not started is asked for anew
_IDLE = 10.0  # seconds after which an idle actor is let go
_FAILED_STARTS = 10


class Order(NamedTuple):
    number: int
    work: bytes
    allowance: float
    """Seconds until the watchdog kills."""
    respite: float
    """The least seconds that are left after each report."""


class News(NamedTuple):
    number: int
    what: bytes | Failure
    last: bool = True


class Letter(NamedTuple):
    """For the actor that works on the order of this number."""

    number: int
    content: bytes


class Request(NamedTuple):
    orders: list[Order]
    seconds: float
    """How long to wait for news."""
    waiting: int
    """How many more tasks want an actor."""
    letters: list[Letter]
    spare: int
    """How many more actors could race, on CPUs that nobody else wants."""


class Reply(NamedTuple):
    news: list[News]
    room: int
    notice: str | None = None


@dataclass(eq=False)
class _Actor:
    handle: Any
    call: Any
    """The answer that the driver waits for, if any."""
    due: float
    """When a busy actor is killed, or an idle one let go."""
    node: str | None = None
    """None until the actor has started."""
    order: Order | None = None


class Pool:
    def __init__(self, ray: Any, address: str | None, workers: int | None) -> None:
        self._ray, self._address, self._workers = ray, address, workers
        self._class = ray.remote(num_cpus=1, concurrency_groups={"mail": 1})(actor_class())
        self._build = build_id()
        self._actors: list[_Actor] = []
        self._failed_starts = self._cpus = 0
        self._next_survey = self._next_spare = 0.0
        self._last_served = self._last_wanted = monotonic()

    def serve(self, request: Request) -> Reply:
        for order in request.orders:
            actor = next(actor for actor in self._actors if actor.call is None)
            actor.order, actor.call = order, actor.handle.begin.remote(order.work, order.number)
            actor.due = monotonic() + order.allowance
        self._deliver(request.letters)
        self._survey()
        if request.spare:
            self._use_free_cpus(request.spare)
        notice = self._grow(request.waiting) if request.waiting else None
        news = self._listen(request.seconds) + self._patrol()
        return Reply(news, sum(actor.call is None for actor in self._actors), notice)

    def close(self) -> list[News]:
        busy = {actor.call: actor for actor in self._actors if actor.order is not None}
        ready = self._ray.wait(list(busy), num_returns=len(busy), timeout=1)[0] if busy else []
        news = [each for call in ready if (each := self._hear(busy[call]))]
        for actor in list(self._actors):
            self._dismiss(actor)
        return news

    def _deliver(self, letters: list[Letter]) -> None:
        busy = {a.order.number: a.handle for a in self._actors if a.order} if letters else {}
        for number, content in letters:
            if number in busy:
                busy[number].tell.options(concurrency_group="mail").remote(content, number)

    def _survey(self) -> None:
        """Without the raylet of its own node, a driver would wait for actors for ever."""
        if monotonic() < self._next_survey:
            return
        self._next_survey = monotonic() + 1
        nodes = self._living_nodes()
        if self._ray.get_runtime_context().get_node_id() not in nodes:
            raise RayLostError.at(self._address, "the raylet on this machine died")
        self._cpus = int(sum(node["Resources"].get("CPU", 0) for node in nodes.values()))

    def _living_nodes(self) -> dict[str, Any]:
        return {node["NodeID"]: node for node in self._ray.nodes() if node["Alive"]}

    def _grow(self, waiting: int) -> str | None:
        """A notice, if no CPU comes free. Asks for an actor per task, as far as the CPUs go.

        A cluster is asked for a few more than it has, since pending actors make it scale up.
        """
        self._last_wanted = monotonic()
        started = sum(actor.node is not None for actor in self._actors)
        busy = sum(actor.order is not None for actor in self._actors)
        size = max(self._cpus, started + 1 + started // 4) if self._address else self._cpus
        self._hire(min(size, busy + waiting) - len(self._actors))
        if started:
            self._last_served = monotonic()
        elif monotonic() - self._last_served > 30:
            self._last_served = monotonic() + 270
            return "waiting for a free CPU in the Ray cluster"
        return None

    def _use_free_cpus(self, wanted: int) -> None:
        """Asks for no actor that would have to wait, so that no cluster scales up for a race."""
        room = min(self._cpus, self._workers or self._cpus) - len(self._actors)
        if room <= 0 or monotonic() < self._next_spare:
            return
        self._next_spare = monotonic() + 1
        starting = sum(actor.node is None for actor in self._actors)
        free = int(self._ray.available_resources().get("CPU", 0))
        if (count := min(room, min(wanted, free) - starting)) > 0:
            self._last_wanted = monotonic()
            self._hire(count)

    def _hire(self, count: int) -> None:
        for _ in range(min(count, self._workers - len(self._actors)) if self._workers else count):
            handle = self._class.remote()
            self._actors.append(_Actor(handle, handle.hello.remote(), monotonic() + _START))

    def _listen(self, seconds: float) -> list[News]:
        calls = {actor.call: actor for actor in self._actors if actor.call is not None}
        if not calls:
            sleep(seconds)
        elif self._ray.wait(list(calls), timeout=seconds)[0]:
            ready = self._ray.wait(list(calls), num_returns=len(calls), timeout=0)[0]
            return [news for call in ready if (news := self._hear(calls[call]))]
        return []

    def _hear(self, actor: _Actor) -> News | None:
        order = actor.order
        try:
            answer = self._ray.get(actor.call)
        except self._ray.exceptions.RayError as error:
            return self._mourn(actor, error)
        if order is None:
            self._welcome(actor, *answer)
            return None
        report, last = answer
        if last:
            actor.order, actor.call, actor.due = None, None, monotonic() + _IDLE
        else:
            actor.call = actor.handle.go_on.remote()
            # A slow driver holds a worker up, which is not the worker's fault.
            actor.due = max(actor.due, monotonic() + order.respite)
        return News(order.number, report, last)

    def _welcome(self, actor: _Actor, node: str, host: str, build: str) -> None:
        if build != self._build:
            raise FlowrayError(
                f"flowray on the node {host} is {build}, but here it is {self._build}; "
                "install the same version on every node"
            )
        self._failed_starts = 0
        actor.node, actor.call, actor.due = node, None, monotonic() + _IDLE

    def _mourn(self, actor: _Actor, error: Exception) -> News | None:
        self._dismiss(actor)
        reason = str(getattr(error, "cause", None) or type(error).__name__).partition("\n")[0]
        if actor.order is None:
            self._failed_starts += 1
            if self._failed_starts > _FAILED_STARTS + len(self._actors):
                raise FlowrayError(f"Ray cannot start workers: {reason}")
            return None
        alive = actor.node in self._living_nodes()
        return News(actor.order.number, Failure("crash" if alive else "node lost", reason))

    def _patrol(self) -> list[News]:
        news = []
        for actor in [actor for actor in self._actors if monotonic() > actor.due]:
            if actor.call is not None and self._ray.wait([actor.call], timeout=0)[0]:
                continue
            self._dismiss(actor)
            if actor.order is not None:
                news.append(
                    News(actor.order.number, Failure("overrun", "it overran its time limit"))
                )
        if monotonic() > self._last_wanted + _IDLE:
            for actor in [actor for actor in self._actors if actor.node is None]:
                self._dismiss(actor)
        return news

    def _dismiss(self, actor: _Actor) -> None:
        self._actors.remove(actor)
        self._ray.kill(actor.handle)
