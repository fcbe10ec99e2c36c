"""Stretches of consecutive edges: which of them a route holds, and which the flow alone forces."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice, pairwise

from flowray._network.graph import STARTS, STOPS, Graph

_MOST_SPELLINGS, _MOST_STEPS = 200, 20_000


def text_of(edges: list[int]) -> str:
    """A form in which `in` finds a stretch."""
    return f",{','.join(map(str, edges))},"


class Route:
    """An element's edges. It holds a stretch only if it does so however it is spelled.

    A cycle can start anywhere, and a walk can take its loops in any order.
    """

    def __init__(self, graph: Graph, edges: list[int]) -> None:
        self._graph, self.edges, self.key = graph, edges, sorted(edges)
        self.is_cycle = graph.shape == "paths" and graph.tails[edges[0]] == graph.heads[edges[-1]]

    @property
    def unrolled(self) -> list[int]:
        return self.edges + self.edges[:-1] * self.is_cycle

    @cached_property
    def _spellings(self) -> list[str] | None:
        """None if there are too many."""
        if self._graph.shape == "paths":
            return [text_of(self.unrolled)]
        found = list(islice(_orders(self._graph, self.edges), _MOST_SPELLINGS))
        return None if len(found) == _MOST_SPELLINGS or [] in found else list(map(text_of, found))

    def holds(self, stretch: list[int], text: str) -> bool:
        """False also where that is in doubt."""
        if len(stretch) > len(self.edges):
            return False
        if self._spellings is not None:
            return all(text in spelling for spelling in self._spellings)
        passes, heads = Counter(self.edges), self._graph.heads
        arrivals = Counter(heads[edge] for edge in self.edges)
        arrivals[self._graph.tails[self.edges[0]]] += 1
        leaks = (arrivals[heads[edge]] - passes[e] for edge, e in pairwise(stretch))
        return passes[stretch[0]] > sum(leaks)


def _orders(graph: Graph, edges: list[int]) -> Iterator[list[int]]:
    """Every walk with the same start and passes. An empty one says that the steps ran out."""
    leaving: dict[int, list[int]] = {}
    for edge in set(edges):
        leaving.setdefault(graph.tails[edge], []).append(edge)
    left, walk = Counter(edges), list[int]()
    choices = [iter(leaving[graph.tails[edges[0]]])]
    for _ in range(_MOST_STEPS + 2 * len(edges)):
        if (step := next((edge for edge in choices[-1] if left[edge]), None)) is not None:
            left[step] -= 1
            walk.append(step)
            choices.append(iter(leaving.get(graph.heads[step], ())))
            if len(walk) == len(edges):
                yield walk.copy()
        elif not walk:
            return
        else:
            left[walk.pop()] += 1
            choices.pop()
    yield []


class Excess:
    """What enters a stretch, less all that can leave it on the way, must follow it to its end."""

    def __init__(self, graph: Graph) -> None:
        sent, received = [0] * graph.nodes, [0] * graph.nodes
        for tail, head, high in zip(graph.tails, graph.heads, graph.high):
            sent[tail] += high
            received[head] += high
        sources, sinks = graph.with_role(STARTS), graph.with_role(STOPS)
        self._low, self._leaks = graph.low, []
        # By edge: the most that reaches its tail and does not go on by it.
        for tail, low, high in zip(graph.tails, graph.low, graph.high):
            by_others, by_balance = sent[tail] - high, received[tail] - low
            leak = by_balance if tail in sinks else by_others
            self._leaks.append(leak if tail in sources else min(leak, by_balance))

    def forces(self, stretch: list[int]) -> bool:
        return self._low[stretch[0]] > sum([self._leaks[edge] for edge in stretch[1:]])


def longest_within(route: Route, is_safe: Callable[[list[int]], bool]) -> Iterator[list[int]]:
    """The safe stretches of a route that it cannot extend. Any part of a safe one is safe."""
    edges, length, stop = route.unrolled, len(route.edges), 0
    if is_safe(route.edges):
        yield route.edges
        return
    for start in range(length):
        before = stop = max(stop, start)
        while stop < min(len(edges), start + length) and is_safe(edges[start : stop + 1]):
            stop += 1
        if stop > before:
            yield edges[start:stop]


def maximal(stretches: list[list[int]]) -> list[list[int]]:
    """Those that lie in no other, longest first."""
    kept: list[list[int]] = []
    texts: dict[int, list[str]] = {}  # by edge: those kept that pass it
    for stretch in sorted(stretches, key=len, reverse=True):
        text = text_of(stretch)
        if not any(text in other for other in texts.get(stretch[0], ())):
            kept.append(stretch)
            for edge in set(stretch):
                texts.setdefault(edge, []).append(text)
    return kept
