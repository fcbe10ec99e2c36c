"""Puts idle Ray workers on the graphs that are still open, and carries the racers' mail."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from time import monotonic

from flowray._batch.executors.on_ray import RayExecutor
from flowray._batch.settings import Settings
from flowray._batch.tasks import Event, Failure, Lane, Report, Task
from flowray._decompose.racing.board import Board
from flowray._decompose.racing.findings import Bulletin, Course, Findings, merge

_MOST_LANES = 32  # for one graph, one after another or at once
_MOST_DEATHS = 3
_LEAST_SECONDS = 0.1  # for a lane to be worth its start
_MOST_ORPHANS = 100

Racer = Task | Board
"""A board stands for a lead that runs in this process."""


@dataclass(eq=False)
class _Race:
    lead: Racer
    course: Course
    ends: float
    findings: Findings = field(default_factory=dict)
    lanes: set[Lane] = field(default_factory=set)
    started: int = 0
    deaths: int = 0

    @property
    def lanes_wanted(self) -> int:
        is_over = self.deaths >= _MOST_DEATHS or self.ends - monotonic() < _LEAST_SECONDS
        return 0 if is_over else _MOST_LANES - self.started

    def next_lane(self) -> Lane:
        course = self.course._replace(seconds=self.ends - monotonic())
        self.lanes.add(lane := Lane(course, self.started, dict(self.findings)))
        self.started += 1
        return lane


class RacingExecutor(RayExecutor):
    """Lanes are its own affair. The driver hears only from the leads, which make the rows."""

    def __init__(self, settings: Settings, notify: Callable[[str], None]) -> None:
        super().__init__(settings, notify)
        self._races: dict[Racer, _Race] = {}
        """By their leads."""
        self._lanes: dict[Lane, _Race] = {}
        self._orphans: deque[_Race] = deque(maxlen=_MOST_ORPHANS)
        """Races whose lead died. Their findings wait for its next try."""

    def poll(self, seconds: float, waiting: int) -> list[Event]:
        if waiting:
            for race in self._races.values():
                self._recall(race)
        else:
            self._start_lanes()
        self.spare = 0 if waiting else sum(race.lanes_wanted for race in self._races.values())
        return self._sifted(super().poll(seconds, waiting))

    def close(self) -> list[Event]:
        for lead in list(self._races):
            self.finish(lead)
        return self._sifted(super().close())

    def hear(self, racer: Racer, bulletin: Bulletin) -> None:
        if course := bulletin.course:
            self._races[racer] = new = _Race(racer, course, monotonic() + course.seconds)
            for orphan in self._orphans:
                if orphan.course.parts == course.parts:
                    self._share(new, None, orphan.findings)
        if race := self._lanes.get(racer) if isinstance(racer, Lane) else self._races.get(racer):
            self._share(race, racer, bulletin.findings)

    def finish(self, lead: Racer, died: bool = False) -> None:
        if race := self._races.pop(lead, None):
            self._recall(race)
            if died:
                self._orphans.append(race)

    def _start_lanes(self) -> None:
        while self.room > 0 and (races := [r for r in self._races.values() if r.lanes_wanted]):
            race = min(races, key=lambda race: len(race.lanes))
            self._lanes[lane := race.next_lane()] = race
            self.submit(lane)

    def _recall(self, race: _Race) -> None:
        while race.lanes:
            self.tell(race.lanes.pop(), None)

    def _share(self, race: _Race, sender: Racer | None, findings: Findings) -> None:
        if gains := merge(race.findings, findings):
            for racer in {race.lead, *race.lanes}:
                if isinstance(racer, Board):
                    racer.hear(gains)
                elif racer is not sender:
                    self.tell(racer, gains)

    def _sifted(self, events: list[Event]) -> list[Event]:
        for task, news in events:
            died = isinstance(news, Failure)
            if isinstance(news, Report) and news.bulletin:
                self.hear(task, news.bulletin)
            if isinstance(news, Report) and not news.last:
                continue
            if isinstance(task, Lane):
                race = self._lanes.pop(task)
                race.lanes.discard(task)
                race.deaths += died
            else:
                self.finish(task, died)
        return [(task, news) for task, news in events if not isinstance(task, Lane)]
