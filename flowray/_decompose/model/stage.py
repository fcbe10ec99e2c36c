"""What a stage declares about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from flowray._decompose.model.attempt import Attempt
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

FIRST, QUICK, LAST = 0, 1, 1 << 36
EFFORTS = (FIRST, QUICK, 10, 100, 300, 1000, LAST)
"""The rounds. The first runs however late it is, so that there is always an answer and a bound."""


@dataclass(frozen=True, eq=False)
class Stage:
    name: str
    """As in the columns `found_by` and `proved_by`."""
    run: Callable[[Attempt, Deadline, int], None]
    """Improves the attempt, in a number of steps that grows with the effort."""
    shares: Mapping[int, float]
    """For each round that it takes part in, by effort: the most it may take of the time left."""
    suits: Callable[[Graph], object] = lambda _: True
    uses_scip: bool = False
    seeks: Literal["answers", "bounds", "both"] = "both"
    """What it mostly improves, which decides its lanes in a race."""

    def __call__(self, attempt: Attempt, deadline: Deadline, effort: int) -> None:
        if self.suits(attempt.graph):
            caller, attempt.stage = attempt.stage, self.name
            self.run(attempt, deadline, effort)
            attempt.stage = caller
