"""Flows within intervals, and answers that use the slack."""

from collections.abc import Sequence

from flowray._network.graph import SOURCE, Graph
from flowray._network.maxflow import circulation
from flowray._network.terms import Element, holds, totals


def flow_within(graph: Graph, low: Sequence[int]) -> list[int] | None:
    """A balanced flow from `low` up to the graph's upper limits, or None if there is none."""
    flow = circulation(
        graph.nodes,
        [*graph.tails, graph.sink],
        [*graph.heads, SOURCE],
        [*low, 0],
        [*graph.high, sum(graph.high)],
    )
    return None if flow is None else flow[:-1]


def thinned(graph: Graph, elements: list[Element]) -> list[Element]:
    """Drop each element that the intervals can do without, or that one other can make up for."""
    kept = sorted(elements, reverse=True)
    flow = totals(kept, len(graph.low))
    for at in reversed(range(len(kept))):
        weight, edges = kept[at]
        others = kept[:at] + kept[at + 1 :]
        if any(
            holds(edges, constraint) and not any(holds(rest, constraint) for _, rest in others)
            for constraint in graph.constraints
        ):
            continue
        _add(flow, edges, -weight)
        short = {edge for edge in edges if flow[edge] < graph.low[edge]}
        if not short or _make_up(graph, flow, others, short):
            kept = others
        else:
            _add(flow, edges, weight)
    return kept


def _make_up(graph: Graph, flow: list[int], elements: list[Element], short: set[int]) -> bool:
    lack = max(graph.low[edge] - flow[edge] for edge in short)
    for at, (weight, edges) in enumerate(elements):
        if short.issubset(edges):
            _add(flow, edges, lack)
            if all(flow[edge] <= graph.high[edge] for edge in edges):
                elements[at] = (weight + lack, edges)
                return True
            _add(flow, edges, -lack)
    return False


def _add(flow: list[int], edges: list[int], amount: int) -> None:
    for edge in edges:
        flow[edge] += amount
