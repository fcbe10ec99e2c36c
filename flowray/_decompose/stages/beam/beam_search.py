# cython: boundscheck=False, cdivision=True
"""Beam search on a DAG: peel one path at a time, and keep the remainders that look simplest."""

from array import array

from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element

_EMPTIES, _LEAVES_KNOWN, _LEAVES_NEW = 10, 4, -3
_UNREACHED = -(1 << 40)
_SLOTS = 1 << 16


class Beam:
    def __init__(self, graph: Graph) -> None:
        self.edges, self.nodes = len(graph.tails), graph.nodes
        self.tails, self.heads = array("q", graph.tails), array("q", graph.heads)
        self.first_out = array("q", [edges[0] if edges else self.edges for edges in graph.leaving])
        # By edge: the flow left, and whether `_rank` paired it. By node: the best path to it.
        self.left, self.paired = array("q", [0] * self.edges), array("q", [0] * self.edges)
        self.score, self.arrival = array("q", [0] * self.nodes), array("q", [0] * self.nodes)
        # By flow, modulo _SLOTS: how many edges have it left.
        self.seen = array("i", bytes(4 * _SLOTS))
        self.distinct = 0

    def search(
        self, flow: list[int], width: int, below: int, deadline: Deadline
    ) -> list[Element] | None:
        """An answer with fewer than `below` paths, if a beam of this `width` finds one."""
        states: list[list[Element]] = [[]]
        for _ in range(below - 1):
            children: dict[int, tuple[int, int, Element]] = {}
            for parent in range(len(states)):
                self._expand(flow, states[parent], parent, children)
                if deadline.expired():
                    return None
            kept = sorted(children.values())[:width]
            states = [[*states[parent], path] for _, parent, path in kept]
            if kept[0][0] == 0:
                return states[0]
        return None

    def _expand(
        self,
        flow: list[int],
        peeled: list[Element],
        parent: int,
        children: dict[int, tuple[int, int, Element]],
    ) -> None:
        for edge in range(self.edges):
            self._set(edge, flow[edge])
        for weight, path in peeled:
            self._shift(path, -weight)
        for weight in {self.left[edge] for edge in range(self.edges)}:
            path = self._best_path(weight) if weight else []
            if path:
                self._shift(path, -weight)
                children.setdefault(self._fingerprint(), (self._rank(), parent, (weight, path)))
                self._shift(path, weight)

    def _set(self, edge: int, value: int) -> None:
        old = self.left[edge]
        if old:
            self.seen[old % _SLOTS] -= 1
            self.distinct -= self.seen[old % _SLOTS] == 0
        if value:
            self.distinct += self.seen[value % _SLOTS] == 0
            self.seen[value % _SLOTS] += 1
        self.left[edge] = value

    def _shift(self, path: list[int], amount: int) -> None:
        for edge in path:
            self._set(edge, self.left[edge] + amount)

    def _best_path(self, weight: int) -> list[int]:
        for node in range(self.nodes):
            self.score[node] = _UNREACHED if node else 0
        for edge in range(self.edges):
            rest, score = self.left[edge] - weight, self.score[self.tails[edge]]
            if rest < 0 or score == _UNREACHED:
                continue
            if rest == 0:
                score += _EMPTIES
            else:
                score += _LEAVES_KNOWN if self.seen[rest % _SLOTS] else _LEAVES_NEW
            if score > self.score[self.heads[edge]]:
                self.score[self.heads[edge]], self.arrival[self.heads[edge]] = score, edge
        path = []
        node = self.nodes - 1
        while node and self.score[node] != _UNREACHED:
            path.append(self.arrival[node])
            node = self.tails[self.arrival[node]]
        path.reverse()
        return path

    def _rank(self) -> int:
        """The cyclomatic number once equal in- and out-edges are joined, plus distinct flows."""
        for node in range(self.nodes):
            self.score[node] = 0  # in-edges without an equal out-edge
        for edge in range(self.edges):
            self.paired[edge] = 0
        cycles = 0
        for edge in range(self.edges):
            node = self.heads[edge]
            if not self.left[edge]:
                continue
            if node == self.nodes - 1:
                cycles += 1
            elif not self._pair(edge, node):
                cycles += self.score[node] > 0
                self.score[node] += 1
        return 2 * cycles + self.distinct

    def _pair(self, edge: int, node: int) -> bool:
        for other in range(self.first_out[node], self.first_out[node + 1]):
            if self.left[other] == self.left[edge] and not self.paired[other]:
                self.paired[other] = 1
                return True
        return False

    def _fingerprint(self) -> int:
        fingerprint = 0
        for edge in range(self.edges):
            fingerprint = (fingerprint * 1021 + self.left[edge]) % 4503599627370449
        return fingerprint
