# cython: boundscheck=False, cdivision=True
"""Joins in-edges to out-edges by the equations among their flows.

Where an edge carries exactly the sum of a few edges across a node, those are probably the same
paths. Joining them splits that edge, which reveals equations at its other end. The shortest
equations are the least likely to hold by chance, so they go first, and a guess comes last.
"""

from array import array

from flowray._decompose.stages.join.routes import spell
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import LONGEST_ANSWER, Element

_MOST_TERMS = 6
_STUCK = _MOST_TERMS + 1
_SUM_STEPS = 20_000
_SLOTS = 1 << 14


class Joiner:
    """Works on strands: routes of several edges, each kept in the slot of one of them."""

    def __init__(self, graph: Graph, seed: int) -> None:
        self.graph = graph
        self.sink = graph.sink
        self.state = seed % 2147483646 + 1
        edges = len(graph.tails)
        # By strand: its ends, its flow or 0, and its edges. One side of a node, sorted by flow.
        self.tail, self.head = array("q", graph.tails), array("q", graph.heads)
        self.value, self.length = array("q", graph.tails), array("q", graph.tails)
        self.sorted_value, self.sorted_strand = array("q", graph.tails), array("q", graph.tails)
        # The strands of the sum just found. By node: its queue in `waiting`, and its place there.
        self.chosen = array("q", [0] * _STUCK)
        self.level, self.place = array("q", [0] * graph.nodes), array("q", [0] * graph.nodes)
        # By flow, modulo _SLOTS: how many strands carry it.
        self.seen = array("i", bytes(4 * _SLOTS))
        self.routes: list[object] = [0] * edges
        # By node: its strands. By number of terms: the nodes to try such equations at.
        self.entering: list[list[int]] = []
        self.leaving: list[list[int]] = []
        self.waiting: list[list[int]] = []
        self.steps = self.guesses = self.spelled = 0

    def decompose(self, flow: list[int], deadline: Deadline) -> list[Element] | None:
        """Walks from source to sink, and closed walks. Every call makes other random choices."""
        self._load(flow)
        rounds = level = 0
        while level <= _STUCK:
            queue = self.waiting[level]
            if not queue:
                level += 1
                continue
            rounds += 1
            if self.spelled > LONGEST_ANSWER or (rounds % 256 == 0 and deadline.expired()):
                break
            node = queue[self._random(len(queue))]
            if level == _STUCK:
                self._guess(node)
            elif not self._solve(node, level):
                self._move(node, level + 1)
            level = 0
        for strand in range(len(flow)):
            self.seen[self.value[strand] % _SLOTS] = 0
        if level <= _STUCK:
            return None
        return [(self.value[s], spell(self.routes[s])) for s in range(len(flow)) if self.value[s]]

    def _load(self, flow: list[int]) -> None:
        self.entering = [[] for _ in range(self.sink + 1)]
        self.leaving = [[] for _ in range(self.sink + 1)]
        self.waiting = [[] for _ in range(_STUCK + 1)]
        self.guesses = self.spelled = 0
        for node in range(self.sink + 1):
            self.level[node] = -1
        tails, heads = self.graph.tails, self.graph.heads
        for edge in range(len(flow)):
            self.value[edge] = 0
            if flow[edge]:
                self.routes[edge], self.length[edge] = edge, 1
                self._lay(edge, tails[edge], heads[edge], flow[edge])

    def _random(self, below: int) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state % below

    def _lay(self, strand: int, tail: int, head: int, value: int) -> None:
        self.tail[strand], self.head[strand], self.value[strand] = tail, head, value
        self.seen[value % _SLOTS] += 1
        self.spelled += self.length[strand]
        if tail == head:
            return
        if tail != 0:
            self.leaving[tail].append(strand)
            self._move(tail, 0)
        if head != self.sink:
            self.entering[head].append(strand)
            self._move(head, 0)

    def _lift(self, strand: int) -> None:
        self.seen[self.value[strand] % _SLOTS] -= 1
        self.spelled -= self.length[strand]
        self.value[strand] = 0
        if self.tail[strand] != 0:
            self.leaving[self.tail[strand]].remove(strand)
        if self.head[strand] != self.sink:
            self.entering[self.head[strand]].remove(strand)

    def _move(self, node: int, level: int) -> None:
        """Queue `node` for equations with `level` terms; -1 retires it."""
        if self.level[node] == level:
            return
        if self.level[node] >= 0:
            queue = self.waiting[self.level[node]]
            last = queue.pop()
            if last != node:
                queue[self.place[node]], self.place[last] = last, self.place[node]
        self.level[node] = level
        if level >= 0:
            queue = self.waiting[level]
            self.place[node] = len(queue)
            queue.append(node)

    def _join(self, first: int, second: int) -> None:
        """Continue as much of `first` as fits with `second`."""
        tail, node, head = self.tail[first], self.head[first], self.head[second]
        excess = self.value[first] - self.value[second]
        amount = min(self.value[first], self.value[second])
        self._lift(first)
        self._lift(second)
        joined = second if excess > 0 else first
        self.routes[joined] = (self.routes[first], self.routes[second])
        self.length[joined] = self.length[first] + self.length[second]
        self._lay(joined, tail, head, amount)
        if excess > 0:
            self._lay(first, tail, node, excess)
        elif excess < 0:
            self._lay(second, node, head, -excess)
        self._move(node, 0)

    def _clear(self, node: int) -> None:
        entering, leaving = self.entering[node], self.leaving[node]
        while entering:
            self._join(entering[0], leaving[0])
        self._move(node, -1)

    def _solve(self, node: int, terms: int) -> bool:
        entering, leaving = self.entering[node], self.leaving[node]
        if len(entering) <= 1 or len(leaving) <= 1:
            self._clear(node)
            return True
        if terms == 0:
            return False
        forwards = self._random(2) == 0
        return self._match(node, terms, forwards) or self._match(node, terms, not forwards)

    def _match(self, node: int, terms: int, forwards: bool) -> bool:
        """Look for one strand that carries the sum of `terms` strands across `node`."""
        wholes = self.entering[node] if forwards else self.leaving[node]
        parts = self.leaving[node] if forwards else self.entering[node]
        if len(parts) <= terms:
            return False
        self._sort(parts)
        self.steps = _SUM_STEPS
        offset = self._random(len(wholes))
        for at in range(len(wholes)):
            whole = wholes[(at + offset) % len(wholes)]
            if self._sum(self.value[whole], terms, len(parts)):
                for term in range(terms):
                    part = self.chosen[term]
                    self._join(whole if forwards else part, part if forwards else whole)
                return True
        return False

    def _sort(self, strands: list[int]) -> None:
        offset = self._random(len(strands))
        for count in range(len(strands)):
            strand, at = strands[(count + offset) % len(strands)], count
            while at and self.sorted_value[at - 1] > self.value[strand]:
                self.sorted_value[at] = self.sorted_value[at - 1]
                self.sorted_strand[at] = self.sorted_strand[at - 1]
                at -= 1
            self.sorted_value[at], self.sorted_strand[at] = self.value[strand], strand

    def _sum(self, target: int, terms: int, below: int) -> bool:
        for at in range(below - 1, terms - 2, -1):
            value = self.sorted_value[at]
            self.steps -= 1
            if value * terms < target or self.steps < 0:
                return False
            if (
                value == target
                if terms == 1
                else (value < target and self._sum(target - value, terms - 1, at))
            ):
                self.chosen[terms - 1] = self.sorted_strand[at]
                return True
        return False

    def _guess(self, node: int) -> None:
        """Join a pair whose amount, and whose remainder, are flows seen elsewhere."""
        self.guesses += 1
        if self.guesses > 4 * len(self.routes):  # a thin strand may be circling a thick cycle
            self._clear(node)
            return
        queue = self.waiting[_STUCK]
        best = best_first = best_second = -1
        for _ in range(min(4, len(queue))):
            entering, leaving = self.entering[node], self.leaving[node]
            for first in entering:
                for second in leaving:
                    score = self._promise(self.value[first], self.value[second])
                    if score > best:
                        best, best_first, best_second = score, first, second
            node = queue[self._random(len(queue))]
        self._join(best_first, best_second)

    def _promise(self, one: int, other: int) -> int:
        remainder_known = self.seen[abs(one - other) % _SLOTS] > 0
        amount_known = self.seen[min(one, other) % _SLOTS] > 1
        return 100 * remainder_known + 30 * amount_known + self._random(64)
