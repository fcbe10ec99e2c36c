# cython: boundscheck=False, wraparound=False, cdivision=True
"""Splits a contracted graph into parts that can be solved one by one.

Sources have no in-edges and sinks no out-edges (a helper edge sees to it), so no element passes
through one, and each stays in one connected piece of the other nodes. The optimum is then the sum
over the pieces. An edge that leads straight from the source to the sink is an element by itself.
"""

from flowray._decompose.reduce.contraction import Contraction
from flowray._network.arrays import Ints, zeros
from flowray._network.components import Components, DisjointSets
from flowray._network.elements import Elements
from flowray._network.graph import Graph
from flowray._network.terms import Shape


class Splitter:
    """Call `reduce`, then `join` for any edges that must stay together, `split`, and `take`."""

    def __init__(self) -> None:
        self.whole, self.sets, self.components = Contraction(), DisjointSets(), Components()
        # The elements that contraction leaves no choice about, on the edges of the input.
        self.forced = Elements()
        # The part last taken; for each of its edges, the route in the input and the flow.
        self.part, self.routes = Graph(), Elements()
        self.unsorted = Graph()
        # The edges that are not forced. By piece: its first edge. By edge: the next in its piece.
        self.rest, self.first, self.following = zeros(0), zeros(0), zeros(0)
        # By edge of the part, and of `unsorted`: the edge of the whole.
        self.origin, self.unsorted_origin = zeros(0), zeros(0)
        # By set, its piece; then by node of the whole, its node in `unsorted`. By such node: rank.
        self.label, self.rank, self.places = zeros(0), zeros(0), zeros(0)
        self.rest_count = 0

    def reduce(self, source: Graph, flow: Ints, simplify: bool, may_force: bool) -> bool:
        """False if the intervals along a chain have no value in common.

        Without `simplify`, the whole graph becomes one part as it is. Without `may_force`, an edge
        from the source to the sink is a part too.
        """
        whole, graph = self.whole, self.whole.graph
        whole.load(source, flow)
        if simplify:
            whole.contract(source.shape == "trails")
        self._reserve(graph.nodes + graph.edges + 1)
        self.forced.clear()
        self.rest_count, may_force = 0, may_force and simplify and not source.weights
        for edge in range(graph.edges):
            if not whole.is_live(edge):
                continue
            if graph.lower[edge] > graph.upper[edge]:
                return False
            if may_force and graph.tail[edge] == 0 and graph.head[edge] == 1 and graph.lower[edge]:
                whole.spell(edge, max(graph.lower[edge], whole.flow[edge]), self.forced)
            else:
                self.rest[self.rest_count] = edge
                self.rest_count += 1
        self.sets.reset(graph.nodes + graph.edges if self.rest_count else 0)
        for at in range(self.rest_count):
            edge = self.rest[at]
            if graph.tail[edge] != 0 or not simplify:
                self.sets.join(graph.nodes + edge, graph.tail[edge] * simplify)
            if graph.head[edge] != 1:
                self.sets.join(graph.nodes + edge, graph.head[edge])
        return True

    def _reserve(self, count: int) -> None:
        if count > len(self.rest):
            room = count * 5 // 4
            self.rest, self.first, self.following = zeros(room), zeros(room), zeros(room)
            self.origin, self.unsorted_origin = zeros(room), zeros(room)
            self.label, self.rank, self.places = zeros(room), zeros(room), zeros(room)

    def join(self, one: int, other: int) -> None:
        self.sets.join(self.whole.graph.nodes + one, self.whole.graph.nodes + other)

    def split(self) -> int:
        """The number of parts."""
        nodes, pieces = self.whole.graph.nodes, 0
        for at in range(self.rest_count):
            self.label[self.sets.find(nodes + self.rest[at])] = -1
        for at in range(self.rest_count - 1, -1, -1):
            edge = self.rest[at]
            group = self.sets.find(nodes + edge)
            if self.label[group] < 0:
                self.label[group], self.first[pieces] = pieces, -1
                pieces += 1
            piece = self.label[group]
            self.following[edge], self.first[piece] = self.first[piece], edge
        for node in range(nodes if pieces else 0):
            self.label[node] = -1
        return pieces

    def take(self, piece: int, shape: Shape) -> None:
        """Fill `part`, which is then indexed, with `routes` and `origin`."""
        unsorted, part = self.unsorted, self.part
        self._gather(piece)
        unsorted.index()
        count = self.components.number(unsorted)
        part.reserve(unsorted.nodes, unsorted.edges)
        part.nodes = unsorted.nodes
        self._rank_nodes(count)
        # Taking the edges by their heads, and placing them by their tails, sorts them by both.
        at = 0
        for rank in range(part.nodes):
            node = self.places[rank]
            part.out_at[rank], at = at, at + unsorted.out_at[node + 1] - unsorted.out_at[node]
        for rank in range(part.nodes):
            node = self.places[rank]
            for at in range(unsorted.into_at[node], unsorted.into_at[node + 1]):
                tail = self.rank[unsorted.tail[unsorted.into[at]]]
                edge, part.out_at[tail] = part.out_at[tail], part.out_at[tail] + 1
                part.tail[edge], part.head[edge] = tail, rank
                self.origin[edge] = self.unsorted_origin[unsorted.into[at]]
        part.edges, part.acyclic = unsorted.edges, True
        self.routes.clear()
        for edge in range(part.edges):
            at = self.origin[edge]
            part.lower[edge], part.upper[edge] = (
                self.whole.graph.lower[at],
                self.whole.graph.upper[at],
            )
            part.acyclic &= part.tail[edge] < part.head[edge]
            self.whole.spell(at, self.whole.flow[at], self.routes)
        part.shape = "paths" if part.acyclic else shape
        part.index()

    def _gather(self, piece: int) -> None:
        """Fill `unsorted` with the piece's edges. Each inner node is in one piece only."""
        graph, unsorted = self.whole.graph, self.unsorted
        edge, count = self.first[piece], 0
        while edge >= 0:
            edge, count = self.following[edge], count + 1
        unsorted.reserve(min(graph.nodes, 2 * count + 2), count)
        self.label[0], self.label[1], unsorted.nodes = 0, 1, 2
        edge = self.first[piece]
        while edge >= 0:
            self.unsorted_origin[unsorted.edges] = edge
            tail = self._node(graph.tail[edge])
            unsorted.add_edge(tail, self._node(graph.head[edge]), 0, 0)
            edge = self.following[edge]

    def _node(self, node: int) -> int:
        if self.label[node] < 0:
            self.label[node] = self.unsorted.nodes
            self.unsorted.nodes += 1
        return self.label[node]

    def _rank_nodes(self, count: int) -> None:
        """Sort the nodes by component into `places`, and invert that into `rank`."""
        unsorted, part, sinks = self.unsorted, self.part, self.unsorted.component_of[1]
        for node in range(unsorted.nodes):  # nothing follows the sink, so it can come last
            unsorted.component_of[node] -= unsorted.component_of[node] > sinks
        unsorted.component_of[1] = count - 1
        for component in range(count + 1):
            self.places[component] = 0
        for node in range(unsorted.nodes):
            self.places[unsorted.component_of[node] + 1] += 1
        for component in range(count):
            self.places[component + 1] += self.places[component]
        for node in range(unsorted.nodes):
            component = unsorted.component_of[node]
            rank, self.places[component] = self.places[component], self.places[component] + 1
            self.rank[node], part.component_of[rank], part.role[rank] = rank, component, 0
        for node in range(unsorted.nodes):
            self.places[self.rank[node]] = node
        part.role[0], part.role[part.nodes - 1] = 1, -1

    def open_routes(self) -> dict[int, list[int]]:
        """For each edge that is not forced, the edges of the input that it stands for."""
        self.routes.clear()
        for at in range(self.rest_count):
            self.whole.spell(self.rest[at], 0, self.routes)
        return {self.rest[at]: self.routes.route(at) for at in range(self.rest_count)}

    def origins(self) -> list[int]:
        return [self.origin[edge] for edge in range(self.part.edges)]
