"""A network with one source and one sink, without dead ends, and with each chain as one edge.

An element passes all edges of a chain equally often, so they share one load. Routes on the skeleton
and on the network correspond one to one.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flowray._decompose.prepare.ends import Ends
from flowray._decompose.reduce.constraints import essential, translate
from flowray._fit.junctions import Junctions
from flowray._network.components import DisjointSets, incidence, strong_components
from flowray._network.flow import FlowNetwork
from flowray._network.graph import SOURCE, Graph, graph_of
from flowray._network.terms import Constraint

_Chain = tuple[int, int, list[int]]
"""A tail, a head, and the network's edges in between."""


@dataclass(slots=True)
class Skeleton:
    graph: Graph
    """In the form of a part. Its `low` and `high` are not used."""
    routes: list[list[int]]
    """By edge: the network's edges that it stands for. None, if it only leads to a terminal."""
    junctions: Junctions

    def expand(self, edges: Iterable[int]) -> list[int]:
        return self.junctions.bridged([own for edge in edges for own in self.routes[edge]])

    def contract(self, route: list[int]) -> list[int]:
        """The edges that `expand` turns into `route`; none if that lies in another part."""
        graph, first = self.graph, {own[0]: edge for edge, own in enumerate(self.routes) if own}
        edges = [first[original] for original in route if original in first]
        if not edges:
            return []
        before = [e for e in graph.entering[graph.tails[edges[0]]] if not self.routes[e]]
        after = [e for e in graph.leaving[graph.heads[edges[-1]]] if not self.routes[e]]
        return before + edges + after

    def parts(self) -> list["Skeleton"]:
        """The pieces that only the terminals connect."""
        graph, pieces = self.graph, DisjointSets(self.graph.edges)
        meetings = [graph.entering[node] + graph.leaving[node] for node in range(1, graph.sink)]
        served = [sorted(frozenset().union(*constraint)) for constraint in graph.constraints]
        for edges in meetings + served:
            for edge in edges[1:]:
                pieces.join(edge, edges[0])
        members: dict[int, list[int]] = {}
        for edge in range(graph.edges):
            members.setdefault(pieces.find(edge), []).append(edge)
        return [self] if len(members) == 1 else [self._part(edges) for edges in members.values()]

    def _part(self, edges: list[int]) -> "Skeleton":
        graph, position = self.graph, {edge: at for at, edge in enumerate(edges)}
        chains = [(graph.tails[edge], graph.heads[edge], self.routes[edge]) for edge in edges]
        part = _numbered(chains, SOURCE, graph.sink, graph.component, self.junctions)
        part.graph.constraints = [
            tuple(frozenset(position[edge] for edge in step) for step in constraint)
            for constraint in graph.constraints
            if min(constraint[0]) in position
        ]
        return part


def skeleton_of(
    network: FlowNetwork, ends: Ends, constraints: list[Constraint], keeps_circles: bool
) -> Skeleton:
    source, sink = len(network.labels), len(network.labels) + 1
    entered, left = ends.sources.intersection(network.heads), ends.sinks.intersection(network.tails)
    starts, stops = ends.sources - entered, ends.sinks - left
    junctions = Junctions(network, ends, constraints)
    place = junctions.place
    links: list[_Chain] = [
        (source if tail in starts else place[tail], sink if head in stops else place[head], [edge])
        for edge, (tail, head) in enumerate(zip(network.tails, network.heads))
        if (tail, head) not in junctions.bridges
    ]
    links += [(source, node, []) for node in sorted(entered)]
    links += [(node, sink, []) for node in sorted(left)]
    # With a way back, the edges that some route passes are those in the source's component.
    joined = _components(sink + 1, [*links, (sink, source, [])])
    live = [link for link in links if joined[link[0]] == joined[link[1]]]
    live = live if keeps_circles else [link for link in live if joined[link[0]] == joined[source]]
    chains = _chains(sink + 1, live)
    skeleton = _numbered(chains, source, sink, _components(sink + 1, chains), junctions)
    if constraints:
        translated = translate(constraints, dict(enumerate(skeleton.routes)))
        skeleton.graph.constraints = essential(translated)
    return skeleton


def _components(nodes: int, links: list[_Chain]) -> list[int]:
    return strong_components(nodes, [link[0] for link in links], [link[1] for link in links])


def _chains(nodes: int, links: list[_Chain]) -> list[_Chain]:
    leaving = incidence(nodes, [link[0] for link in links])
    entering = incidence(nodes, [link[1] for link in links])
    inner = [len(entering[node]) == len(leaving[node]) == 1 for node in range(nodes)]
    if links and all(inner[link[0]] for link in links):  # one ring, which must keep a node
        inner[links[0][0]] = False
    chains = []
    for tail, head, route in links:
        if not inner[tail]:
            while inner[head]:
                _, head, onward = links[leaving[head][0]]
                route += onward
            chains.append((tail, head, route))
    return chains


def _numbered(
    chains: list[_Chain], source: int, sink: int, component: Sequence[int], junctions: Junctions
) -> Skeleton:
    """The chains in the order of their tails, which keeps that of a part's edges."""
    inner = {end for chain in chains for end in chain[:2]} - {source, sink}
    order = [source, *sorted(inner, key=lambda node: (component[node], node)), sink]
    number = {node: at for at, node in enumerate(order)}
    chains = sorted(chains, key=lambda chain: number[chain[0]])
    tails, heads = [number[chain[0]] for chain in chains], [number[chain[1]] for chain in chains]
    graph = graph_of(len(order), tails, heads)
    for at in range(1, len(order)):
        is_new = at in (1, len(order) - 1) or component[order[at]] != component[order[at - 1]]
        graph.component[at] = graph.component[at - 1] + is_new
    graph.acyclic = not any(map(graph.on_cycle, range(graph.edges)))
    graph.shape = "paths" if graph.acyclic else "walks"
    graph.set_terminals([SOURCE], [graph.sink])
    graph.index()
    return Skeleton(graph, [chain[2] for chain in chains], junctions)
