"""A list of flows under limits, with an account of how it ended."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from operator import add
from typing import Literal
from zlib import crc32

from flowray._mincost.best import BestFlows
from flowray._mincost.counting import count_flows
from flowray._mincost.optimal import OptimalFlows
from flowray._mincost.optimum import Optimum
from flowray._network.deadline import Deadline

CostProblem = Literal["optimal-flows", "best-flows"]
_Limit = Literal["max-flows", "time-limit"]

DEFAULT_MAX_FLOWS = 1000
LARGEST_VALUE = 2**62  # a first flow below this leaves every listed one within 64 bits
_LIMITS = {"max-flows": "--max-flows", "time-limit": "the time limit"}
ENDLESS = "a cycle of zero cost has no capacity, so the optimal flows never end"
NO_FLOW = "no flow meets the supplies within the bounds"

_VALUES_IN_A_STEP = 50_000  # between two looks at the clock


@dataclass
class Flows:
    """A stretch of a list of flows."""

    rank: int = 0
    """Of the first."""
    costs: list[int] = field(default_factory=list)
    values: "array[int]" = field(default_factory=lambda: array("q"))
    """The flows, end to end."""

    def __len__(self) -> int:
        return len(self.costs)

    def __iter__(self) -> Iterator[tuple[int, int, tuple[int, ...]]]:
        """The rank, cost and values of each flow."""
        width = len(self.values) // max(1, len(self))
        for at, cost in enumerate(self.costs):
            yield self.rank + at, cost, tuple(self.values[at * width : (at + 1) * width])


class Listing:
    """Flows whose values fit in 64 bits, cheapest first. The first one comes however late it is."""

    def __init__(self, optimum: Optimum, problem: CostProblem, most: int) -> None:
        self.optimum, self.problem, self.most = optimum, problem, most
        self.optimal = count_flows(optimum, at_no_cost=True)
        self.feasible = count_flows(optimum, at_no_cost=False)
        self.restart()

    def restart(self) -> None:
        optimum, best = self.optimum, self.problem == "best-flows"
        self._source = iter(BestFlows(optimum)) if best else OptimalFlows(optimum, optimum.flow)
        self._step = 1 if best else max(1, _VALUES_IN_A_STEP // (len(optimum.flow) + 10))
        self.size = self.digest = 0
        self.ended = False
        self.cut_by: _Limit | None = "time-limit"

    def take(self, count: int, deadline: Deadline, pause: Deadline) -> Flows:
        """The next `count` flows, or fewer at `pause`. At `deadline` the list ends."""
        flows = Flows(self.size)
        while not self.ended and len(flows) < count and not (flows and pause.expired()):
            is_full = self.size == self.most
            if is_full or (self.size and deadline.expired()):
                is_whole = (is_full and self.problem == "best-flows") or not self._add(Flows(), 1)
                self._end(None if is_whole else "max-flows" if is_full else "time-limit")
                break
            wanted = min(self._step, count - len(flows), self.most - self.size) if self.size else 1
            before = len(flows.values)
            added = self._add(flows, wanted)
            self.size += added
            self.digest = crc32(flows.values[before:], self.digest)
            if added < wanted:
                self._end(None)
        return flows

    def _add(self, flows: Flows, wanted: int) -> int:
        """How many flows there were to add."""
        if isinstance(self._source, OptimalFlows):
            width = len(self.optimum.flow)
            values = array("q", [0]) * (wanted * width)
            added = self._source.fill(values, wanted)
            del values[added * width :]
            flows.values += values
            flows.costs += [self.optimum.cost] * added
            return added
        found = list(islice(self._source, wanted))
        for cost, flow in found:
            flows.costs.append(cost)
            flows.values.extend(flow)
        return len(found)

    def _end(self, cut_by: _Limit | None) -> None:
        self.ended, self.cut_by = True, cut_by

    @property
    def message(self) -> str | None:
        remarks = []
        if self.cut_by:
            remarks.append(
                f"the list was cut short by {_LIMITS[self.cut_by]} after {self.size} flows"
            )
        if self.optimal.at_most is None:
            remarks.append(ENDLESS)
        return "; ".join(remarks) or None


def each_optimal(optimum: Optimum) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each flow with its cost. Values too large for the kernel are added to its differences."""
    first = optimum.flow
    fits = max(map(abs, first), default=0) < LARGEST_VALUE
    flows = OptimalFlows(optimum, first if fits else [0] * len(first))
    values = array("q", [0]) * len(first)
    while flows.fill(values, 1):
        yield optimum.cost, tuple(values.tolist() if fits else map(add, first, values))
