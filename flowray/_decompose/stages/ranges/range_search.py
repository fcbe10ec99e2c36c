# cython: boundscheck=False, wraparound=False, cdivision=True
"""An exact search for a given number of paths in a DAG with intervals.

Each path is a *slot* with a range of weights. Each edge has a range of flows, the set of slots that
may pass it, and the set of those that must. Narrowing drops only values that no answer has. Then
the search supposes that every slot has its greatest weight, and branches on what is wrong with
that: an edge that lacks flow, an edge with too much, or a route with gaps. So a light path is not
routed over wide edges until all else fits, and the cost hardly grows with the flows.

Each branch splits the answers in two, with one exception. Slots that no branch has named are
*fresh*, and can be exchanged in any answer. So if one of them cannot pass an edge, none can.
"""

from flowray._network.arrays import zeros
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element

_DEEPEST = 600
_ROUNDS = 8  # of narrowing the ranges alone, which could otherwise creep on by one unit a round


class RangeSearch:
    """`state` has a block for each depth. `least` to `must` are the places of the current one."""

    def __init__(self, graph: Graph, size: int, anchors: list[int]) -> None:
        """`anchors` are at most `size` edges that need flow, of which no path passes two."""
        self.size, self.nodes, self.edges, self.anchors = size, graph.nodes, graph.edges, anchors
        self.tail, self.head, self.lower, self.upper = (
            graph.tails,
            graph.heads,
            graph.low,
            graph.high,
        )
        self.block = 2 * size + 4 * graph.edges
        self.deepest = min(_DEEPEST, size * (graph.nodes + max(graph.high).bit_length()))
        self.state = zeros((self.deepest + 1) * self.block)
        # By edge: how often it ended a branch, and the most that the slots that must pass it carry.
        self.blame, self.carried = zeros(graph.edges), zeros(graph.edges)
        self.scratch = zeros(4 * graph.nodes)
        self.answer: list[Element] = []
        self.deadline = Deadline(0)
        self.visits = self.calls = self.changes = self.rerouted = self.in_doubt = 0
        self._enter(0)

    def search(self, visits: int, deadline: Deadline) -> bool:
        """Whether it finished. Then `answer` has exactly `size` paths, or none such exists.

        A later call starts anew, with the edges that ended the most branches.
        """
        self.visits, self.deadline, self.in_doubt = visits, deadline, False
        self._enter(0)
        fresh, heaviest = _bit(self.size) - 1, max(self.upper)
        for slot in range(self.size):
            self.state[self.least + slot], self.state[self.most + slot] = 1, heaviest
        for edge in range(self.edges):
            self.state[self.low + edge] = self.lower[edge]
            self.state[self.high + edge] = self.upper[edge]
            self.state[self.may + edge], self.state[self.must + edge] = fresh, 0
            self.blame[edge] = self.blame[edge] // 2 + 1
        for slot, edge in enumerate(self.anchors):
            self.state[self.must + edge] = _bit(slot)
            fresh &= ~_bit(slot)
        return self._visit(0, fresh) or not self.in_doubt

    def _enter(self, depth: int) -> None:
        self.least = depth * self.block
        self.most = self.least + self.size
        self.low = self.most + self.size
        self.high = self.low + self.edges
        self.may = self.high + self.edges
        self.must = self.may + self.edges

    def _visit(self, depth: int, fresh: int) -> bool:
        """Whether there is an answer. One side of a branch goes deeper, and the other goes on."""
        while self._may_go_on(depth) and self._narrow():
            edge = self._lacking_edge()
            if edge >= 0:
                slot = self._best_filler(edge)
                if slot < 0:
                    return False
            else:
                slot, crowded = self._heaviest_with_gaps(), self._most_crowded_edge()
                if slot < 0 and crowded < 0:
                    return self._keep_answer()
                if crowded >= 0 and (
                    slot < 0 or self._overload(crowded) > self.state[self.most + slot]
                ):
                    slot = self._vaguest_on(crowded)
                    if slot < 0:
                        return False
                else:
                    edge = self._roomiest_for(slot)
            middle = (self.state[self.least + slot] + self.state[self.most + slot]) // 2
            for at in range(self.least, self.least + self.block):
                self.state[at + self.block] = self.state[at]
            if edge >= 0:
                self.state[self.must + self.block + edge] |= _bit(slot)
                self.state[self.may + edge] &= ~(fresh if fresh & _bit(slot) else _bit(slot))
            else:
                self.state[self.most + self.block + slot] = middle
                self.state[self.least + slot] = middle + 1
                fresh &= ~_bit(slot)
            self._enter(depth + 1)
            if self._visit(depth + 1, fresh & ~_bit(slot)):
                return True
            self._enter(depth)
        return False

    def _may_go_on(self, depth: int) -> bool:
        self.visits -= 1
        self.calls += 1
        if (
            self.visits < 0
            or depth == self.deepest
            or (self.calls % 16 == 0 and self.deadline.expired())
        ):
            self.in_doubt = True
        return not self.in_doubt

    def _narrow(self) -> bool:
        """Whether an answer is still possible."""
        rounds = 0
        while True:
            self.changes = self.rerouted = 0
            rounds += 1
            if not self._narrow_routes():
                return False
            for edge in range(self.edges):
                if not self._narrow_by_edge(edge):
                    self.blame[edge] += 1
                    return False
            if not self.rerouted and (not self.changes or rounds >= _ROUNDS):
                return True
            self._narrow_by_balance()

    def _narrow_routes(self) -> bool:
        """Whether each slot has a route. It crosses the *gap* after each node by just one edge."""
        once, twice, reached, leads_on = 0, self.nodes, 2 * self.nodes, 3 * self.nodes
        everyone = _bit(self.size) - 1
        self._count_crossings(self.must)
        for at in range(reached, 4 * self.nodes):
            self.scratch[at] = 0
        self.scratch[reached] = self.scratch[leads_on + self.nodes - 1] = everyone
        for edge in range(self.edges):
            taken = 0
            for gap in range(self.tail[edge], self.head[edge]):
                taken |= self.scratch[once + gap] & ~self.state[self.must + edge]
                taken |= self.scratch[twice + gap]
            self.state[self.may + edge] &= self.scratch[reached + self.tail[edge]] & ~taken
            self.scratch[reached + self.head[edge]] |= self.state[self.may + edge]
        if self.scratch[reached + self.nodes - 1] != everyone:
            return False
        for edge in range(self.edges - 1, -1, -1):
            self.state[self.may + edge] &= self.scratch[leads_on + self.head[edge]]
            self.scratch[leads_on + self.tail[edge]] |= self.state[self.may + edge]
        self._count_crossings(self.may)
        for edge in range(self.edges):
            alone = self.state[self.may + edge] & ~self.scratch[twice + self.tail[edge]]
            self.state[self.must + edge] |= alone
        return True

    def _count_crossings(self, sets: int) -> None:
        """Put in `scratch`, by gap, the slots in at least one of these sets, and then in two."""
        for at in range(2 * self.nodes):
            self.scratch[at] = 0
        for edge in range(self.edges):
            slots = self.state[sets + edge]
            if slots:
                for gap in range(self.tail[edge], self.head[edge]):
                    self.scratch[self.nodes + gap] |= self.scratch[gap] & slots
                    self.scratch[gap] |= slots

    def _narrow_by_edge(self, edge: int) -> bool:
        """Whether the slots can give the edge its flow."""
        may, must = self.state[self.may + edge], self.state[self.must + edge]
        spare, carried, further = self.state[self.high + edge], 0, 0
        for slot in range(self.size):
            spare -= self.state[self.least + slot] * (must >> slot & 1)
            carried += self.state[self.most + slot] * (must >> slot & 1)
        for slot in range(self.size if may != must else 0):
            if (may & ~must) >> slot & 1:
                if self.state[self.least + slot] > spare:
                    may &= ~_bit(slot)
                else:
                    further += min(spare, self.state[self.most + slot])
        excess = carried + further - self.state[self.low + edge]
        if spare < 0 or excess < 0:
            return False
        self._limit(edge, self.state[self.high + edge] - spare, carried + further)
        for slot in range(self.size):
            if may >> slot & 1:
                least, most = self.state[self.least + slot], self.state[self.most + slot]
                if must >> slot & 1:
                    least, most = max(least, most - excess), min(most, least + spare)
                elif min(spare, most) > excess:
                    must |= _bit(slot)
                if least != self.state[self.least + slot] or most != self.state[self.most + slot]:
                    self.state[self.least + slot], self.state[self.most + slot] = least, most
                    self.changes += 1
                    if least > most:
                        return False
        self.rerouted += may != self.state[self.may + edge] or must != self.state[self.must + edge]
        self.state[self.may + edge], self.state[self.must + edge] = may, must
        return self.state[self.low + edge] <= self.state[self.high + edge]

    def _limit(self, edge: int, low: int, high: int) -> None:
        if low > self.state[self.low + edge]:
            self.state[self.low + edge] = low
            self.changes += 1
        if high < self.state[self.high + edge]:
            self.state[self.high + edge] = high
            self.changes += 1

    def _narrow_by_balance(self) -> None:
        """What enters a node leaves it, and what enters the sink leaves the source."""
        over, under, sink = 0, self.nodes, self.nodes - 1
        for at in range(2 * self.nodes):
            self.scratch[at] = 0
        for edge in range(self.edges):
            tail, head = self.tail[edge], self.head[edge] if self.head[edge] < sink else 0
            self.scratch[over + head] += self.state[self.high + edge]
            self.scratch[over + tail] -= self.state[self.low + edge]
            self.scratch[under + tail] += self.state[self.high + edge]
            self.scratch[under + head] -= self.state[self.low + edge]
        for edge in range(self.edges):
            tail, head = self.tail[edge], self.head[edge] if self.head[edge] < sink else 0
            fall = min(self.scratch[over + head], self.scratch[under + tail])
            rise = min(self.scratch[over + tail], self.scratch[under + head])
            if min(fall, rise) < 0:
                self.state[self.high + edge] = -1
            else:
                low, high = self.state[self.low + edge], self.state[self.high + edge]
                self._limit(edge, high - fall, low + rise)

    def _lacking_edge(self) -> int:
        """An edge that needs one more slot, with much blame and few to choose from; or -1."""
        chosen, chosen_count = -1, 0
        for edge in range(self.edges):
            may, must = self.state[self.may + edge], self.state[self.must + edge]
            carried = count = 0
            for slot in range(self.size):
                carried += self.state[self.most + slot] * (must >> slot & 1)
                count += (may & ~must) >> slot & 1
            self.carried[edge] = carried
            if carried >= self.state[self.low + edge]:
                continue
            if chosen < 0 or self.blame[edge] * chosen_count > self.blame[chosen] * count:
                chosen, chosen_count = edge, count
        return chosen

    def _best_filler(self, edge: int) -> int:
        """The lightest slot that can make up what the edge lacks, or else the heaviest."""
        lack, chosen, weight = self.state[self.low + edge] - self.carried[edge], -1, 0
        for slot in range(self.size):
            if (self.state[self.may + edge] & ~self.state[self.must + edge]) >> slot & 1:
                most = self.state[self.most + slot]
                if (most > weight) if weight < lack else (lack <= most < weight):
                    chosen, weight = slot, most
        return chosen

    def _heaviest_with_gaps(self) -> int:
        undecided, chosen, weight = 0, -1, 0
        for edge in range(self.edges):
            undecided |= self.state[self.may + edge] & ~self.state[self.must + edge]
        for slot in range(self.size):
            if undecided >> slot & 1 and self.state[self.most + slot] > weight:
                chosen, weight = slot, self.state[self.most + slot]
        return chosen

    def _overload(self, edge: int) -> int:
        return self.carried[edge] - self.upper[edge]

    def _most_crowded_edge(self) -> int:
        chosen = 0
        for edge in range(self.edges):
            if self._overload(edge) > self._overload(chosen):
                chosen = edge
        return chosen if self._overload(chosen) > 0 else -1

    def _vaguest_on(self, edge: int) -> int:
        chosen, widest = -1, 0
        for slot in range(self.size):
            span = self.state[self.most + slot] - self.state[self.least + slot]
            if self.state[self.must + edge] >> slot & 1 and span > widest:
                chosen, widest = slot, span
        return chosen

    def _roomiest_for(self, slot: int) -> int:
        chosen = -1
        for edge in range(self.edges):
            if not (self.state[self.may + edge] & ~self.state[self.must + edge]) >> slot & 1:
                continue
            if chosen < 0 or self._overload(edge) < self._overload(chosen):
                chosen = edge
        return chosen

    def _keep_answer(self) -> bool:
        for slot in range(self.size):
            route = [edge for edge in range(self.edges) if self.state[self.must + edge] >> slot & 1]
            self.answer.append((self.state[self.most + slot], route))
        return True


def _bit(slot: int) -> int:
    one = 1
    return one << slot
