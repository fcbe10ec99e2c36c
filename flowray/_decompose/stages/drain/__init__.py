"""Paths and cycles for flows without a short answer, such as the traffic on roads."""

from time import monotonic

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.drain.drainer import Drainer
from flowray._decompose.variants import fitted
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

_MOST_EDGES = 3000  # each element costs many sweeps over all edges
_FEW_TRIES = 5


def _drain(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    """A quick run shows whether a thorough one is worth it, and how thorough it can be in time."""
    drainer, started = Drainer(attempt.graph, attempt.seed()), monotonic()
    pieces = drainer.decompose(_FEW_TRIES, deadline, deadline)
    took = max(monotonic() - started, 1e-6)
    attempt.offer(fitted(attempt, pieces, deadline))
    if pieces is None or attempt.settled or len(pieces) > 1.1 * len(attempt.best or pieces):
        return
    tries = int(min(attempt.graph.edges, _FEW_TRIES * deadline.left() / took))
    if tries > 2 * _FEW_TRIES:
        pieces = drainer.decompose(tries, deadline.within(deadline.left() - took), deadline)
        attempt.offer(fitted(attempt, pieces, deadline))


def _suits(graph: Graph) -> bool:
    is_small = graph.edges <= _MOST_EDGES and max(graph.high) < 2**50
    return graph.has_cycle_elements and graph.exact and not graph.weights and is_small


DRAIN = Stage("drain", _drain, {100: 0.7}, suits=_suits, seeks="answers")
