"""Anchors: things that some element must hold, and sets of them that no element can share.

A route is safe if its first edge carries more than all that can leak at its inner nodes: the rest
follows the whole route, in every decomposition. Subpath constraints are held by definition. Anchors
that pairwise cannot share an element each need their own, which is a bound, and lets a model give
element i the anchor i without losing any answer.
"""

from dataclasses import dataclass
from itertools import pairwise

from flowray._decompose.stages.width.antichain import antichain_of, heaviest_antichain
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Constraint

_GREEDY_STARTS = 30
_MOST_COMPARED = 600  # anchors are compared in pairs


@dataclass(slots=True)
class Anchor:
    steps: Constraint
    allowed: frozenset[int]
    """The edges that an element which holds the anchor may use."""
    successor: dict[int, int]
    """The edge that it must take after an edge, where that is known."""

    def admits(self, other: "Anchor") -> bool:
        return not any(step.isdisjoint(self.allowed) for step in other.steps) and all(
            self.successor.get(edge, after) == after for edge, after in other.successor.items()
        )


def independent_anchors(graph: Graph, deadline: Deadline) -> list[Anchor]:
    """As many anchors as can be found that exclude each other, and among such sets a long one."""
    routes = safe_routes(graph, deadline)
    if len(routes) + len(graph.constraints) > _MOST_COMPARED:
        return along_antichain(graph, routes, deadline)
    return by_comparison(graph, routes, deadline)


def safe_routes(graph: Graph, deadline: Deadline) -> list[list[int]]:
    """The safe routes that lie inside no other."""
    outflow = [sum(graph.high[edge] for edge in edges) for edges in graph.leaving]
    routes: list[list[int]] = []
    stack = [([edge], low) for edge, low in enumerate(graph.low) if low]
    while stack and not deadline.expired():
        route, excess = stack.pop()
        node = graph.heads[route[-1]]
        onward = [
            ([*route, edge], excess - outflow[node] + graph.high[edge])
            for edge in graph.leaving[node]
            if excess > outflow[node] - graph.high[edge] and edge not in route
        ]
        stack += onward
        if not onward:
            routes.append(route)
    inside = {tuple(route[start:]) for route in routes for start in range(1, len(route))}
    return [route for route in routes if tuple(route) not in inside]


def along_antichain(graph: Graph, routes: list[list[int]], deadline: Deadline) -> list[Anchor]:
    """The longest safe route through each edge of a heaviest antichain."""
    longest: list[list[int]] = [[] for _ in graph.low]
    for route in sorted(routes, key=len):
        for edge in route:
            longest[edge] = route
    weights = [len(route) and len(route) + len(longest) for route in longest]
    antichain = antichain_of(graph, weights, deadline)
    return [route_anchor(graph, longest[edge]) for edge in antichain if not deadline.expired()]


def by_comparison(graph: Graph, routes: list[list[int]], deadline: Deadline) -> list[Anchor]:
    """A heaviest antichain in the order that links anchors which can share an element.

    That is the best choice on a DAG (Lemma 8 of Grigorjew et al.). With cycles, sharing is not
    transitive, and a greedy choice often beats it.
    """
    anchors = [route_anchor(graph, route) for route in routes if not deadline.expired()]
    anchors += [_constraint_anchor(graph, constraint) for constraint in graph.constraints]
    anchors.sort(key=lambda anchor: min(map(min, anchor.steps)))
    count = len(anchors)
    sharing: list[set[int]] = [set() for _ in anchors]
    tails, heads = list(range(count)), list(range(count, 2 * count))
    for one, anchor in enumerate(anchors):
        if deadline.expired():
            return []
        for other in range(one + 1, count):
            if anchor.admits(anchors[other]) and anchors[other].admits(anchor):
                sharing[one].add(other)
                sharing[other].add(one)
                tails.append(count + one)
                heads.append(other)
    weights = [len(anchor.steps) + len(graph.low) for anchor in anchors]
    links = [0] * (len(tails) - count)
    choices = [heaviest_antichain(2 * count, tails, heads, weights + links, deadline)]
    if not graph.acyclic:
        starts = sorted(range(count), key=lambda at: len(sharing[at]))[:_GREEDY_STARTS]
        choices += [_grown_from(start, sharing) for start in starts if not deadline.expired()]
    return [anchors[at] for at in max(choices, key=lambda ats: sum(weights[at] for at in ats))]


def _grown_from(start: int, sharing: list[set[int]]) -> list[int]:
    chosen = [start]
    free = set(range(len(sharing))) - sharing[start] - {start}
    while free:
        chosen.append(min(free, key=lambda at: len(sharing[at] & free)))
        free -= sharing[chosen[-1]] | {chosen[-1]}
    return chosen


def route_anchor(graph: Graph, route: list[int]) -> Anchor:
    """A simple element comes to its route, and leaves it, without touching the route's nodes."""
    first, last = graph.tails[route[0]], graph.heads[route[-1]]
    inner = {graph.heads[edge] for edge in route[:-1]} if graph.shape == "paths" else set()
    allowed = set(route)
    if graph.shape != "paths":
        allowed |= _reach(graph, {last}, True, inner) | _reach(graph, {first}, False, inner)
    elif first != last:
        around = _reach(graph, {last}, True, inner, first) | _reach(
            graph, {first}, False, inner, last
        )
        allowed |= {e for e in around if graph.tails[e] != first and graph.heads[e] != last}
    successor = dict(pairwise(route)) if graph.shape == "trails" else {}
    return Anchor(tuple(frozenset([edge]) for edge in route), frozenset(allowed), successor)


def _constraint_anchor(graph: Graph, constraint: Constraint) -> Anchor:
    allowed = frozenset(range(len(graph.low)))
    for step in constraint:
        after = _reach(graph, {graph.heads[edge] for edge in step}, True, set())
        before = _reach(graph, {graph.tails[edge] for edge in step}, False, set())
        allowed &= step | after | before
    return Anchor(constraint, allowed, {})


def _reach(
    graph: Graph, starts: set[int], forwards: bool, avoided: set[int], dead_end: int = -1
) -> set[int]:
    """The edges of all routes from `starts` that touch no `avoided` node and pass no `dead_end`."""
    edges_at, ends = (graph.leaving, graph.heads) if forwards else (graph.entering, graph.tails)
    edges, seen, stack = set(), {*starts, dead_end}, list(starts)
    while stack:
        for edge in edges_at[stack.pop()]:
            if (node := ends[edge]) not in avoided:
                edges.add(edge)
                if node not in seen:
                    seen.add(node)
                    stack.append(node)
    return edges
