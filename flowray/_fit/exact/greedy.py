"""A first answer without a search: the routes that an answer needs, and then the widest ones."""

from collections import Counter
from heapq import heappop, heappush

from flowray._decompose.variants.tracing import routes_of
from flowray._fit.exact.cover import covering_routes
from flowray._fit.exact.flows import Arc, circulation
from flowray._fit.exact.mending import mended
from flowray._fit.exact.piece import Fitted, Piece
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph

GREEDY = "greedy"

MOST_PASSES = 1000
"""How often the heuristics let a walk pass one edge."""


def start(piece: Piece, size: int, flow: list[int], deadline: Deadline) -> list[list[int]]:
    """The routes that it considered. It leaves an answer if `size` covering routes are enough."""
    needed = covering_routes(piece) if piece.with_slack or piece.graph.constraints else []
    widest = _peeled(piece.graph, flow, 2 * size, deadline)
    lightest = 0 if piece.with_slack else 1
    elements = widest[: max(0, size - len(needed))] + [(lightest, 0, route) for route in needed]
    for _ in range(3):
        elements = _reweighed(piece, elements, lightest)
        piece.offer(mended(piece, elements), GREEDY)
        if deadline.expired():
            break
    if piece.with_slack:
        piece.offer(mended(piece, [(0, 1, route) for route in needed]), GREEDY)
    return needed + [route for _, _, route in widest]


def _peeled(graph: Graph, flow: list[int], most: int, deadline: Deadline) -> list[Fitted]:
    """Widest paths of the flow. Each takes along the cycles on its way that are as wide."""
    elements: list[Fitted] = []
    flow = list(flow)
    while len(elements) < most and not (elements and deadline.expired()):
        if not (route := _widest(graph, flow)):
            break
        weight = min([flow[edge] for edge in route])
        for edge in route:
            flow[edge] -= weight
        if not graph.acyclic:
            route = _with_cycles(graph, route, weight, flow)
        elements.append((weight, 0, route))
    return elements


def _widest(graph: Graph, flow: list[int]) -> list[int]:
    arrival: dict[int, int] = {}
    heap = [(-max(flow), SOURCE, -1)]
    while heap and graph.sink not in arrival:
        width, node, edge = heappop(heap)
        if node not in arrival:
            arrival[node] = edge
            for edge in graph.leaving[node]:
                if flow[edge]:
                    heappush(heap, (max(width, -flow[edge]), graph.heads[edge], edge))
    route, node = [], graph.sink
    while arrival.get(node, -1) >= 0:
        route.append(arrival[node])
        node = graph.tails[route[-1]]
    return route[::-1]


def _with_cycles(graph: Graph, path: list[int], weight: int, flow: list[int]) -> list[int]:
    """The path with as many passes over cycles as `flow` has room for. They are taken from it."""
    cyclic = [edge for edge in range(graph.edges) if graph.on_cycle(edge)]
    rooms = [min(MOST_PASSES, flow[edge] // weight) for edge in cyclic]
    arcs: list[Arc] = [(graph.tails[e], graph.heads[e], 0, r, -1) for e, r in zip(cyclic, rooms)]
    passes = Counter(dict(zip(cyclic, circulation(graph.nodes, arcs).flow))) + Counter(path)
    walk = walk_of(graph, passes)
    for edge, times in (Counter(walk) - Counter(path)).items():
        flow[edge] -= weight * times
    return walk


def walk_of(graph: Graph, passes: dict[int, int]) -> list[int]:
    """The walk in a flow of value 1, without the cycles that it does not touch."""
    return next(route for route in routes_of(graph, passes) if not graph.is_closed(route))


def _reweighed(piece: Piece, elements: list[Fitted], lightest: int) -> list[Fitted]:
    """Each weight in turn becomes the median of what the others leave on its route."""
    loads, result = piece.loads(elements)[0], []
    for old, _, route in elements:
        wishes = sorted(
            old + round((count - loads[edge]) / times)
            for edge, times in Counter(route).items()
            for count in piece.counts[edge] * times
        )
        weight = max(lightest, wishes[len(wishes) // 2] if wishes else 0)
        for edge in route:
            loads[edge] += weight - old
        result.append((weight, 0, route))
    return result
