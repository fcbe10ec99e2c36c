"""Every route that an element of a small graph can take."""

from collections import Counter

from flowray._network.graph import SOURCE, Graph

_MOST_EDGES = 80
_STEPS_PER_ROUTE = 20


def all_routes(graph: Graph, most: int) -> list[list[int]] | None:
    """The routes, or None if there are more than `most`.

    Routes that pass the same edges equally often give the same flow and hold the same subpaths, so
    one stands for all. A cycle starts at its least node.
    """
    if len(graph.low) > _MOST_EDGES:
        return None
    simple, lightest = graph.shape == "paths", graph.weights[0] if graph.weights else 1
    room = [high // lightest for high in graph.high]
    if graph.shape != "walks":
        room = [min(1, passes) for passes in room]
    starts = range(graph.sink) if simple and not graph.acyclic else [SOURCE]
    stack: list[tuple[int, list[int]]] = [(start, []) for start in starts]
    routes, seen = [], set()
    while stack:
        start, route = stack.pop()
        passes, visited = Counter(route), {graph.heads[edge] for edge in route}
        for edge in graph.leaving[graph.heads[route[-1]] if route else start]:
            head, longer = graph.heads[edge], [*route, edge]
            if passes[edge] >= room[edge] or (simple and head in visited):
                continue
            if start != SOURCE and (head < start or not graph.on_cycle(edge)):
                continue
            if (key := tuple(sorted(longer))) in seen:
                continue
            seen.add(key)
            if head in (start, graph.sink):
                routes.append(longer)
            else:
                stack.append((start, longer))
        if len(routes) > most or len(seen) > _STEPS_PER_ROUTE * most or len(route) > _MOST_EDGES:
            return None
    return routes
