"""The part of a network in which flows differ."""

from flowray._mincost.moves import UNLIMITED, Moves
from flowray._mincost.optimum import Optimum
from flowray._network.components import strong_components


def changeable_arcs(optimum: Optimum, at_no_cost: bool) -> list[int]:
    """The arcs on which some feasible flow, or some optimal one, differs from the first.

    Those are the arcs of proper cycles. Such an arc lies within a strong component of the residual
    network, and is no bridge there; and a strong component has a proper cycle through any other.
    """
    network, flow = optimum.network, optimum.flow
    tails, heads, low, high = network.tails, network.heads, network.low, network.high
    arcs = [
        arc
        for arc, reduced in enumerate(optimum.reduced)
        if not (at_no_cost and reduced) and low[arc] != high[arc]
    ]
    up = [arc for arc in arcs if flow[arc] != high[arc]]
    down = [arc for arc in arcs if flow[arc] != low[arc]]
    component = strong_components(
        len(network.labels),
        [tails[arc] for arc in up] + [heads[arc] for arc in down],
        [heads[arc] for arc in up] + [tails[arc] for arc in down],
    )
    arcs = [arc for arc in arcs if component[tails[arc]] == component[heads[arc]]]
    start = _interleaved([tails[arc] for arc in arcs], [heads[arc] for arc in arcs])
    bridges = Moves(len(network.labels), start, []).bridges()
    return [arc for at, arc in enumerate(arcs) if at not in bridges]


def moves_on(optimum: Optimum, arcs: list[int]) -> Moves:
    """The residual network of the first flow, on `arcs` and their nodes alone."""
    network, flow = optimum.network, optimum.flow
    ends = [network.tails[arc] for arc in arcs], [network.heads[arc] for arc in arcs]
    ids = {node: at for at, node in enumerate(dict.fromkeys(ends[0] + ends[1]))}
    up = [UNLIMITED if (high := network.high[arc]) is None else high - flow[arc] for arc in arcs]
    room = _interleaved(up, [flow[arc] - network.low[arc] for arc in arcs])
    if max(room, default=0) > UNLIMITED:
        room = [min(UNLIMITED, amount) for amount in room]
    return Moves(len(ids), [ids[node] for node in _interleaved(*ends)], room)


def _interleaved(even: list[int], odd: list[int]) -> list[int]:
    both = even + odd
    both[::2], both[1::2] = even, odd
    return both
