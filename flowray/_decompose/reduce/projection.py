"""From an answer on the input's edges to one on a part's edges: the way there, for resuming."""

from flowray._decompose.graph import SOURCE
from flowray._decompose.reduce.parts import Part
from flowray._network.instance import Element


def project(part: Part, elements: list[Element]) -> list[Element]:
    """Those of `elements` that lie in `part`, spelled in its edges.

    Even a cycle begins where one of the part's edges does, since `Part.expand` wrote it.
    """
    graph = part.graph
    starts: dict[int, set[int]] = {}
    for tail, route in zip(graph.tails, part.routes):
        if route:
            starts.setdefault(route[0], set()).add(tail)
    projected = []
    for weight, edges in elements:
        for start in starts.get(edges[0], ()):
            if route := _spelled(part, edges, start):
                projected.append((weight // part.factor, route))
                break
    return projected


def _spelled(part: Part, edges: list[int], start: int) -> list[int]:
    """Helper edges, whose routes are empty, complete it at either end."""
    graph = part.graph
    route, end = _follow(part, edges, start)
    if not route or (end == start and graph.shape == "paths"):
        return route
    before = [e for e in graph.entering[start] if not part.routes[e]]
    after = [e for e in graph.leaving[end] if not part.routes[e]]
    whole = before + route + after
    return whole if (graph.tails[whole[0]], graph.heads[whole[-1]]) == (SOURCE, graph.sink) else []


def _follow(part: Part, edges: list[int], node: int) -> tuple[list[int], int]:
    """The part's edges that spell `edges` from `node` on, and where they end."""
    graph, route, done = part.graph, [], 0
    while done < len(edges):
        fitting = [
            edge
            for edge in graph.leaving[node]
            if (originals := part.routes[edge])
            and edges[done : done + len(originals)] == originals
            and (graph.heads[edge] != graph.sink or done + len(originals) == len(edges))
        ]
        if not fitting:
            return [], node
        route.append(max(fitting, key=lambda edge: len(part.routes[edge])))
        done, node = done + len(part.routes[route[-1]]), graph.heads[route[-1]]
    return route, node
