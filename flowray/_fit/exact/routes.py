"""Builds routes through given edges."""

from collections import deque
from collections.abc import Iterable

from flowray._network.graph import SOURCE, Graph


def way_between(graph: Graph, start: int, end: int) -> list[int] | None:
    """The edges of a shortest path, if there is one."""
    arrival, queue = {start: -1}, deque([start])
    while end not in arrival:
        if not queue:
            return None
        for edge in graph.leaving[queue.popleft()]:
            head = graph.heads[edge]
            if head not in arrival and graph.component[head] <= graph.component[end]:
                arrival[head] = edge
                queue.append(head)
    way = []
    while end != start:
        way.append(arrival[end])
        end = graph.tails[way[-1]]
    return way[::-1]


def in_order(graph: Graph, edges: Iterable[int]) -> list[int]:
    """The edges in an order in which a walk can pass them, if any can."""
    component = graph.component
    return sorted(edges, key=lambda e: (component[graph.tails[e]], component[graph.heads[e]]))


def tour(graph: Graph, start: int, edges: Iterable[int], end: int) -> list[int] | None:
    """A walk between two nodes that passes all the edges, if there is one."""
    walk, passed = list[int](), set[int]()
    for edge in in_order(graph, edges):
        if edge not in passed:
            if (way := way_between(graph, start, graph.tails[edge])) is None:
                return None
            walk += [*way, edge]
            passed.update(way, [edge])
            start = graph.heads[edge]
    way = way_between(graph, start, end)
    return None if way is None else walk + way


def route_through(graph: Graph, edges: Iterable[int]) -> list[int] | None:
    return tour(graph, SOURCE, edges, graph.sink)
