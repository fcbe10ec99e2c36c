"""The exact model where the user names the weights: one flow for each weight."""

from math import inf

from flowray._decompose.ilp.layers import Slot, can_pool
from flowray._decompose.ilp.model import fill, trusted
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph


def _minimise(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph = attempt.graph
    size = inf if attempt.best is None else len(attempt.best)
    finding = fill(attempt, _slots_for(graph, size), deadline, fewest_below=size)
    attempt.offer(finding.elements)
    if attempt.settled or not trusted(attempt):
        return
    if not finding.impossible:
        attempt.raise_bound(int(min(finding.bound, size)))
    elif size < inf:
        attempt.raise_bound(int(size))
    else:
        attempt.rule_out("no decomposition has only the given weights")


def _slots_for(graph: Graph, size: float) -> list[Slot]:
    """A pool for each weight. A constraint is held by one element, which gets a layer to itself."""
    value = sum(graph.high[edge] for edge in graph.leaving[SOURCE])
    edges, weights = range(len(graph.low)), graph.weights
    pools = [
        Slot(weight, weight, edges, copies=int(min(size, value // weight)), optional=True)
        for weight in weights
        if weight <= value
    ]
    return pools + [Slot(weights[0], weights[-1], edges, optional=True)] * len(graph.constraints)


GIVEN_WEIGHTS = Stage(
    "given-weights",
    _minimise,
    {10: 1},
    suits=lambda graph: graph.weights and can_pool(graph),
    uses_scip=True,
)
