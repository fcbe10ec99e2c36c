"""A list of flows under limits, with an account of how it ended."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from operator import add
from typing import Literal

from flowray._mincost.best import BestFlows
from flowray._mincost.counting import count_flows
from flowray._mincost.optimal import OptimalFlows
from flowray._mincost.optimum import Optimum
from flowray._network.deadline import Deadline

CostProblem = Literal["optimal-flows", "best-flows"]

DEFAULT_MAX_FLOWS = 1000
LARGEST_VALUE = 2**62  # a first flow below this leaves every listed one within 64 bits
_LIMITS = {"max-flows": "--max-flows", "time-limit": "the time limit"}
ENDLESS = "a cycle of zero cost has no capacity, so the optimal flows never end"
NO_FLOW = "no flow meets the supplies within the bounds"


@dataclass
class Listing:
    optimum: Optimum
    problem: CostProblem
    most: int

    def __post_init__(self) -> None:
        self.optimal = count_flows(self.optimum, at_no_cost=True)
        self.feasible = count_flows(self.optimum, at_no_cost=False)
        self.size = self.digest = 0
        self.cut_by: Literal["max-flows", "time-limit"] | None = "time-limit"

    def flows(self, deadline: Deadline) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each flow with its cost, cheapest first. The first one comes however late it is."""
        self.size = self.digest = 0
        best = self.problem == "best-flows"
        for flow in BestFlows(self.optimum) if best else each_optimal(self.optimum):
            if self.size == self.most:
                self.cut_by = "max-flows"
                return
            if self.size and deadline.expired():
                return
            self.size, self.digest = self.size + 1, hash((self.digest, flow))
            yield flow
            if best and self.size == self.most:
                break
        self.cut_by = None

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
