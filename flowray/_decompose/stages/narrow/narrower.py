"""Routes paths of known weights through a DAG, by narrowing which may and must take each arc.

The paths on an arc add up to its flow, a path that enters a node leaves it, and each path crosses
each gap between two consecutive nodes on exactly one arc. The search branches on the arcs that have
few paths in doubt and have often failed, and starts afresh from time to time.
"""

from functools import lru_cache, partial
from random import Random

from flowray._network.deadline import Deadline
from flowray._network.terms import Element


class _DeadEndError(Exception):
    pass


class _LateError(Exception):
    pass


class Narrower:
    """A set of paths is an integer, with a bit for each."""

    def __init__(
        self,
        arcs: list[tuple[int, int, int]],
        weights: tuple[int, ...],
        random: Random,
        deadline: Deadline,
    ) -> None:
        """An arc is a tail, a later head and a flow. Paths lead from node 0 to the last one."""
        self.deadline, self.impossible = deadline, False
        self.arcs, self.weights, self.random = arcs, sorted(weights), random
        self.everyone, self.sink = (1 << len(weights)) - 1, max(head for _, head, _ in arcs)
        nodes = range(self.sink + 1)
        self.entering, self.leaving, self.crossing = ([list[int]() for _ in nodes] for _ in "abc")
        for arc, (tail, head, _) in enumerate(arcs):
            self.leaving[tail].append(arc)
            self.entering[head].append(arc)
            for gap in range(tail, head):
                self.crossing[gap].append(arc)
        self.may, self.must = [self.everyone] * len(arcs), [0] * len(arcs)
        self.failures = [1.0] * len(arcs)
        self.changed, self.unchecked = set(range(len(arcs))), set(nodes)
        self.summing = lru_cache(1 << 16)(partial(_summing, self.weights))

    def route(self, tries: int) -> list[Element] | None:
        """The paths, if `tries` guesses find them. `impossible` is set once all have failed."""
        try:
            return self._search(tries)
        except _LateError:
            return None

    def _search(self, tries: int) -> list[Element] | None:
        if not self._narrow():
            self.impossible = True
            return None
        stack: list[tuple[list[int], list[int], int, int]] = []
        patience = 30.0
        dead_ends = 0
        for _ in range(tries):
            doubts = [
                ((may ^ must).bit_count() / failures, arc)
                for arc, (may, must, failures) in enumerate(zip(self.may, self.must, self.failures))
                if may != must
            ]
            if not doubts:
                return [self._element(path) for path in range(len(self.weights))]
            arc = min(doubts)[1]
            free = self.may[arc] ^ self.must[arc]
            paths = [1 << at for at in range(free.bit_length()) if free >> at & 1]
            path = paths[-1] if self.random.random() < 0.8 else self.random.choice(paths)
            stack.append((list(self.may), list(self.must), arc, path))
            self._restrict(arc, -1, path)
            while not self._narrow():
                if not stack:
                    self.impossible = True
                    return None
                dead_ends += 1
                self.failures[arc] += 1
                self.may, self.must, arc, path = stack.pop()
                self._restrict(arc, ~path, 0)
            if dead_ends > patience and stack:
                self.may, self.must, *_rest = stack[0]
                stack, dead_ends, patience = [], 0, 1.1 * patience
        return None

    def _restrict(self, arc: int, may: int, must: int) -> None:
        may, must = may & self.may[arc], must | self.must[arc]
        if may != self.may[arc] or must != self.must[arc]:
            if must & ~may:
                self.failures[arc] += 1
                raise _DeadEndError
            self.may[arc], self.must[arc] = may, must
            self.changed.add(arc)
            self.unchecked.update(range(self.arcs[arc][0], self.arcs[arc][1] + 1))

    def _narrow(self) -> bool:
        """False at a dead end."""
        try:
            while self.changed or self.unchecked:
                if self.deadline.expired():
                    raise _LateError
                if self.changed:
                    arc = self.changed.pop()
                    may, must = self.summing(self.arcs[arc][2], self.may[arc], self.must[arc])
                    self._restrict(arc, may, must)
                    self.changed.discard(arc)
                else:
                    self._check(self.unchecked.pop())
        except _DeadEndError:
            self.changed, self.unchecked = set(), set()
            return False
        return True

    def _check(self, node: int) -> None:
        if node < self.sink:
            self._one_of(self.crossing[node], self.everyone, self.everyone)
        if 0 < node < self.sink:
            for side, other in ((self.entering, self.leaving), (self.leaving, self.entering)):
                may = must = 0
                for arc in side[node]:
                    may |= self.may[arc]
                    must |= self.must[arc]
                self._one_of(other[node], may, must)

    def _one_of(self, arcs: list[int], allowed: int, needed: int) -> None:
        """Each needed path takes one of `arcs`, each allowed one at most one, and no other any."""
        may, must = self.may, self.must
        once = twice = placed = 0
        for arc in arcs:
            twice |= once & may[arc]
            once |= may[arc]
            placed |= must[arc]
        if needed & ~once:
            raise _DeadEndError
        barred, bound = placed & twice | once & ~allowed, needed & ~twice & ~placed
        for arc in arcs if barred or bound else ():
            if may[arc] & (barred | bound):
                own = must[arc] & placed
                placed ^= own
                self._restrict(arc, allowed & (~barred | own), bound & may[arc])

    def _element(self, path: int) -> Element:
        arcs = [arc for out in self.leaving for arc in out if self.must[arc] >> path & 1]
        return self.weights[path], arcs


def _summing(weights: list[int], flow: int, may: int, must: int) -> tuple[int, int]:
    """The paths in some, and in all, of the sets that add up to `flow`."""
    lacking = flow - sum(w for at, w in enumerate(weights) if must >> at & 1)
    free = [(1 << at, w) for at, w in enumerate(weights) if (may ^ must) >> at & 1]
    sums = [1]  # a bit for each sum of the first so many
    for _, weight in free:
        sums.append(sums[-1] | sums[-1] << weight)
    if lacking < 0 or not sums.pop() >> lacking & 1:
        return 0, -1
    wanted = 1 << lacking
    for (path, weight), before in zip(reversed(free), reversed(sums)):
        if not before & wanted:
            must |= path
        if not before & wanted >> weight:
            may ^= path
        wanted |= wanted >> weight
    return may, must
