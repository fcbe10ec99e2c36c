"""The nearest flow that balances, and that keeps the edges which an answer needs."""

from collections.abc import Iterator
from itertools import pairwise
from operator import lt

from flowray._decompose.prepare.ends import Ends, ends_to_repair, unbalanced
from flowray._network.components import incidence, strong_components
from flowray._network.flow import FlowNetwork
from flowray._network.terms import Constraint, Shape, surpluses

_OUTSIDE = -1


def repaired(
    network: FlowNetwork,
    flow: list[int],
    ends: Ends | None,
    constraints: list[Constraint],
    shape: Shape,
) -> tuple[list[int], Ends]:
    """The repaired flow and its terminals. `ends` are those of `flow`, if it balances already."""
    allowed = ends_to_repair(network, flow, ends, shape)
    nearest = nearest_within(network, flow, ends, allowed, constraints, shape)
    found = unbalanced(surpluses(len(network.labels), network.tails, network.heads, nearest))
    return nearest, Ends(found.sources, found.sinks, allowed.note)


def nearest_within(
    network: FlowNetwork,
    flow: list[int],
    ends: Ends | None,
    allowed: Ends,
    constraints: list[Constraint],
    shape: Shape,
) -> list[int]:
    """The repaired flow, which balances at all nodes but the `allowed` terminals."""
    floor = [0] * len(flow)
    nearest = flow if ends else _nearest(network, flow, floor, allowed) or flow
    for edge, least in _needed_by(network, constraints, flow, shape):
        floor[edge] = max(floor[edge], least)
    while True:
        if shape != "paths" and nearest != flow:
            _connect(network, flow, nearest, floor, allowed)
        if not any(map(lt, nearest, floor)) or not (
            kept := _nearest(network, flow, floor, allowed)
        ):
            return nearest
        nearest = kept


def _needed_by(
    network: FlowNetwork, constraints: list[Constraint], flow: list[int], shape: Shape
) -> Iterator[tuple[int, int]]:
    """Edges, each with a flow that it needs at least. Of parallel edges the fullest come first.

    Subpaths that part after an edge, or before it, cannot lie in one simple element. A trail or a
    walk can part and come back, but leaves a strong component only once.
    """
    binding = set(range(len(flow))) if constraints else set()
    if constraints and shape != "paths":
        tails, heads = network.tails, network.heads
        component = strong_components(len(network.labels), tails, heads)
        binding = {edge for edge in binding if component[tails[edge]] != component[heads[edge]]}
    routes = [tuple(max(step, key=flow.__getitem__) for step in each) for each in constraints]
    steps = {edge: step for pair in zip(routes, constraints) for edge, step in zip(*pair)}
    for oriented in (routes, [route[::-1] for route in routes]):
        onward: dict[int, set[tuple[int, ...]]] = {}
        for route in oriented:
            for at, edge in enumerate(route):
                onward.setdefault(edge, set()).add(tuple(e for e in route[at:] if e in binding))
        for edge, rests in onward.items():
            ordered = sorted(rests)
            needed = 1 + sum(b[: len(a)] != a for a, b in pairwise(ordered))
            for parallel in sorted(steps[edge] - {edge}, key=flow.__getitem__, reverse=True):
                if share := min(flow[parallel], max(0, needed - max(1, flow[edge]))):
                    yield parallel, share
                    needed -= share
            yield edge, needed


def _connect(
    network: FlowNetwork, flow: list[int], nearest: list[int], floor: list[int], ends: Ends
) -> None:
    """Raise the floors along a way to flow that no source reaches, if there is any.

    Trails and walks cannot get to a cycle that the repair has cut off.
    """
    leaving = incidence(len(network.labels), network.tails)
    arrival: dict[int, int | None] = dict.fromkeys(ends.sources)
    emptied: list[int] = []
    stack = list(ends.sources)
    while stack or emptied:
        if not stack:
            edge = max(emptied, key=flow.__getitem__)
            emptied.remove(edge)
            if (head := network.heads[edge]) in arrival:
                continue
            arrival[head] = edge
            if any(nearest[onward] for onward in leaving[head]):
                while (before := arrival[head]) is not None:
                    floor[before], head = max(1, floor[before]), network.tails[before]
                return
            stack.append(head)
        for edge in leaving[stack.pop()]:
            if not nearest[edge]:
                emptied.append(edge)
            elif network.heads[edge] not in arrival:
                arrival[network.heads[edge]] = None
                stack.append(network.heads[edge])


def _nearest(
    network: FlowNetwork, flow: list[int], floor: list[int], ends: Ends
) -> list[int] | None:
    """The flow from `floor` up, of least total absolute change, that balances at all but `ends`.

    The change is itself a flow, at cost 1 a unit: forwards along an edge without limit, and
    backwards by no more than the edge can spare. Terminals take up the rest, but a source never
    receives more than it sends, nor a sink less. None if the floors allow no such flow.
    """
    import networkx as nx

    tails, heads, flow = network.tails, network.heads, list(map(max, flow, floor))
    surplus = surpluses(len(network.labels), tails, heads, flow)
    passed = ends.sources.intersection(heads) | ends.sinks.intersection(tails)
    outer = (ends.sources | ends.sinks) - passed
    place = [_OUTSIDE if node in outer else node for node in range(len(surplus))]
    change: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    change.add_nodes_from((node, {"demand": surplus[node]}) for node in place if node != _OUTSIDE)
    change.add_node(_OUTSIDE, demand=-sum(surplus[node] for node in place if node != _OUTSIDE))
    ample = sum(flow) + 1  # network_simplex can mistake an arc without capacity for unbounded
    movable = [edge for edge in range(len(flow)) if place[tails[edge]] != place[heads[edge]]]
    for edge in movable:
        tail, head = place[tails[edge]], place[heads[edge]]
        cost = int(edge not in network.uncounted)
        change.add_edge(tail, head, key=edge, weight=cost, capacity=ample)
        change.add_edge(head, tail, key=~edge, weight=cost, capacity=flow[edge] - floor[edge])
    for node in sorted(passed):
        tail, head = (_OUTSIDE, node) if node in ends.sources else (node, _OUTSIDE)
        change.add_edge(tail, head, key=len(flow), weight=0, capacity=2 * ample)
    try:
        _, moved = nx.network_simplex(change)
    except nx.NetworkXUnfeasible:
        return None
    for edge in movable:
        tail, head = place[tails[edge]], place[heads[edge]]
        flow[edge] += moved[tail][head][edge] - moved[head][tail][~edge]
    return flow
