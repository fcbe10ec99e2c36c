# cython: boundscheck=False, wraparound=False, cdivision=True
"""Takes paths off a flow one at a time, and then cycles. Each takes the least flow on its edges."""

from heapq import heappop, heappush

from flowray._network.arrays import UNLIMITED, Ints, zeros
from flowray._network.deadline import Deadline
from flowray._network.elements import Elements
from flowray._network.graph import Graph

_UNLIMITED = UNLIMITED  # typed, when compiled
_STEPS_PER_LOOK = 20_000  # at the clock


class Peeler:
    def __init__(self) -> None:
        self.graph, self.pieces = Graph(), Elements()
        # By edge: the flow that is left. By node: the edge that a search came by, and how much
        # fits there. The nodes that wait in a search, and then the edges of its route.
        self.left, self.arrival, self.width, self.work = zeros(0), zeros(0), zeros(0), zeros(0)
        self.live = self.steps = 0

    def peel(self, graph: Graph, flow: Ints, widest: bool, deadline: Deadline | None) -> Elements:
        """The pieces, widest first or shortest first. Past the deadline, any route will do."""
        if max(graph.nodes, graph.edges) >= len(self.left):
            room = 2 * max(graph.nodes, graph.edges)
            self.left, self.arrival = zeros(room), zeros(room)
            self.width, self.work = zeros(room), zeros(room)
        self.graph, self.live, self.steps = graph, 0, 0
        self.pieces.clear()
        for edge in range(graph.edges):
            self.left[edge] = flow[edge]
            self.live += flow[edge] > 0
        while self.live and self._has_time(deadline):
            length = self._route(0, graph.nodes - 1, widest)
            if not length:
                break
            self._take(length - 1, -1, -1)
        while self.live and self._has_time(deadline):
            edge = self._edge_of_a_cycle(widest)
            length = self._route(graph.head[edge], graph.tail[edge], widest)
            self.work[length] = edge
            self._take(length, -1, -1)
        if self.live:
            self._follow()
        return self.pieces

    def _has_time(self, deadline: Deadline | None) -> bool:
        self.steps += self.graph.edges
        if self.steps < _STEPS_PER_LOOK or deadline is None:
            return True
        if deadline.expired():
            return False
        self.steps = 0
        return True

    def _edge_of_a_cycle(self, widest: bool) -> int:
        best = 0
        for edge in range(self.graph.edges):
            if self.left[edge] > self.left[best] and (widest or not self.left[best]):
                best = edge
        return best

    def _take(self, start: int, stop: int, stride: int) -> None:
        """Take off the route in this range of `work`."""
        weight = _UNLIMITED
        for at in range((stop - start) * stride):
            weight = min(weight, self.left[self.work[start + at * stride]])
        for at in range((stop - start) * stride):
            edge = self.work[start + at * stride]
            self.left[edge] -= weight
            self.live -= not self.left[edge]
            self.pieces.push(edge)
        self.pieces.close(weight)

    def _route(self, start: int, goal: int, widest: bool) -> int:
        """The length of the route, which is left in `work` backwards. 0 if there is none."""
        for node in range(self.graph.nodes):
            self.arrival[node], self.width[node] = -1, 0
        self.width[start] = _UNLIMITED
        if not widest:
            self._search_by_length(start, goal)
        elif self.graph.acyclic:
            for edge in range(self.graph.edges):
                self._widen(edge)
        else:
            self._search_by_width(start, goal)
        length = 0
        while self.arrival[goal] >= 0:
            self.work[length], goal = self.arrival[goal], self.graph.tail[self.arrival[goal]]
            length += 1
        return length

    def _widen(self, edge: int) -> bool:
        """Whether more gets to the edge's head through it than any other way so far."""
        head = self.graph.head[edge]
        through = min(self.left[edge], self.width[self.graph.tail[edge]])
        if through <= self.width[head]:
            return False
        self.width[head], self.arrival[head] = through, edge
        return True

    def _search_by_length(self, start: int, goal: int) -> None:
        graph = self.graph
        self.work[0], done, queued = start, 0, 1
        while done < queued and self.work[done] != goal:
            for edge in range(graph.out_at[self.work[done]], graph.out_at[self.work[done] + 1]):
                if not self.width[graph.head[edge]] and self._widen(edge):
                    self.work[queued] = graph.head[edge]
                    queued += 1
            done += 1

    def _search_by_width(self, start: int, goal: int) -> None:
        graph, queue = self.graph, [(-_UNLIMITED, start)]
        while queue:
            key, node = heappop(queue)
            if node == goal:
                return
            if -key == self.width[node]:
                for edge in range(graph.out_at[node], graph.out_at[node + 1]):
                    if self._widen(edge):
                        heappush(queue, (-self.width[graph.head[edge]], graph.head[edge]))

    def _follow(self) -> None:
        """Walk along the fullest edges until the sink or an earlier node; no search at all."""
        graph = self.graph
        for node in range(graph.nodes):
            self.arrival[node] = -1  # here: the step that left the node
        for first in range(graph.edges):
            while self.left[first]:
                node, length = graph.tail[first], 0
                while node != graph.nodes - 1 and self.arrival[node] < 0:
                    self.arrival[node] = length
                    self.work[length] = self._fullest(node) if length else first
                    node, length = graph.head[self.work[length]], length + 1
                self._take(max(0, self.arrival[node]), length, 1)
                for at in range(length):
                    self.arrival[graph.tail[self.work[at]]] = -1

    def _fullest(self, node: int) -> int:
        fullest = self.graph.out_at[node]
        for edge in range(fullest, self.graph.out_at[node + 1]):
            if self.left[edge] > self.left[fullest]:
                fullest = edge
        return fullest
