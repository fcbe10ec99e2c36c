"""Bounds from flows. The weights of any answer add up to a flow, and so do its slacks."""

from collections.abc import Iterable
from itertools import pairwise

from flowray._fit.exact.piece import Piece
from flowray._network.cheapest import Cheapest, cheapest_flow
from flowray._network.graph import SOURCE, Graph

NEAREST_FLOW, TWO_FLOWS = "nearest-flow", "two-flows"

Arc = tuple[int, int, int, int | None, int]
"""A tail, a head, the least and the most flow, and the cost of a unit."""


def circulation(nodes: int, arcs: list[Arc]) -> Cheapest:
    """The cheapest, where one is known to exist."""
    tails, heads, low, high, costs = map(list, zip(*arcs))
    found = cheapest_flow([0] * nodes, tails, heads, low, high, costs)
    if found is None:
        raise RuntimeError("a piece has an edge that lies on no route")
    return found


def nearest_multiple(
    graph: Graph, counts: Iterable[list[int]], unit: int, value: int | None
) -> tuple[list[int], int]:
    """The flow whose `unit`-fold misses the counts least, and how much more it errs than 0 does.

    An edge's error is convex in its flow, so it becomes one arc for each straight stretch.
    """
    arcs: list[Arc] = []
    owners = []
    for edge, along in enumerate(counts):
        ends = graph.tails[edge], graph.heads[edge]
        bends = sorted({0, *[max(0, bend) for c in along for bend in (c // unit, -(-c // unit))]})
        for start, end in pairwise([*bends, None]):
            load = unit * (start or 0)
            slope = sum([abs(count - load - unit) - abs(count - load) for count in along])
            arcs.append((*ends, 0, None if end is None else end - (start or 0), slope))
            owners.append(edge)
    found = circulation(graph.nodes, [*arcs, (graph.sink, SOURCE, value or 0, value, 0)])
    flow = [0] * graph.edges
    for edge, amount in zip(owners, found.flow):
        flow[edge] += amount
    return flow, found.cost


def bound_by_flows(piece: Piece) -> list[int]:
    """The flow nearest to the counts. No absolute fit errs less; a slack fit errs if it does."""
    flow, change = nearest_multiple(piece.graph, piece.counts, 1, None)
    error = sum(map(sum, piece.counts)) + change
    if piece.with_slack:
        piece.raise_bound(piece.ample, max(min(1, error), _by_two_flows(piece)), TWO_FLOWS)
    else:
        piece.raise_bound(piece.ample, error, NEAREST_FLOW)
    return flow


def _by_two_flows(piece: Piece) -> int:
    """A bound on the total slack, which is half the difference of the values of two flows.

    Weight plus slack is at or above all counts. Weight less slack is at or below them, and may run
    backwards.
    """
    graph = piece.graph
    edges = list(zip(graph.tails, graph.heads, piece.counts))
    above: list[Arc] = [(t, h, along[-1] if along else 0, None, 0) for t, h, along in edges]
    least = circulation(graph.nodes, [*above, (graph.sink, SOURCE, 0, None, 1)]).cost
    below: list[Arc] = [(t, h, 0, along[0] if along else None, 0) for t, h, along in edges]
    below += [(head, tail, 0, None, 0) for tail, head, _ in edges]
    most = -circulation(graph.nodes, [*below, (graph.sink, SOURCE, 0, least, -1)]).cost
    return (least - most + 1) // 2
