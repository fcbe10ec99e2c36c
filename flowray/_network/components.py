# cython: boundscheck=False, wraparound=False, cdivision=True
"""Connected components. Nothing here recurses."""

from collections.abc import Sequence

from flowray._network.arrays import zeros
from flowray._network.graph import Graph, graph_of


def incidence(nodes: int, ends: Sequence[int]) -> list[list[int]]:
    """For each node, the edges that have it in `ends`."""
    edges_at: list[list[int]] = [[] for _ in range(nodes)]
    for edge in range(len(ends)):
        edges_at[ends[edge]].append(edge)
    return edges_at


def strong_components(nodes: int, tails: Sequence[int], heads: Sequence[int]) -> list[int]:
    """Each node's strong component, numbered as in `Components.number`."""
    graph = graph_of(nodes, tails, heads)
    graph.index()
    Components().number(graph)
    return list(graph.component)


class Components:
    """Kosaraju's method."""

    def __init__(self) -> None:
        # By node: its next place in `out`, or -1 if unseen. The nodes in the order they finished.
        self.cursor, self.finished, self.stack = zeros(0), zeros(0), zeros(0)

    def number(self, graph: Graph) -> int:
        """The number of strong components of an indexed graph. Fills its `component`.

        No edge leads to a smaller number, and a node 0 without in-edges gets the number 0.
        """
        if graph.nodes > len(self.stack):
            room = 2 * graph.nodes
            self.cursor, self.finished, self.stack = zeros(room), zeros(room), zeros(room)
        self._finish(graph)
        count = 0
        for at in range(graph.nodes - 1, -1, -1):
            if graph.component_of[self.finished[at]] < 0:
                self._flood(graph, self.finished[at], count)
                count += 1
        return count

    def _finish(self, graph: Graph) -> None:
        for node in range(graph.nodes):
            self.cursor[node] = graph.component_of[node] = -1
        done = 0
        for root in range(graph.nodes - 1, -1, -1):
            if self.cursor[root] >= 0:
                continue
            self.stack[0], self.cursor[root], top = root, graph.out_at[root], 0
            while top >= 0:
                node = self.stack[top]
                if self.cursor[node] == graph.out_at[node + 1]:
                    self.finished[done], done, top = node, done + 1, top - 1
                    continue
                head = graph.head[graph.out[self.cursor[node]]]
                self.cursor[node] += 1
                if self.cursor[head] < 0:
                    top += 1
                    self.stack[top], self.cursor[head] = head, graph.out_at[head]

    def _flood(self, graph: Graph, root: int, number: int) -> None:
        self.stack[0], graph.component_of[root], top = root, number, 0
        while top >= 0:
            node, top = self.stack[top], top - 1
            for at in range(graph.into_at[node], graph.into_at[node + 1]):
                tail = graph.tail[graph.into[at]]
                if graph.component_of[tail] < 0:
                    top += 1
                    self.stack[top], graph.component_of[tail] = tail, number


class DisjointSets:
    def __init__(self, size: int = 0) -> None:
        self.parent = zeros(size)
        self.reset(size)

    def reset(self, size: int) -> None:
        if size > len(self.parent):
            self.parent = zeros(2 * size)
        for item in range(size):
            self.parent[item] = item

    def find(self, item: int) -> int:
        while self.parent[item] != item:
            self.parent[item] = self.parent[self.parent[item]]
            item = self.parent[item]
        return item

    def join(self, one: int, other: int) -> bool:
        """False if the two were in one set already."""
        one, other = self.find(one), self.find(other)
        self.parent[one] = other
        return one != other
