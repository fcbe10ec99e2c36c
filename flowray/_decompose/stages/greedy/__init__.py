"""Takes the widest path, again and again, and then the widest cycles."""

from array import array
from functools import partial

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST, Stage
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK as QUICK
from flowray._decompose.stages.greedy.peeler import Peeler
from flowray._decompose.variants import fitted, propose
from flowray._network.deadline import Deadline
from flowray._network.workspace import workspace

_GRACE = 0.05  # seconds in which a late stage may still finish the first answer


def peel(attempt: Attempt, deadline: Deadline, effort: int, widest: bool) -> None:
    if attempt.flow is not None:
        pieces = workspace(Peeler).peel(attempt.graph, array("q", attempt.flow), widest, deadline)
        propose(attempt, fitted(attempt, pieces.to_list(), Deadline(deadline.left() + _GRACE)))


GREEDY = Stage("greedy", partial(peel, widest=True), {FIRST: 0.3})
