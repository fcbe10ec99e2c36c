"""The width bound.

An edge between strong components is used at most once by any element, and by no cycle. No element
uses two edges of an antichain of such edges, so the elements that each of them needs add up.
"""

from array import array
from collections.abc import Sequence

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.stages.cycles import forced_cycles
from flowray._decompose.stages.width.antichain import HEAVIEST, Antichains
from flowray._decompose.variants.given_weights import fewest_within
from flowray._network.arrays import UNLIMITED
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.workspace import workspace


def width(attempt: Attempt, deadline: Deadline) -> None:
    graph = attempt.graph
    needs = _needs(graph)
    if -1 in needs:
        attempt.rule_out("no sum of the given weights fits {edge}", "weights", needs.index(-1))
        return
    cycles = forced_cycles(graph)
    enough = UNLIMITED if attempt.best is None else len(attempt.best) - cycles
    paths = workspace(Antichains).weigh(graph, array("q", needs), enough, deadline)
    attempt.raise_bound(paths + cycles, "cycles" if cycles else "width")


def condensed(graph: Graph) -> tuple[Sequence[int], Sequence[int]]:
    """The strong components of each edge's tail and head."""
    if graph.acyclic:
        return graph.tails, graph.heads
    component = graph.component
    return [component[node] for node in graph.tails], [component[node] for node in graph.heads]


def _needs(graph: Graph) -> list[int]:
    """How often each edge is used at least; -1 where the given weights cannot make it up."""
    if not graph.weights:
        return [1 if low else 0 for low in graph.low]
    uses = (fewest_within(low, high, graph.weights) for low, high in zip(graph.low, graph.high))
    return [-1 if count is None else min(count, HEAVIEST) for count in uses]
