"""Decomposes by the equations among the flows at each node, with random choices where they tie."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK, Stage
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.variants import fitted, propose
from flowray._network.deadline import Deadline


def _join(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    if attempt.flow is None:
        return
    joiner = Joiner(attempt.graph, attempt.seed())
    for _ in range(2 * min(effort, 50)):
        propose(attempt, fitted(attempt, joiner.decompose(attempt.flow, deadline), deadline))
        if attempt.settled or deadline.expired():
            return


JOIN = Stage(
    "join",
    _join,
    {QUICK: 0.5, 10: 0.1, 100: 0.1, 1000: 0.1},
    suits=lambda graph: graph.fits_machine_words,
    seeks="answers",
)
