"""A graph's parts, each with its share of the subpaths and the given weights."""

from array import array
from dataclasses import dataclass
from math import gcd

from flowray._decompose.reduce.constraints import essential, translate
from flowray._decompose.reduce.splitting import Splitter
from flowray._network.elements import Elements
from flowray._network.graph import Graph
from flowray._network.terms import Constraint, Element, holds
from flowray._network.workspace import workspace


@dataclass(slots=True)
class Part:
    graph: Graph
    routes: Elements
    """For each edge of `graph`, the edges of the input that it stands for."""
    flow: list[int] | None
    factor: int
    """What the flows and the given weights were divided by, to keep their numbers small."""

    @property
    def stretch(self) -> float:
        """How many edges of the input an edge stands for, on average."""
        return self.routes.length / self.routes.count

    def expand(self, elements: list[Element]) -> list[Element]:
        """`elements` on the edges of the input."""
        own, expanded = workspace(Elements), Elements()
        own.load(elements)
        expanded.expand(own, self.routes, self.factor)
        return expanded.to_list()


@dataclass(slots=True)
class Reduction:
    forced: list[Element]
    """Elements of some optimal answer: edges that lead straight from a source to a sink."""
    parts: list[Part]
    obstacle: str = ""
    """Why there is no answer, if the reduction found that out."""


def reduce(
    graph: Graph, flow: list[int] | None, simplify: bool, may_force: bool = True
) -> Reduction:
    """The forced elements and the parts. Without `simplify`, the whole graph is one part."""
    splitter = workspace(Splitter)
    if not splitter.reduce(
        graph, graph.low if flow is None else array("q", flow), simplify, may_force
    ):
        return Reduction([], [], "the intervals along a chain of edges have no value in common")
    forced = splitter.forced.to_list()
    constraints: list[Constraint] = []
    if graph.constraints:
        unmet = [c for c in graph.constraints if not any(holds(edges, c) for _, edges in forced)]
        constraints = essential(translate(unmet, splitter.open_routes()))
        if not all(map(all, constraints)):
            return Reduction([], [], "a subpath uses an edge that no element through it can reach")
    for constraint in constraints:  # pieces that could serve the same one stay together
        for edge in frozenset().union(*constraint):
            splitter.join(edge, min(constraint[0]))
    parts = []
    for piece in range(splitter.split()):
        splitter.take(piece, graph.shape)
        parts.append(_part(splitter, constraints, graph.weights, flow is not None))
    return Reduction(forced, parts)


def _part(
    splitter: Splitter, constraints: list[Constraint], weights: tuple[int, ...], flow_known: bool
) -> Part:
    graph, routes, factor = splitter.part.copy(), splitter.routes, 1
    splitter.routes = Elements()
    flow = routes.weights()
    if constraints:
        graph.constraints = _renumbered(constraints, splitter.origins())
    if weights:
        # A weight above every flow would only put a huge number into a model. One always stays.
        most = max(graph.high)
        weights = tuple(weight for weight in weights if weight <= most) or weights[:1]
        factor = gcd(*weights, *graph.low, *graph.high, *flow)
        graph.weights = tuple(weight // factor for weight in weights)
        for edge in range(graph.edges):
            graph.low[edge] //= factor
            graph.high[edge] //= factor
            flow[edge] //= factor
    return Part(graph, routes, flow if flow_known else None, factor)


def _renumbered(constraints: list[Constraint], edges: list[int]) -> list[Constraint]:
    position = {edge: at for at, edge in enumerate(edges)}
    return [
        tuple(frozenset(position[edge] for edge in step) for step in constraint)
        for constraint in constraints
        if min(constraint[0]) in position
    ]
