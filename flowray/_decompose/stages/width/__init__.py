"""The width bound.

An edge between strong components is used at most once by any element, and by no cycle. No element
uses two edges of an antichain of such edges, so the elements that each of them needs add up.
"""

from array import array
from collections.abc import Sequence
from math import inf

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST, Stage
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK as QUICK
from flowray._decompose.stages.weights import uses_of_edges
from flowray._decompose.stages.width.antichain import HEAVIEST, Antichains, heaviest_antichain
from flowray._decompose.variants.given_weights import fewest_within as fewest_within
from flowray._network.arrays import UNLIMITED
from flowray._network.components import strong_components
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.workspace import workspace


def paths_needed(graph: Graph, enough: int, deadline: Deadline) -> int:
    """How many elements must lead from the source to the sink. The search ends at `enough`."""
    needs = array("q", [min(HEAVIEST, uses or 0) for uses in uses_of_edges(graph)])
    return workspace(Antichains).weigh(graph, needs, enough, deadline)


def width_of(
    nodes: int, tails: Sequence[int], heads: Sequence[int], needed: Sequence[object]
) -> int:
    """The fewest walks that pass all needed edges. One walk can pass all of a strong component."""
    component = strong_components(nodes, tails, heads)
    starts, ends, weights = list(range(0, 2 * nodes, 2)), list(range(1, 2 * nodes, 2)), [0] * nodes
    for tail, head, is_needed in zip(tails, heads, needed):
        if component[tail] != component[head]:
            starts.append(2 * component[tail] + 1)
            ends.append(2 * component[head])
            weights.append(1 if is_needed else 0)
        elif is_needed:
            weights[component[tail]] = 1
    return len(heaviest_antichain(2 * nodes, starts, ends, weights, Deadline(inf)))


def _width(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    enough = UNLIMITED if attempt.best is None else len(attempt.best)
    attempt.raise_bound(paths_needed(attempt.graph, enough, deadline))


def condensed(graph: Graph) -> tuple[Sequence[int], Sequence[int]]:
    """The strong components of each edge's tail and head."""
    if graph.acyclic:
        return graph.tails, graph.heads
    component = graph.component
    return [component[node] for node in graph.tails], [component[node] for node in graph.heads]


WIDTH = Stage("width", _width, {FIRST: 0.2})
