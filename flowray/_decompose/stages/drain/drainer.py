# cython: boundscheck=False, wraparound=False, cdivision=True
"""Peels long paths and cycles that leave small, round and equal flows behind.

Each element empties an edge, as in greedy. An element is saved whenever one empties two, and that
takes equal flows, which are the likelier the fewer digits are left. So each edge has a *gain* for
a weight, and the element is the simple route with the greatest gain that a local search finds.
An edge from the sink back to the source makes every path a cycle.
"""

from array import array
from itertools import accumulate

from flowray._network.arrays import zeros
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph
from flowray._network.terms import Element

_EMPTIED, _ROUND, _SHRUNK, _EQUAL = 6000, 1500, 500, 100
"""The gains for leaving no flow, a round one, a smaller one, and one that another edge has."""
_SWEEPS, _WALK_BITS = 5, 8
_BUCKETS = 65536
_BARRED = -1_000_000_000_000


class Drainer:
    def __init__(self, graph: Graph, seed: int) -> None:
        self.nodes, self.edges, self.seed = graph.nodes, graph.edges + 1, seed % 2**31
        self.tail = array("q", [*graph.tails, graph.sink])
        self.head = array("q", [*graph.heads, SOURCE])
        self.out_at = array("q", accumulate([*map(len, graph.leaving[:-1]), 1], initial=0))
        self.given, self.unit = graph.low, _common_unit(graph)
        # By edge. Of a chain of edges only the first counts, as the others have the same flow.
        self.flow, self.gain, self.counts = zeros(self.edges), zeros(self.edges), zeros(self.edges)
        self.residue, self.live = zeros(self.edges), zeros(self.edges)
        # By hash of a flow: how many edges that count have it.
        self.tally = zeros(_BUCKETS)
        # By node. `placed` and `on_route` hold the number of the last sweep in which they were so.
        self.degree, self.total, self.via = zeros(self.nodes), zeros(self.nodes), zeros(self.nodes)
        self.placed, self.on_route = zeros(self.nodes), zeros(self.nodes)
        self.queue = zeros(self.nodes + 1)
        # Routes run backwards, from the tail of the edge that they empty to its head.
        self.route, self.best = zeros(self.nodes), zeros(self.nodes)
        self.length = self.best_length = self.sweep = self.living = 0

    def decompose(self, tries: int, hurry: Deadline, deadline: Deadline) -> list[Element] | None:
        """Simple paths and cycles that add up to the flow, or None if time runs out.

        Each is the best for so many edges to empty, or from `hurry` on for very few.
        """
        back = self.edges - 1
        self.flow[back] = 0
        for edge in range(back):
            self.flow[edge] = self.given[edge]
            self.flow[back] += self.flow[edge] * (self.tail[edge] == 0)
        elements: list[Element] = []
        while not deadline.expired():
            self._survey()
            if not self.living:
                return elements
            elements.append(self._peel(self._choose(3 if hurry.expired() else tries)))
        return None

    def _survey(self) -> None:
        for node in range(self.nodes):
            self.degree[node] = 0
        for edge in range(self.edges):
            self.degree[self.tail[edge]] += self.flow[edge] > 0
            self.degree[self.head[edge]] += self.flow[edge] > 0
        self.living = 0
        for edge in range(self.edges):
            self.counts[edge] = self.flow[edge] > 0 and self.degree[self.tail[edge]] > 2
            self.residue[edge], self.gain[edge] = self.flow[edge] % self.unit, _BARRED
            if self.flow[edge]:
                self.live[self.living] = edge
                self.living += 1

    def _count_flows(self, step: int) -> None:
        for at in range(self.living):
            self.tally[_bucket(self.flow[self.live[at]])] += step * self.counts[self.live[at]]

    def _choose(self, tries: int) -> int:
        """The edge to empty; `route` closes it. The lightest edge always has a route."""
        self._count_flows(1)
        edge = chosen = self.live[0]
        for at in range(self.living):
            if self.flow[self.live[at]] < self.flow[edge]:
                edge = self.live[at]
        most = _BARRED
        for _ in range(tries):
            self._set_gains(self.flow[edge])
            if self._connect(edge):
                gain = self._improve(edge, _SWEEPS)
                if 4 * gain > 3 * most:
                    gain = self._improve(edge, 4 * _SWEEPS)
                if gain > most:
                    most, chosen, self.best_length = gain, edge, self.length
                    for at in range(self.length):
                        self.best[at] = self.route[at]
            edge, other = self.live[self._below(self.living)], self.live[self._below(self.living)]
            if self.tally[_bucket(self.flow[other])] > self.tally[_bucket(self.flow[edge])]:
                edge = other
        self.length = self.best_length
        for at in range(self.length):
            self.route[at] = self.best[at]
        self._set_gains(self.flow[chosen])
        self._improve(chosen, tries)
        self._count_flows(-1)
        return chosen

    def _set_gains(self, weight: int) -> None:
        residue = weight % self.unit
        for at in range(self.living):
            edge = self.live[at]
            flow, gain = self.flow[edge], 0
            if flow < weight:
                gain = _BARRED
            elif self.counts[edge]:
                if flow == weight:
                    gain = _EMPTIED
                else:
                    gain = _SHRUNK * weight // (2 * flow - weight)  # about log(flow / rest)
                    gain += _EQUAL * (self.tally[_bucket(flow - weight)] > 0)
                    gain -= _EQUAL * (self.tally[_bucket(flow)] > 1)
                if residue:
                    gain += _ROUND * ((self.residue[edge] == residue) - (not self.residue[edge]))
            self.gain[edge] = gain

    def _connect(self, emptied: int) -> bool:
        """Whether `route` now leads from the edge's head to its tail, by breadth-first search."""
        start, end = self.head[emptied], self.tail[emptied]
        self.sweep += 1
        self.queue[0], self.placed[start], done, found = start, self.sweep, 0, 1
        while done < found and self.placed[end] != self.sweep:
            node = self.queue[done]
            done += 1
            for edge in range(self.out_at[node], self.out_at[node + 1]):
                head = self.head[edge]
                if self.gain[edge] != _BARRED and self.placed[head] != self.sweep:
                    self.queue[found], self.placed[head], self.via[head] = head, self.sweep, edge
                    found += 1
        if self.placed[end] != self.sweep:
            return False
        self._trace(start, end)
        return True

    def _trace(self, start: int, end: int) -> None:
        self.length = 0
        while end != start:
            self.route[self.length], end = self.via[end], self.tail[self.via[end]]
            self.length += 1

    def _improve(self, emptied: int, sweeps: int) -> int:
        """The gain of `route` after some sweeps.

        A sweep places the route's nodes in order, and after each a random walk over other nodes.
        The best route that follows this order is simple, and no worse than the old one.
        """
        start, end = self.head[emptied], self.tail[emptied]
        for _ in range(sweeps):
            self.sweep += 1
            for node in range(self.nodes):
                self.total[node] = _BARRED
            self.total[start], self.on_route[start] = 0, self.sweep
            for at in range(self.length):
                self.on_route[self.head[self.route[at]]] = self.sweep
            for at in range(self.length - 1, -1, -1):
                node, steps = self.tail[self.route[at]], 1 << self._below(_WALK_BITS)
                while node >= 0 and steps:
                    node, steps = self._place(node), steps - 1
            self._trace(start, end)
        return self.total[end] + self.gain[emptied]

    def _place(self, node: int) -> int:
        """A random next node off the route, or -1. Routes through `node` go on to later nodes."""
        self.placed[node], following, options = self.sweep, -1, 0
        for edge in range(self.out_at[node], self.out_at[node + 1]):
            head = self.head[edge]
            if self.gain[edge] != _BARRED and self.placed[head] != self.sweep:
                if self.total[node] + self.gain[edge] > self.total[head]:
                    self.total[head], self.via[head] = self.total[node] + self.gain[edge], edge
                if self.on_route[head] != self.sweep:
                    options += 1
                    if options == 1 or not self._below(options):
                        following = head
        return following

    def _peel(self, emptied: int) -> Element:
        weight, back = self.flow[emptied], self.edges - 1
        route = [emptied] + [self.route[at] for at in range(self.length - 1, -1, -1)]
        for edge in route:
            self.flow[edge] -= weight
        first = route.index(back if back in route else min(route))
        return weight, route[first + (back in route) :] + route[:first]

    def _below(self, limit: int) -> int:
        self.seed = (self.seed * 1103515245 + 12345) & 0x7FFFFFFF
        return self.seed * limit >> 31


def _bucket(flow: int) -> int:
    return ((flow ^ flow >> 30) & 0x3FFFFFFF) * 2654435761 >> 16 & (_BUCKETS - 1)


def _common_unit(graph: Graph) -> int:
    """The greatest power of ten that divides half of the flows."""
    unit = 1
    while 2 * sum([flow % (10 * unit) == 0 for flow in graph.low]) >= graph.edges:
        unit *= 10
    return unit
