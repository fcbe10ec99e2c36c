"""The exact model for each size, with independent safe routes fixed."""

from flowray._decompose.ilp.sizes import search_sizes
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import LAST, Stage
from flowray._decompose.stages.exclusion import anchors_of
from flowray._network.deadline import Deadline


def _solve(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    search_sizes(attempt, deadline, anchors_of(attempt, deadline.share(0.2)), tight=True)


ILP = Stage("ilp", _solve, {100: 0.05, LAST: 1}, uses_scip=True)
