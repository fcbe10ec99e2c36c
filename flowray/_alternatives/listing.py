"""The minimum answers of one part.

The reductions that lead to a part lose no answer: contraction matches elements one to one, and
parts share no edge and no subpath. The two exact searches prune only what holds no answer of the
size, so one that goes on after each find meets them all.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations
from random import Random

from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.search import MOST_ROUTES, edge_search, route_search
from flowray._decompose.stages.search.routes import all_routes
from flowray._decompose.variants.cycles import shaped
from flowray._network.check import fault_in
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element

_FIRST_VISITS, _GROWTH = 20_000, 6
_JOINS = 20


class Listing:
    """`answers` starts with the given one. Walks that pass each edge equally often are the same."""

    def __init__(self, graph: Graph, first: list[Element]) -> None:
        self.graph, self.size = graph, len(first)
        self.answers: list[list[Element]] = []
        self.is_complete = not first
        self._seen: set[frozenset[tuple[int, ...]]] = set()
        self._wanted = 0
        self.add(first)

    def add(self, answer: list[Element]) -> bool:
        """Whether there are enough answers now. What is no answer, or no new one, is ignored."""
        key = frozenset([(weight, *sorted(edges)) for weight, edges in answer])
        if key not in self._seen and len(answer) == self.size and not fault_in(self.graph, answer):
            self._seen.add(key)
            self.answers.append(answer)
        return len(self.answers) >= self._wanted

    @cached_property
    def routes(self) -> list[list[int]] | None:
        return all_routes(self.graph, MOST_ROUTES)

    def extend(self, wanted: int, deadline: Deadline) -> None:
        """Go on until there are so many answers, or all. Each round has more steps."""
        self._wanted, visits = wanted, _FIRST_VISITS
        while not (self.is_complete or len(self.answers) >= wanted or deadline.expired()):
            can_go_on = self._search(visits, deadline)
            if visits == _FIRST_VISITS and not self.is_complete:
                self._guess(deadline)
            if not can_go_on:
                return
            visits *= _GROWTH

    def _search(self, visits: int, deadline: Deadline) -> bool:
        """Whether more steps could help. A search that ends with no answer left has met all."""
        graph = self.graph
        by_edges = edge_search(graph, self.size, Random(0), deadline)
        if by_edges and by_edges.search(self.size, visits, deadline, self.add):
            self.is_complete = not by_edges.answer
            return False
        by_routes = route_search(graph, self.routes, self.size)
        steps = 3 * visits // (len(self.routes or ()) + 10)
        if by_routes and by_routes.search(self.size, steps, deadline, self.add):
            self.is_complete = not by_routes.answer
            return False
        return bool(by_edges or by_routes) and visits < 2**50

    def _guess(self, deadline: Deadline) -> None:
        """Where a search is slow to meet them, other answers are often a swap or a join away."""
        for answer in self._guesses(deadline):
            if len(self.answers) >= self._wanted or deadline.expired():
                return
            self.add(answer)

    def _guesses(self, deadline: Deadline) -> Iterator[list[Element]]:
        graph = self.graph
        for answer in self.answers:  # which grows meanwhile
            yield from _swaps(graph, answer)
            yield from _reweighed(answer) if not graph.exact else ()
        if graph.exact and graph.fits_machine_words:
            joiner = Joiner(graph, 0)
            for _ in range(_JOINS):
                pieces = joiner.decompose(list(graph.low), deadline)
                yield (pieces and shaped(graph, pieces, deadline)) or []

    def needs(self, is_special: Callable[[list[int]], bool], deadline: Deadline) -> bool:
        """Whether it is proved that each answer has a special route: the others make none."""
        if self.routes is None or deadline.expired():
            return False
        others = [route for route in self.routes if not is_special(route)]
        if not others:
            return True
        search = route_search(self.graph, others, self.size)
        if search is None or not search.search(self.size, _FIRST_VISITS, deadline, None):
            return False
        self.add(search.answer)
        return not search.answer


def _swaps(graph: Graph, answer: list[Element]) -> Iterator[list[Element]]:
    """Two elements of one weight can swap their ways on at any node that they share."""
    for one, other in combinations(range(len(answer)), 2):
        (weight, front), (other_weight, back) = answer[one], answer[other]
        if weight == other_weight:
            rest = [element for at, element in enumerate(answer) if at not in (one, other)]
            leaves_at = {graph.tails[edge]: at for at, edge in enumerate(back)}
            for at, edge in enumerate(front):
                if at and (there := leaves_at.get(graph.tails[edge])):
                    routes = front[:at] + back[there:], back[:there] + front[at:]
                    yield [*rest, (weight, routes[0]), (weight, routes[1])]


def _reweighed(answer: list[Element]) -> Iterator[list[Element]]:
    for at, (weight, edges) in enumerate(answer):
        for change in (1, -1):
            yield [*answer[:at], (weight + change, edges), *answer[at + 1 :]]
