"""A model for each list of weights that the cuts allow. Known weights need no big-M."""

from collections import defaultdict

from flowray._decompose.ilp.layers import Slot, can_pool
from flowray._decompose.ilp.model import fill, trusted
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.all_cuts import ALL_CUTS
from flowray._decompose.stages.exclusion.anchors import route_anchor
from flowray._decompose.stages.width.antichain import antichain_of
from flowray._network.deadline import Deadline


def _try_weights(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    """Decide the size `bound`, by trying each list of weights that the cuts leave open."""
    graph = attempt.graph
    antichain = antichain_of(graph, [1] * len(graph.low), deadline) if attempt.weightings else []
    for weights in list(attempt.weightings):
        if attempt.settled or deadline.expired():
            return
        finding = fill(attempt, _slots_of(attempt, weights, antichain), deadline)
        attempt.offer(finding.elements)
        if finding.impossible and trusted(attempt):
            attempt.weightings.remove(weights)
            if not attempt.weightings:
                attempt.raise_bound(attempt.bound + 1)
                ALL_CUTS(attempt, deadline.share(0.3), effort)
                _try_weights(attempt, deadline, effort)


def _slots_of(attempt: Attempt, weights: tuple[int, ...], antichain: list[int]) -> list[Slot]:
    """With no more elements than an antichain has edges, each edge has one element to itself."""
    graph, edges = attempt.graph, range(len(attempt.graph.low))
    if len(weights) == len(antichain):
        anchors = [(graph.low[edge], route_anchor(graph, [edge])) for edge in antichain]
        slots = [Slot(flow, flow, anchor.allowed, holds=anchor.steps) for flow, anchor in anchors]
    else:
        slots = [Slot(weight, weight, edges) for weight in weights]
    if can_pool(graph) and not graph.constraints:
        return _pooled(slots)
    cycle = Slot(1, max(graph.high), [edge for edge in edges if graph.on_cycle(edge)])
    return slots + [cycle] * (attempt.bound - len(weights))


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


KNOWN_WEIGHTS = Stage(
    "known-weights", _try_weights, {100: 0.1, 300: 0.4, 1000: 0.8}, uses_scip=True
)
