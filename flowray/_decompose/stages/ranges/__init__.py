"""The exact search for intervals as a stage. It works from the bound up, and from the answer down.

It ignores subpaths and given weights, which only remove answers.
"""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import LAST, QUICK, Stage
from flowray._decompose.stages.ranges.range_search import RangeSearch
from flowray._decompose.stages.width.antichain import antichain_of
from flowray._decompose.variants import fitted, propose
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

_MOST_PATHS = 60  # a set of them is one machine word
_MOST_EDGES = 400
_FIRST_VISITS = 100


def _close_in(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    if attempt.best is None or attempt.bound > _MOST_PATHS:
        return
    graph, visits = attempt.graph, 1000 * effort
    anchors = _anchors(graph, deadline)
    attempt.raise_bound(len(anchors))
    # A smaller answer can be split into as many paths as it has flow. So to rule out this size
    # rules out all below it, and the proof owes nothing to the stage that gave the bound.
    size = min(attempt.bound, sum(graph.low[edge] for edge in anchors)) or 1
    while not attempt.settled and _rules_out(attempt, size, anchors, visits, deadline):
        size += 1
        attempt.raise_bound(size)
    size = min(_MOST_PATHS, len(attempt.best) - 1)
    while size > attempt.bound:
        _rules_out(attempt, size, anchors, visits // 2, deadline)
        if len(attempt.best) > size:
            return
        size = len(attempt.best) - 1


def _rules_out(
    attempt: Attempt, size: int, anchors: list[int], visits: int, deadline: Deadline
) -> bool:
    """Whether no answer has exactly `size` paths. One that is found is offered."""
    if size > _MOST_PATHS or deadline.expired():
        return False
    search, turn = RangeSearch(attempt.graph, size, anchors), _FIRST_VISITS
    while not search.search(turn, deadline):
        if search.calls >= visits or deadline.expired():
            return False
        turn += turn // 4
    if search.answer:
        propose(attempt, fitted(attempt, search.answer, deadline))
    return not search.answer


def _anchors(graph: Graph, deadline: Deadline) -> list[int]:
    """As many edges as can be that each need a path of their own, and among those narrow ones."""
    worth = [
        64 * graph.edges - high.bit_length() if low else 0
        for low, high in zip(graph.low, graph.high)
    ]
    return antichain_of(graph, worth, deadline)


def _suits(graph: Graph) -> bool:
    is_small = graph.edges <= _MOST_EDGES and max(graph.high) * (graph.edges + 64) < 2**61
    return graph.acyclic and not graph.exact and is_small


RANGES = Stage(
    "ranges", _close_in, {QUICK: 0.5, 10: 0.3, 100: 0.2, 1000: 0.3, LAST: 0.3}, suits=_suits
)
