"""A minimum-cost flow in integers of any size. A library finds it, and it is checked here.

Give each node a potential, and call `cost + potential[tail] - potential[head]` an arc's reduced
cost. That changes the cost of every feasible flow by the same amount. So a feasible flow is optimal
if it is at the lower bound wherever the reduced cost is positive, and at the capacity wherever it
is negative.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flowray._network.errors import InputError

_SAFE_SUM = 2**60  # LEMON counts in 64 bits, and adds 2^62 to some of its potentials


@dataclass(slots=True)
class Cheapest:
    flow: list[int]
    cost: int
    reduced: list[int]
    """The reduced costs that prove the flow optimal."""


def cheapest_flow(
    supplies: list[int],
    tails: list[int],
    heads: list[int],
    low: list[int],
    high: Sequence[int | None],
    costs: list[int],
) -> Cheapest | None:
    """A cheapest flow that meets `supplies`, which sum to 0, or None if provably none does.

    A `high` of None is no limit. Raises InputError if the cost has no minimum.
    """
    potential = _without_unlimited_gain(len(supplies), tails, heads, high, costs)
    if potential is None:
        if cheapest_flow(supplies, tails, heads, low, high, [0] * len(costs)):
            raise InputError("the cost has no minimum: a cycle of negative cost has no capacity")
        return None
    shifted = _reduced(tails, heads, costs, potential) if any(potential) else costs
    if found := _solved(supplies, tails, heads, low, high, shifted):
        flow = found[0]
        return Cheapest(flow, sum([cost * value for cost, value in zip(costs, flow)]), found[2])
    if not _least_shortfall(supplies, tails, heads, low, high):
        raise RuntimeError("the min-cost solver found no flow, although there is one")
    return None


def _without_unlimited_gain(
    nodes: int, tails: list[int], heads: list[int], high: Sequence[int | None], costs: list[int]
) -> list[int] | None:
    """Potentials that leave no unlimited arc a negative cost, or None if a cycle of them has one.

    With room for one unit on each, their cheapest circulation costs the sum of the negative reduced
    costs. So either it holds a negative cycle, or no reduced cost is negative.
    """
    arcs = [arc for arc, limit in enumerate(high) if limit is None]
    if all(costs[arc] >= 0 for arc in arcs):
        return [0] * nodes
    tails, heads, costs = ([values[arc] for arc in arcs] for values in (tails, heads, costs))
    found = _solved([0] * nodes, tails, heads, [0] * len(arcs), [1] * len(arcs), costs)
    if found is None:
        raise RuntimeError("the min-cost solver found no circulation, although 0 is one")
    return None if min(found[2]) < 0 else found[1]


def _least_shortfall(
    supplies: list[int],
    tails: list[int],
    heads: list[int],
    low: list[int],
    high: Sequence[int | None],
) -> int:
    """The least flow on detours through an extra node. It is 0 just if a flow needs none."""
    nodes = list(range(len(supplies)))
    extra, detours = [len(nodes)] * len(nodes), 2 * len(nodes)
    found = _solved(
        [*supplies, 0],
        tails + nodes + extra,
        heads + extra + nodes,
        low + [0] * detours,
        [*high, *[None] * detours],
        [0] * len(tails) + [1] * detours,
    )
    if found is None:
        raise RuntimeError("the min-cost solver found no flow, although detours allow one")
    return sum(found[0][len(tails) :])


def _solved(
    supplies: list[int],
    tails: list[int],
    heads: list[int],
    low: list[int],
    high: Sequence[int | None],
    costs: list[int],
) -> tuple[list[int], list[int], list[int]] | None:
    """A checked optimal flow, its potentials and its reduced costs, or None if none was found.

    The libraries get no lower bounds and no negative costs: each arc starts at its cheaper bound,
    and they say how far it moves from there. No unlimited arc may have a negative cost.
    """
    left, starts, ends, rooms = list(supplies), list(tails), list(heads), []
    flow = list(low)
    for arc in range(len(tails)):
        limit = high[arc]
        rooms.append(-1 if limit is None else limit - low[arc])
        if limit is not None and costs[arc] < 0:
            flow[arc], starts[arc], ends[arc] = limit, heads[arc], tails[arc]
        if flow[arc]:
            left[tails[arc]] -= flow[arc]
            left[heads[arc]] += flow[arc]
    units = sum(map(abs, left)) + 1
    ample = units + sum(map(abs, rooms))  # more than any basic flow has on an arc
    rooms = [ample if room < 0 else room for room in rooms]
    prices = list(map(abs, costs))
    # A potential is the cost of a path, and the total is at most that of a path for each unit.
    fits = max(ample, units * max(prices, default=0) * len(left)) < _SAFE_SUM
    found = (_by_lemon if fits else _by_networkx)(left, starts, ends, rooms, prices)
    if found is None:
        return None
    moved, potential = found
    for arc in range(len(tails)):
        if moved[arc]:
            flow[arc] += -moved[arc] if costs[arc] < 0 else moved[arc]
    reduced = _reduced(tails, heads, costs, potential)
    _check(supplies, tails, heads, low, high, flow, reduced)
    return flow, potential, reduced


def _reduced(
    tails: list[int], heads: list[int], costs: list[int], potential: list[int]
) -> list[int]:
    return [costs[arc] + potential[tails[arc]] - potential[heads[arc]] for arc in range(len(costs))]


def _check(
    supplies: list[int],
    tails: list[int],
    heads: list[int],
    low: list[int],
    high: Sequence[int | None],
    flow: list[int],
    reduced: list[int],
) -> None:
    left = list(supplies)
    for arc in range(len(tails)):
        value, limit = flow[arc], high[arc]
        if value < low[arc] or (limit is not None and value > limit):
            raise RuntimeError("the min-cost solver's flow breaks a bound")
        if (reduced[arc] > 0 and value != low[arc]) or (reduced[arc] < 0 and value != limit):
            raise RuntimeError("the min-cost solver's flow is not proved optimal")
        if value:
            left[tails[arc]] -= value
            left[heads[arc]] += value
    if any(left):
        raise RuntimeError("the min-cost solver's flow misses a supply")


def _by_lemon(
    supplies: list[int], tails: list[int], heads: list[int], rooms: list[int], costs: list[int]
) -> tuple[list[int], list[int]] | None:
    """The flow and the potentials of LEMON's network simplex, or None if it finds no flow."""
    import numpy as np
    from pylmcf.pylmcf_cpp import lmcf

    arrays = [np.array(values, np.int64) for values in (supplies, tails, heads, rooms, costs)]
    try:
        flow, potential = lmcf(*arrays, return_potentials=True)
    except RuntimeError:
        return None
    return flow.tolist(), potential.tolist()


def _by_networkx(
    supplies: list[int], tails: list[int], heads: list[int], rooms: list[int], costs: list[int]
) -> tuple[list[int], list[int]] | None:
    """The same beyond 64 bits. The potentials are distances from a root in the residual network."""
    import networkx as nx

    nodes, arcs = range(len(supplies)), list(enumerate(zip(tails, heads)))
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -supplies[node]}) for node in nodes)
    for arc, (tail, head) in arcs:
        graph.add_edge(tail, head, key=arc, capacity=rooms[arc], weight=costs[arc])
    try:
        _, values = nx.network_simplex(graph)
    except nx.NetworkXUnfeasible:
        return None
    flow = [values[tail][head][arc] for arc, (tail, head) in arcs]
    residual: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    residual.add_weighted_edges_from((-1, node, 0) for node in nodes)
    for arc, (tail, head) in arcs:
        if flow[arc] < rooms[arc]:
            residual.add_edge(tail, head, weight=costs[arc])
        if flow[arc]:
            residual.add_edge(head, tail, weight=-costs[arc])
    distance = nx.single_source_bellman_ford_path_length(residual, -1)
    return flow, [int(distance[node]) for node in nodes]
