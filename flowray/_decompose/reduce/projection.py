"""From an answer on the input's edges to one on a part's edges: the way there, for resuming."""

from flowray._decompose.reduce.parts import Part
from flowray._network.graph import SOURCE, Graph
from flowray._network.terms import Element


def project(part: Part, elements: list[Element]) -> list[Element]:
    """Those of `elements` that lie in `part`, spelled in its edges.

    Even a cycle begins where one of the part's edges does, since `Part.expand` wrote it.
    """
    graph, routes = part.graph, [route for _, route in part.routes.to_list()]
    starts: dict[int, set[int]] = {}
    for tail, route in zip(graph.tails, routes):
        if route:
            starts.setdefault(route[0], set()).add(tail)
    projected = []
    for weight, edges in elements:
        for start in starts.get(edges[0], ()):
            if route := _spelled(graph, routes, edges, start):
                projected.append((weight // part.factor, route))
                break
    return projected


def _spelled(graph: Graph, routes: list[list[int]], edges: list[int], start: int) -> list[int]:
    """Helper edges, whose routes are empty, complete it at either end."""
    route, end = _follow(graph, routes, edges, start)
    if not route or (end == start and graph.shape == "paths"):
        return route
    before = [e for e in graph.entering[start] if not routes[e]]
    after = [e for e in graph.leaving[end] if not routes[e]]
    whole = before + route + after
    return whole if (graph.tails[whole[0]], graph.heads[whole[-1]]) == (SOURCE, graph.sink) else []


def _follow(
    graph: Graph, routes: list[list[int]], edges: list[int], node: int
) -> tuple[list[int], int]:
    """The part's edges that spell `edges` from `node` on, and where they end."""
    route, done = [], 0
    while done < len(edges):
        fitting = [
            edge
            for edge in graph.leaving[node]
            if (originals := routes[edge])
            and edges[done : done + len(originals)] == originals
            and (graph.heads[edge] != graph.sink or done + len(originals) == len(edges))
        ]
        if not fitting:
            return [], node
        route.append(max(fitting, key=lambda edge: len(routes[edge])))
        done, node = done + len(routes[route[-1]]), graph.heads[route[-1]]
    return route, node
