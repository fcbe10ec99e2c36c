# cython: boundscheck=False, wraparound=False, cdivision=True
"""The input with one source and one sink, Y-to-V contraction, and the way back.

Sources without in-edges become one node, and so do sinks without out-edges. A terminal that flow
passes through gets a helper edge instead, whose route is empty.

Whatever passes a node with a single in-edge has just used that edge, so the node can go, and the
edge is put in front of each out-edge; likewise for a single out-edge. Elements before and after
match one to one, and the lost edge gets its flow by conservation. Two cases need more:

- With intervals, the lost edge must allow every sum that the others can reach, unless there is
  only one other, which then takes the intersection.
- A trail may use the lost edge once only. That is implied where the edge lies on no cycle, or
  where there is only one other edge.
"""

from flowray._decompose.prepare.balance import Balance
from flowray._network.arrays import UNLIMITED, Ints, grown, zeros
from flowray._network.components import Components
from flowray._network.elements import Elements
from flowray._network.errors import InputError
from flowray._network.graph import Graph

START, END = 0, 1
_START, _END, _UNLIMITED = START, END, UNLIMITED  # typed, when compiled
_OUT, _IN = 0, 1
_EMPTY, _LOST = -1, -2


class Contraction:
    """`graph` has the source START and the sink END. Its edges stand for routes of the input.

    A route is an edge of the input, or _EMPTY, or beyond those numbers a pair of routes. An edge
    has two *ends*, `2 * edge + _OUT` and `2 * edge + _IN`, and a node two *sides*, likewise.
    """

    def __init__(self) -> None:
        self.graph, self.balance, self.components = Graph(), Balance(), Components()
        # By edge: its flow, and its route or _LOST. By pair of routes: the first, and the second.
        self.flow, self.route, self.halves, self.stack = zeros(0), zeros(0), zeros(16), zeros(0)
        # By side: its first end, and how many are live. By end: the next one on its side.
        self.first, self.degree, self.following = zeros(0), zeros(0), zeros(0)
        self.inputs = self.pairs = 0

    def load(self, source: Graph, flow: Ints) -> None:
        """Take the edges of `source` that can carry flow. `flow` lies within their intervals."""
        graph, nodes, edges = self.graph, source.nodes + 2, source.edges + source.nodes
        graph.reserve(nodes, edges)
        if max(nodes, edges) > len(self.flow):
            room = max(nodes, edges) * 5 // 4
            self.flow, self.route, self.stack = zeros(room), zeros(room), zeros(room)
            self.first, self.degree = zeros(2 * room), zeros(2 * room)
            self.following = zeros(2 * room)
        graph.nodes, self.inputs, self.pairs = nodes, source.edges, 0
        for side in range(2 * nodes):
            self.first[side], self.degree[side] = -1, 0
        for edge in range(source.edges):
            if source.upper[edge]:
                tail, head = source.tail[edge] + 2, source.head[edge] + 2
                self._add(tail, head, source.lower[edge], source.upper[edge], flow[edge], edge)
        is_passed = False
        for node in range(2, nodes):
            if role := source.role[node - 2]:
                side, outer = (_OUT, _START) if role > 0 else (_IN, _END)
                if self.degree[2 * node + 1 - side]:
                    is_passed = True
                else:
                    self._move(2 * node + side, 2 * outer + side, _EMPTY)
        if is_passed:
            self._add_helpers(source, flow)

    def _add(self, tail: int, head: int, low: int, high: int, flow: int, route: int) -> None:
        edge = self.graph.edges
        self.graph.add_edge(tail, head, low, high)
        self.flow[edge], self.route[edge] = flow, route
        self._link(2 * edge + _OUT, 2 * tail + _OUT)
        self._link(2 * edge + _IN, 2 * head + _IN)

    def _link(self, end: int, side: int) -> None:
        self.following[end], self.first[side] = self.first[side], end
        self.degree[side] += 1

    def _add_helpers(self, source: Graph, flow: Ints) -> None:
        self.balance.add_up(source, flow)
        exact = True
        for edge in range(source.edges):
            exact &= source.lower[edge] == source.upper[edge]
        for node in range(2, self.graph.nodes):
            role = source.role[node - 2]
            if not role or not self.degree[2 * node + (_IN if role > 0 else _OUT)]:
                continue
            low = high = value = abs(self.balance.surplus[node - 2])
            if not exact:
                low, high = 0, self._total(2 * node + (_OUT if role > 0 else _IN), self.graph.upper)
            if high == _UNLIMITED:
                raise InputError("the flow through a terminal is above the limit of 2^62")
            if high:
                self._add(
                    _START if role > 0 else node,
                    node if role > 0 else _END,
                    low,
                    high,
                    value,
                    _EMPTY,
                )

    def _total(self, side: int, values: Ints) -> int:
        """The sum over the side's live edges, or UNLIMITED if it is more."""
        total, end = 0, self.first[side]
        while end >= 0:
            if self.route[end >> 1] != _LOST:
                total += min(values[end >> 1], _UNLIMITED - total)
            end = self.following[end]
        return total

    def contract(self, keep_trails: bool) -> None:
        """Chains go first, as they never hinder. Degrees never fall, so one sweep does the rest."""
        if keep_trails:
            self.graph.index()
            self.components.number(self.graph)
        for node in range(2, self.graph.nodes):
            if self.degree[2 * node + _IN] == 1 and self.degree[2 * node + _OUT] == 1:
                self._remove(2 * node + _IN, keep_trails)
        for node in range(2, self.graph.nodes):
            is_gone = self.degree[2 * node + _IN] == 1 and self._remove(2 * node + _IN, keep_trails)
            if not is_gone and self.degree[2 * node + _OUT] == 1:
                self._remove(2 * node + _OUT, keep_trails)

    def _only_edge(self, side: int) -> int:
        end = self.first[side]
        while self.route[end >> 1] == _LOST:
            end = self.following[end]
        return end >> 1

    def _remove(self, side: int, keep_trails: bool) -> bool:
        """Whether the node could go, with the lone edge on this side of it."""
        graph, lone, others = self.graph, self._only_edge(side), side ^ 1
        if graph.tail[lone] == graph.head[lone]:
            return False
        if self.degree[others] == 1:
            edge = self._only_edge(others)
            graph.lower[edge] = max(graph.lower[edge], graph.lower[lone])
            graph.upper[edge] = min(graph.upper[edge], graph.upper[lone])
        elif (
            (keep_trails and graph.on_cycle(lone))
            or graph.lower[lone] > self._total(others, graph.lower)
            or graph.upper[lone] < self._total(others, graph.upper)
        ):
            return False
        beyond = 2 * graph.tail[lone] + _OUT if side & 1 == _IN else 2 * graph.head[lone] + _IN
        route, self.route[lone] = self.route[lone], _LOST
        self.degree[side], self.degree[beyond] = 0, self.degree[beyond] - 1
        self._move(others, beyond, route)
        return True

    def _move(self, side: int, target: int, route: int) -> None:
        """Move the side's edges to `target`, which lengthens each by `route`."""
        end = self.first[side]
        while end >= 0:
            edge, following = end >> 1, self.following[end]
            if self.route[edge] != _LOST:
                self._link(end, target)
                if side & 1 == _OUT:
                    self.graph.tail[edge] = target >> 1
                    self.route[edge] = self._pair(route, self.route[edge])
                else:
                    self.graph.head[edge] = target >> 1
                    self.route[edge] = self._pair(self.route[edge], route)
            end = following
        self.first[side], self.degree[side] = -1, 0

    def _pair(self, one: int, other: int) -> int:
        if one == _EMPTY or other == _EMPTY:
            return max(one, other)
        if 2 * self.pairs == len(self.halves):
            self.halves = grown(self.halves, 0)
        self.halves[2 * self.pairs], self.halves[2 * self.pairs + 1] = one, other
        self.pairs += 1
        return self.inputs + self.pairs - 1

    def is_live(self, edge: int) -> bool:
        return self.route[edge] != _LOST

    def spell(self, edge: int, weight: int, elements: Elements) -> None:
        """Add the edges of the input that `edge` stands for, as an element of this weight."""
        self.stack[0], top = self.route[edge], 0
        while top >= 0:
            route, top = self.stack[top], top - 1
            while route >= self.inputs:
                top += 1
                self.stack[top] = self.halves[2 * (route - self.inputs) + 1]
                route = self.halves[2 * (route - self.inputs)]
            if route != _EMPTY:
                elements.push(route)
        elements.close(weight)
