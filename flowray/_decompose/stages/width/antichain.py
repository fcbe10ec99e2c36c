# cython: boundscheck=False, wraparound=False, cdivision=True
"""Heaviest antichains: sets of edges between strong components, no two of which lie on one path."""

from array import array

from flowray._network.arrays import UNLIMITED, Ints, zeros
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph, graph_of
from flowray._network.maxflow import Residual
from flowray._network.workspace import workspace

HEAVIEST = 1 << 36
"""The most that an edge may weigh, so that no sum of weights overflows."""

_UNLIMITED = UNLIMITED  # typed, when compiled


def antichain_of(graph: Graph, weights: list[int], deadline: Deadline) -> list[int]:
    """The edges, of positive weight, of a heaviest antichain; of a lighter one if time runs out."""
    antichains = workspace(Antichains)
    antichains.weigh(graph, array("q", weights), UNLIMITED, deadline)
    return [edge for edge in range(graph.edges) if weights[edge] and antichains.holds(graph, edge)]


def heaviest_antichain(
    nodes: int, tails: list[int], heads: list[int], weights: list[int], deadline: Deadline
) -> list[int]:
    """The same for any DAG."""
    if not nodes:  # an array that a kernel views refuses even an empty assignment
        return []
    graph = graph_of(nodes, tails, heads)
    graph.component[:] = array("q", range(nodes))
    return antichain_of(graph, weights, deadline)


class Antichains:
    def __init__(self) -> None:
        self.residual = Residual()
        self.starts = zeros(0)  # by component: the weight that leaves it, less what enters

    def weigh(self, graph: Graph, weights: Ints, enough: int, deadline: Deadline | None) -> int:
        """The weight of a heaviest antichain, or of one that weighs `enough`.

        Start with `weights[e]` paths on each edge alone, and join as many as possible end to start:
        that is the minimum flow. The nodes that spare ends can still reach are closed under
        successors, so no path enters them twice, and the edges into them are the antichain.
        """
        nodes, residual = graph.nodes, self.residual
        swept = self._sweep(graph, weights)
        if swept >= enough:
            return swept
        residual.reset(nodes + 2)
        for edge in range(graph.edges):
            tail, head = graph.component_of[graph.tail[edge]], graph.component_of[graph.head[edge]]
            residual.add(tail, head, _UNLIMITED)
        for node in range(nodes):
            if self.starts[node] < 0:
                residual.add(nodes, node, -self.starts[node])
            elif self.starts[node] > 0:
                residual.add(node, nodes + 1, self.starts[node])
        residual.push(nodes, nodes + 1, deadline)
        total = 0
        for edge in range(graph.edges):
            total += weights[edge] * self.holds(graph, edge)
        return max(swept, total)

    def _sweep(self, graph: Graph, weights: Ints) -> int:
        """The heaviest cut in the order of a part's nodes: often heaviest of all, and cheap."""
        if graph.nodes > len(self.starts):
            self.starts = zeros(2 * graph.nodes)
        for node in range(graph.nodes):
            self.starts[node] = 0
        for edge in range(graph.edges):
            self.starts[graph.component_of[graph.tail[edge]]] += weights[edge]
            self.starts[graph.component_of[graph.head[edge]]] -= weights[edge]
        heaviest = cut = 0
        for node in range(graph.nodes):
            cut += self.starts[node]
            heaviest = max(heaviest, cut)
        return heaviest

    def holds(self, graph: Graph, edge: int) -> bool:
        """Whether the edge is in the antichain of the last minimum flow."""
        tail, head = graph.component_of[graph.tail[edge]], graph.component_of[graph.head[edge]]
        return self.residual.reaches(head) and not self.residual.reaches(tail)
