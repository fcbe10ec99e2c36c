"""An exact search for answers with given weights, over listed routes.

An edge that lacks flow, or a subpath that nothing holds, needs one more element. Each weighted
route that could be that element is tried, and is then left out of the later tries, which have no
answer with it that the first try missed. A branch ends when some edges that no element passes twice
need more elements than are left.
"""

from collections import Counter
from functools import cache
from math import inf

from flowray._decompose.variants.given_weights import fewest_within
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element, holds

_Choice = tuple[int, int]
"""A weight, and the number of a route."""


class _GaveUpError(Exception):
    pass


class GivenWeightSearch:
    def __init__(self, graph: Graph, routes: list[list[int]], cuts: list[list[int]]) -> None:
        """No route may pass the edges of one of the `cuts` twice."""
        self._graph, self._routes, self._cuts = graph, routes, cuts
        self._passes = [Counter(route) for route in routes]
        self._repeats = [max([1, *(p[e] for p in self._passes)]) for e in range(len(graph.low))]
        self._holders = [
            {at for at, route in enumerate(routes) if holds(route, constraint)}
            for constraint in graph.constraints
        ]
        self._slack = [high - low for low, high in zip(graph.low, graph.high)]
        self._uses = cache(lambda room, slack: _fewest_within(room - slack, room, graph.weights))
        self.answer: list[Element] = []
        self.size_mattered = True
        """False if the last search would have failed at any size."""

    def search(self, size: int, visits: int, deadline: Deadline, exactly: bool = False) -> bool:
        """Whether it finished. Then `answer` has at most `size` elements, or none exists."""
        self._visits, self._deadline, self._exactly = visits, deadline, exactly
        self.answer, self.size_mattered = [], False
        choices = [
            (w, at) for w in reversed(self._graph.weights) for at in range(len(self._routes))
        ]
        try:
            self._visit(list(self._graph.high), self._holders, choices, size)
        except _GaveUpError:
            return False
        return True

    def _visit(
        self, room: list[int], unmet: list[set[int]], choices: list[_Choice], left: int
    ) -> bool:
        needs = list(map(self._uses, room, self._slack))
        if not any(needs) and not unmet and not (self._exactly and left):
            return True
        least = max(
            1,
            *(need / repeats for need, repeats in zip(needs, self._repeats)),
            *(sum([needs[edge] for edge in cut]) for cut in self._cuts),
        )
        if least > left:
            self.size_mattered |= least < inf
            return False
        self._visits -= 1
        if self._visits < 0:
            raise _GaveUpError
        choices = [choice for choice in choices if self._fits(choice, room, left)]
        demands = [[c for c in choices if c[1] in holders] for holders in unmet]
        demands += [
            [c for c in choices if edge in self._passes[c[1]]]
            for edge, need in enumerate(needs)
            if need
        ]
        for weight, at in min(demands, key=len, default=list(choices)):
            rest = list(room)
            for edge, times in self._passes[at].items():
                rest[edge] -= weight * times
            if self._visit(rest, [each for each in unmet if at not in each], choices, left - 1):
                self.answer.append((weight, self._routes[at]))
                return True
            choices.remove((weight, at))
        return False

    def _fits(self, choice: _Choice, room: list[int], left: int) -> bool:
        if self._deadline.expired():
            raise _GaveUpError
        weight, at = choice
        for edge, times in self._passes[at].items():
            need = self._uses(room[edge] - weight * times, self._slack[edge])
            if need > (left - 1) * self._repeats[edge]:
                self.size_mattered |= need < inf
                return False
        return True


def _fewest_within(low: int, high: int, weights: tuple[int, ...]) -> float:
    uses = fewest_within(low, high, weights)
    return inf if uses is None else uses
