# cython: boundscheck=False, wraparound=False, cdivision=True
"""The one graph type below the API: a flow problem in arrays of integers."""

from array import array
from collections.abc import Iterable, Sequence

from flowray._network.arrays import Ints, zeros
from flowray._network.terms import Constraint, Shape

STARTS, STOPS = 1, -1
"""The roles of a source and of a sink. Other nodes have the role 0."""

SOURCE = 0
"""The one source of a part."""


class Graph:
    """Edge `e` leads from `tails[e]` to `heads[e]`, and carries from `low[e]` to `high[e]`.

    Kernels reach the same memory under the names `tail`, `head`, `lower`, `upper` and
    `component_of`, which are typed when compiled. A graph that they reuse has arrays longer than
    `nodes` and `edges`; its `copy` has not.

    A *part* has one source, node 0, and one sink, the last node, neither on a cycle. Its nodes are
    numbered in a topological order of their strong components, and its edges by their tails.
    """

    def __init__(self, nodes: int = 0, edges: int = 0) -> None:
        self.shape: Shape = "paths"
        self.constraints: list[Constraint] = []
        # The only weights allowed, ascending. Empty if any will do.
        self.weights: tuple[int, ...] = ()
        self.acyclic = False
        self._leaving: list[list[int]] | None = None
        self._entering: list[list[int]] | None = None
        self._allocate(nodes, edges)
        self.nodes, self.edges = nodes, edges

    def _allocate(self, nodes: int, edges: int) -> None:
        self.tails, self.heads = zeros(edges), zeros(edges)
        self.low, self.high, self.component = zeros(edges), zeros(edges), zeros(nodes)
        self.tail, self.head, self.lower, self.upper = self.tails, self.heads, self.low, self.high
        # By node: its role, and in a part its strong component, whose numbers rise with the nodes.
        self.role, self.component_of = zeros(nodes), self.component
        # After `index`: the edges out of node n are out[out_at[n]:out_at[n + 1]]; likewise into.
        self.out, self.out_at = zeros(edges), zeros(nodes + 2)
        self.into, self.into_at = zeros(edges), zeros(nodes + 2)

    def reserve(self, nodes: int, edges: int) -> None:
        """Empty the graph, and make room for so many nodes and edges."""
        if nodes > len(self.role) or edges > len(self.tail):
            self._allocate(max(nodes, len(self.role)) * 5 // 4, max(edges, len(self.tail)) * 5 // 4)
        self.nodes = self.edges = 0

    def add_edge(self, tail: int, head: int, low: int, high: int) -> None:
        edge = self.edges
        self.tail[edge], self.head[edge], self.lower[edge], self.upper[edge] = tail, head, low, high
        self.edges += 1

    def index(self) -> None:
        """Sort the edges by their tails into `out`, and by their heads into `into`."""
        for node in range(self.nodes + 2):
            self.out_at[node] = self.into_at[node] = 0
        for edge in range(self.edges):
            self.out_at[self.tail[edge] + 2] += 1
            self.into_at[self.head[edge] + 2] += 1
        for node in range(2, self.nodes + 2):
            self.out_at[node] += self.out_at[node - 1]
            self.into_at[node] += self.into_at[node - 1]
        for edge in range(self.edges):
            self.out[self.out_at[self.tail[edge] + 1]] = edge
            self.into[self.into_at[self.head[edge] + 1]] = edge
            self.out_at[self.tail[edge] + 1] += 1
            self.into_at[self.head[edge] + 1] += 1

    def copy(self) -> "Graph":
        """An indexed copy, whose arrays have no spare room."""
        twin = Graph(self.nodes, self.edges)
        twin.edges = 0
        for edge in range(self.edges):
            twin.add_edge(self.tail[edge], self.head[edge], self.lower[edge], self.upper[edge])
        for node in range(self.nodes):
            twin.role[node], twin.component_of[node] = self.role[node], self.component_of[node]
        twin.shape, twin.acyclic = self.shape, self.acyclic
        twin.index()
        return twin

    def set_terminals(self, sources: Iterable[int], sinks: Iterable[int]) -> None:
        for node in range(self.nodes):
            self.role[node] = 0
        for node in sources:
            self.role[node] = STARTS
        for node in sinks:
            self.role[node] = STOPS

    def with_role(self, role: int) -> set[int]:
        return {node for node in range(self.nodes) if self.role[node] == role}

    @property
    def leaving(self) -> list[list[int]]:
        """`out` as a list for each node, for the stages that are not compiled."""
        if self._leaving is None:
            self._leaving = _lists(self.out, self.out_at, self.nodes)
        return self._leaving

    @property
    def entering(self) -> list[list[int]]:
        if self._entering is None:
            self._entering = _lists(self.into, self.into_at, self.nodes)
        return self._entering

    @property
    def sink(self) -> int:
        return self.nodes - 1

    @property
    def exact(self) -> bool:
        return self.low == self.high

    @property
    def has_cycle_elements(self) -> bool:
        """Whether an answer for this part may hold cycles beside its paths."""
        return self.shape == "paths" and not self.acyclic

    @property
    def fits_machine_words(self) -> bool:
        """Whether the compiled searches can add up flows in 64 bits."""
        return max(self.high) * (len(self.high) + 1) < 2**62

    def on_cycle(self, edge: int) -> bool:
        return self.component_of[self.tail[edge]] == self.component_of[self.head[edge]]

    def is_closed(self, edges: list[int]) -> bool:
        """Whether an element of a part is a cycle, or another closed walk."""
        return self.tails[edges[0]] != 0


def graph_of(
    nodes: int,
    tails: Sequence[int],
    heads: Sequence[int],
    low: Sequence[int] = (),
    high: Sequence[int] = (),
) -> Graph:
    """A graph with these edges, not yet indexed. Without `low` and `high`, they carry nothing."""
    graph = Graph(nodes, len(tails))
    for target, values in zip(
        (graph.tails, graph.heads, graph.low, graph.high), (tails, heads, low, high)
    ):
        if values:
            target[:] = array("q", values)
    return graph


def _lists(items: Ints, starts: Ints, count: int) -> list[list[int]]:
    return [[items[at] for at in range(starts[n], starts[n + 1])] for n in range(count)]
