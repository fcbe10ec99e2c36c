"""Models whose weights are known, which makes them linear without any big-M."""

from collections import defaultdict
from math import inf

from flowray._decompose.ilp.layers import Slot
from flowray._decompose.ilp.model import fill, trusted
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.stages.all_cuts import weigh
from flowray._decompose.stages.exclusion.anchors import route_anchor
from flowray._decompose.stages.width.antichain import antichain_of
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph


def known_weights(attempt: Attempt, deadline: Deadline) -> None:
    """Decide the size `bound`, by trying each list of weights that the cuts leave open."""
    graph = attempt.graph
    antichain = antichain_of(graph, [1] * len(graph.low), deadline) if attempt.weightings else []
    for weights in list(attempt.weightings):
        if attempt.settled or deadline.expired():
            return
        finding = fill(attempt, _slots_of(attempt, weights, antichain), deadline)
        attempt.offer(finding.elements, "known-weights")
        if finding.impossible and trusted(attempt):
            attempt.weightings.remove(weights)
            if not attempt.weightings:
                attempt.raise_bound(attempt.bound + 1, "known-weights")
                weigh(attempt, deadline.share(0.3))
                known_weights(attempt, deadline)


def _slots_of(attempt: Attempt, weights: tuple[int, ...], antichain: list[int]) -> list[Slot]:
    """With no more elements than an antichain has edges, each edge has one element to itself."""
    graph, edges = attempt.graph, range(len(attempt.graph.low))
    if len(weights) == len(antichain):
        anchors = [(graph.low[edge], route_anchor(graph, [edge])) for edge in antichain]
        slots = [Slot(flow, flow, anchor.allowed, holds=anchor.steps) for flow, anchor in anchors]
    else:
        slots = [Slot(weight, weight, edges) for weight in weights]
    if _can_pool(graph) and not graph.constraints:
        return _pooled(slots)
    cycle = Slot(1, max(graph.high), [edge for edge in edges if graph.on_cycle(edge)])
    return slots + [cycle] * (attempt.bound - len(weights))


def given_weights(attempt: Attempt, deadline: Deadline) -> None:
    """The exact model where the user names the weights."""
    graph = attempt.graph
    if not graph.weights or not _can_pool(graph):
        return
    size = inf if attempt.best is None else len(attempt.best)
    finding = fill(attempt, _slots_for(graph, size), deadline, fewest_below=size)
    attempt.offer(finding.elements, "given-weights")
    if attempt.settled or not trusted(attempt):
        return
    if not finding.impossible:
        attempt.raise_bound(int(min(finding.bound, size)), "given-weights")
    elif size < inf:
        attempt.raise_bound(int(size), "given-weights")
    else:
        attempt.rule_out("no decomposition has only the given weights", "given-weights")


def _can_pool(graph: Graph) -> bool:
    """Whether any connected integer flow of value c is the sum of c elements."""
    return graph.acyclic or graph.shape == "walks"


def _pooled(slots: list[Slot]) -> list[Slot]:
    by_weight = defaultdict(list)
    for slot in slots:
        by_weight[slot.lightest].append(slot)
    return [
        Slot(
            weight,
            weight,
            {edge for slot in same for edge in slot.edges},
            copies=len(same),
            holds=tuple(step for slot in same for step in slot.holds),
        )
        for weight, same in by_weight.items()
    ]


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
