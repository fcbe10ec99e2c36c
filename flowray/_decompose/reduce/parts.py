"""Splits an instance into parts that can be solved one by one.

Sources have no in-edges and sinks no out-edges (a helper edge sees to it), so no element passes
through one, and each stays in one connected piece of the other nodes. The optimum is then the sum
over the pieces. Pieces that could serve the same constraint stay together.
"""

from dataclasses import dataclass
from math import gcd
from operator import lt

from flowray._decompose.graph import Graph
from flowray._decompose.reduce.constraints import essential, translate
from flowray._decompose.reduce.contraction import END, START, Contraction
from flowray._decompose.reduce.terminals import with_one_source
from flowray._network.components import DisjointSets, incidence, strong_components
from flowray._network.instance import Constraint, Element, Instance, holds


@dataclass(slots=True)
class Part:
    graph: Graph
    routes: list[list[int]]
    """For each edge of `graph`, the edges of the input that it stands for."""
    flow: list[int] | None
    factor: int
    """What the flows and the given weights were divided by, to keep their numbers small."""

    @property
    def stretch(self) -> float:
        """How many edges of the input an edge stands for, on average."""
        return sum(map(len, self.routes)) / len(self.routes)

    def expand(self, elements: list[Element]) -> list[Element]:
        routes, factor = self.routes, self.factor
        return [
            (weight * factor, [original for edge in edges for original in routes[edge]])
            for weight, edges in elements
        ]


@dataclass(slots=True)
class Reduction:
    forced: list[Element]
    """Elements of some optimal answer: edges that lead straight from a source to a sink."""
    parts: list[Part]
    obstacle: str = ""
    """Why there is no answer, if the reduction found that out."""


def reduce(instance: Instance, flow: list[int] | None, simplify: bool) -> Reduction:
    """Without `simplify`, the whole instance becomes one part as it is."""
    whole = with_one_source(instance, flow, simplify)
    if simplify:
        whole.contract(instance.shape == "trails")
    forced, rest = [], []
    for edge in whole.live_edges():
        if whole.low[edge] > whole.high[edge]:
            return Reduction([], [], "the intervals along a chain of edges have no value in common")
        is_straight = whole.tails[edge] == START and whole.heads[edge] == END
        if simplify and is_straight and whole.low[edge] and not instance.weights:
            weight = whole.low[edge] if flow is None else whole.flow[edge]
            forced.append((weight, whole.route(edge)))
        else:
            rest.append(edge)
    constraints: list[Constraint] = []
    if instance.constraints:
        unmet = _unmet(instance.constraints, forced)
        constraints = essential(translate(unmet, {edge: whole.route(edge) for edge in rest}))
        if not all(map(all, constraints)):
            return Reduction([], [], "a subpath uses an edge that no element through it can reach")
    if not rest:
        return Reduction(forced, [])
    pieces = _pieces(whole, rest, constraints) if simplify else [rest]
    known = flow is not None
    return Reduction(forced, [_part(instance, whole, p, constraints, known) for p in pieces])


def _unmet(constraints: list[Constraint], elements: list[Element]) -> list[Constraint]:
    return [c for c in constraints if not any(holds(edges, c) for _, edges in elements)]


def _pieces(whole: Contraction, edges: list[int], constraints: list[Constraint]) -> list[list[int]]:
    nodes = len(whole.leaving)
    sets = DisjointSets(nodes + len(whole.tails))
    for edge in edges:
        if whole.tails[edge] != START:
            sets.join(nodes + edge, whole.tails[edge])
        if whole.heads[edge] != END:
            sets.join(nodes + edge, whole.heads[edge])
    for constraint in constraints:
        for step in constraint:
            for edge in step:
                sets.join(nodes + edge, nodes + min(constraint[0]))
    pieces: dict[int, list[int]] = {}
    for edge in edges:
        pieces.setdefault(sets.find(nodes + edge), []).append(edge)
    return list(pieces.values())


def _part(
    instance: Instance,
    whole: Contraction,
    edges: list[int],
    constraints: list[Constraint],
    flow_known: bool,
) -> Part:
    ids = {START: 0, END: 1}
    tails = [ids.setdefault(whole.tails[edge], len(ids)) for edge in edges]
    heads = [ids.setdefault(whole.heads[edge], len(ids)) for edge in edges]
    nodes = len(ids)
    inner = list(range(2, nodes))  # linked to the sink, so that it comes last
    component = strong_components(nodes, tails + inner, heads + [1] * len(inner))
    order = sorted(range(nodes), key=component.__getitem__)
    rank = sorted(range(nodes), key=order.__getitem__)
    rows = sorted([(rank[tails[at]], rank[heads[at]], edges[at]) for at in range(len(edges))])
    tails, heads, edges = [r[0] for r in rows], [r[1] for r in rows], [r[2] for r in rows]
    acyclic = all(map(lt, tails, heads))
    low, high, flow = [[side[e] for e in edges] for side in (whole.low, whole.high, whole.flow)]
    weights, factor = _usable(instance.weights, max(high)), 1
    if weights and (factor := gcd(*weights, *low, *high, *flow)) > 1:
        low, high, flow = [[value // factor for value in side] for side in (low, high, flow)]
    graph = Graph(
        nodes,
        tails,
        heads,
        low,
        high,
        (0,),
        (nodes - 1,),
        "paths" if acyclic else instance.shape,
        _renumbered(constraints, edges) if constraints else [],
        tuple([weight // factor for weight in weights]),
        sorted(component),
        incidence(nodes, tails),
        incidence(nodes, heads),
        acyclic,
    )
    return Part(graph, [whole.route(edge) for edge in edges], flow if flow_known else None, factor)


def _usable(weights: tuple[int, ...], most: int) -> tuple[int, ...]:
    """A weight above every flow would only put a huge number into a model. One always stays."""
    return tuple(weight for weight in weights if weight <= most) or weights[:1]


def _renumbered(constraints: list[Constraint], edges: list[int]) -> list[Constraint]:
    position = {edge: at for at, edge in enumerate(edges)}
    return [
        tuple(frozenset(position[edge] for edge in step) for step in constraint)
        for constraint in constraints
        if min(constraint[0]) in position
    ]
