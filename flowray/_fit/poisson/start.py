"""Walks to start from: a small decomposition of the nearest flow, a cover, or one for a subpath."""

from collections import deque

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.options import Options
from flowray._decompose.reduce.parts import reduce
from flowray._decompose.schedule import PLANS
from flowray._decompose.stages.greedy import GREEDY
from flowray._decompose.stages.join import JOIN
from flowray._decompose.stages.width import WIDTH
from flowray._network.cheapest import cheapest_flow
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph, graph_of
from flowray._network.terms import Constraint, Element, Shape, holds

_ROUGH = [(GREEDY, 0), (WIDTH, 0), (JOIN, 1)]
_PLAN = PLANS["heuristic"]
_THOROUGH = [step[:2] for step in _PLAN.first + _PLAN.quick + _PLAN.deep if step.effort <= 100]


def nearest_walks(
    graph: Graph, counts: list[int | None], has_circles: bool, deadline: Deadline
) -> list[Element]:
    """They pass every count above 0. Counts that are a flow already get a longer search."""
    shape: Shape = "paths" if has_circles else "walks"
    for floor in ([int(bool(count)) for count in counts], [1] * graph.edges):
        flow = _nearest_flow(graph, counts, floor)
        is_exact = all(count in (None, value) for count, value in zip(counts, flow))
        if (walks := _decomposed(graph, flow, shape, is_exact, deadline)) is not None:
            return walks
    return walks_through(graph, [(frozenset([edge]),) for edge, c in enumerate(counts) if c])


def fewest_walks(graph: Graph, counts: list[int | None], deadline: Deadline) -> list[Element]:
    """As few as the width, if the flow of least value is connected."""
    found = cheapest_flow(
        [0] * graph.nodes,
        [*graph.tails, graph.sink],
        [*graph.heads, SOURCE],
        [*(int(bool(count)) for count in counts), int(bool(graph.leaving[SOURCE]))],
        [None] * (graph.edges + 1),
        [1] * graph.edges + [graph.edges + 1],
    )
    assert found is not None  # every edge of a skeleton lies on a route
    return _decomposed(graph, found.flow[:-1], "walks", False, deadline) or []


def _nearest_flow(graph: Graph, counts: list[int | None], floor: list[int]) -> list[int]:
    """Each edge is two arcs: one that gains up to its count, and one that costs beyond."""
    found = cheapest_flow(
        [0] * graph.nodes,
        [*graph.tails, *graph.tails, graph.sink],
        [*graph.heads, *graph.heads, SOURCE],
        floor + [0] * (graph.edges + 1),
        [
            *(max(count or 0, least) for count, least in zip(counts, floor)),
            *[None] * (graph.edges + 1),
        ],
        [-1] * graph.edges + [int(count is not None) for count in counts] + [0],
    )
    assert found is not None  # every edge of a skeleton lies on a route
    return [found.flow[edge] + found.flow[graph.edges + edge] for edge in range(graph.edges)]


def _decomposed(
    skeleton: Graph, flow: list[int], shape: Shape, thoroughly: bool, deadline: Deadline
) -> list[Element] | None:
    """Stages get steps and not shares of the time, so that the answer is always the same."""
    graph = graph_of(skeleton.nodes, skeleton.tails, skeleton.heads, flow, flow)
    graph.set_terminals([SOURCE], [skeleton.sink])
    graph.shape = shape
    reduction = reduce(graph, flow, simplify=True)
    walks = reduction.forced
    for part in reduction.parts:
        attempt = Attempt(part.graph, part.flow, Options(shape))
        for stage, effort in _THOROUGH if thoroughly else _ROUGH:
            if not attempt.settled and (stage is GREEDY or not deadline.expired()):
                stage(attempt, deadline, effort)
        if attempt.best is None:
            return None
        walks += part.expand(attempt.best)
    return walks


def walks_through(graph: Graph, constraints: list[Constraint]) -> list[Element]:
    """Short walks of weight 1 that hold all `constraints`."""
    walks: list[Element] = []
    used: list[set[int]] = []
    for constraint in constraints:
        if not any(holds(edges, constraint) for edges in used):
            walk = _walk_through(graph, constraint)
            walks.append((1, walk))
            used.append(set(walk))
    return walks


def _walk_through(graph: Graph, constraint: Constraint) -> list[int]:
    """It is closed where the graph has no source."""
    start = SOURCE if graph.leaving[SOURCE] else graph.tails[min(constraint[0])]
    walk: list[int] = []
    for step in constraint:
        if step.isdisjoint(walk):
            walk += _way(graph, graph.heads[walk[-1]] if walk else start, step)
    end = graph.sink if start == SOURCE else start
    if graph.heads[walk[-1]] != end:
        walk += _way(graph, graph.heads[walk[-1]], frozenset(graph.entering[end]))
    return walk


def _way(graph: Graph, start: int, last: frozenset[int]) -> list[int]:
    """The fewest edges from `start` that end with one of `last`, or none."""
    arrival, queue = {start: -1}, deque([start])
    while queue:
        for edge in graph.leaving[queue.popleft()]:
            if edge in last:
                way = [edge]
                while (before := arrival[graph.tails[way[-1]]]) >= 0:
                    way.append(before)
                return way[::-1]
            if graph.heads[edge] not in arrival:
                arrival[graph.heads[edge]] = edge
                queue.append(graph.heads[edge])
    return []
