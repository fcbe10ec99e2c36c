# cython: boundscheck=False, wraparound=False, cdivision=True
"""What each node sends beyond what it receives, and which nodes that makes terminals."""

from flowray._network.arrays import UNLIMITED, Ints, zeros
from flowray._network.graph import Graph

_UNLIMITED = UNLIMITED  # typed, when compiled
_HALF = 1 << 31  # flows are added up in two halves, so that no number of them overflows
_MOST_HALVES = 3 << 30  # beyond UNLIMITED, and within 64 bits
_LEFT, _ENTERED = 1, 2


class Balance:
    def __init__(self) -> None:
        # By node: its surplus, which is cut off at UNLIMITED; the sum of the upper halves; and
        # whether flow leaves or enters it, loops aside.
        self.surplus, self.upper_half, self.sides = zeros(0), zeros(0), zeros(0)

    def add_up(self, graph: Graph, flow: Ints) -> None:
        """Fill `surplus` and `sides` for this flow on the graph's edges."""
        if graph.nodes > len(self.surplus):
            room = 2 * graph.nodes
            self.surplus, self.upper_half, self.sides = zeros(room), zeros(room), zeros(room)
        for node in range(graph.nodes):
            self.surplus[node] = self.upper_half[node] = self.sides[node] = 0
        for edge in range(graph.edges):
            tail, head, value = graph.tail[edge], graph.head[edge], flow[edge]
            if value and tail != head:
                self.surplus[tail] += value & (_HALF - 1)
                self.surplus[head] -= value & (_HALF - 1)
                self.upper_half[tail] += value >> 31
                self.upper_half[head] -= value >> 31
                self.sides[tail] |= _LEFT
                self.sides[head] |= _ENTERED
        for node in range(graph.nodes):
            if upper := self.upper_half[node]:
                total = self.surplus[node] + max(-_MOST_HALVES, min(upper, _MOST_HALVES)) * _HALF
                self.surplus[node] = max(-_UNLIMITED, min(total, _UNLIMITED))

    def stray_node(self, graph: Graph) -> int:
        """The first node that should balance and does not, or -1. Fills the graph's `role`.

        Terminals are the nodes that do not balance. Flow may pass a terminal only if there is just
        one source and one sink.
        """
        self.add_up(graph, graph.lower)
        stray, sources, sinks = -1, 0, 0
        for node in range(graph.nodes - 1, -1, -1):
            starts, stops = self.surplus[node] > 0, self.surplus[node] < 0
            graph.role[node], sources, sinks = starts - stops, sources + starts, sinks + stops
            if (starts or stops) and self.sides[node] == _LEFT | _ENTERED:
                stray = node
        return -1 if sources == sinks == 1 else stray
