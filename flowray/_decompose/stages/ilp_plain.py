"""The model as published, with nothing fixed and nothing tightened: a baseline."""

from flowray._decompose.ilp.sizes import search_sizes
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import LAST, Stage
from flowray._network.deadline import Deadline


def _solve(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    search_sizes(attempt, deadline, [], tight=False)


ILP_PLAIN = Stage("ilp-plain", _solve, {LAST: 1}, uses_scip=True)
