"""One independent piece of a fit, and what is known of it for each number of elements."""

from functools import cached_property
from math import inf
from typing import NamedTuple

from flowray._decompose.stages.width import width_of
from flowray._decompose.stages.width.antichain import HEAVIEST, antichain_of
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph
from flowray._network.terms import holds

Fitted = tuple[int, int, list[int]]
"""An element: its weight, its slack and its edges. In the absolute fit the slack is 0."""


class Answer(NamedTuple):
    error: int
    elements: list[Fitted]
    stage: str


class Bound(NamedTuple):
    """No answer errs less. Above the piece's ceiling, there is no answer at all."""

    error: int
    stage: str


class Piece:
    """`counts[e]` are the counts along edge e of the graph, ascending.

    No weight need exceed `heaviest`: a heavier element is too heavy on each of its edges, and
    lightening it does no harm.
    """

    def __init__(self, graph: Graph, counts: list[list[int]], with_slack: bool) -> None:
        self.graph, self.counts, self.with_slack = graph, counts, with_slack
        self.needed = [bool(along and along[-1]) for along in counts]
        self.heaviest = max([1] + [along[-1] for along in counts if along])
        self.steps = sum(map(len, graph.constraints))
        # If a size has an answer, it has one that errs no more than the ceiling. Keep the elements
        # that cover the edges, with slack alone; or those that hold the subpaths, at weight 1 and
        # with no needless turn.
        if with_slack:
            self.ceiling = self.heaviest * graph.edges
        else:
            self.ceiling = sum([max(count, 3 * self.steps) for along in counts for count in along])
        self.answers: dict[int, Answer] = {}  # by size
        self.bounds: dict[int, Bound] = {}  # by size; each holds for all smaller sizes too

    @cached_property
    def antichain(self) -> list[int]:
        """Edges with a count above 0, no two of which one element can pass. Many, or else heavy."""
        graph = self.graph
        worth = self.needed if self.with_slack else map(sum, self.counts)
        weights = [0 if graph.on_cycle(e) else min(HEAVIEST, w) for e, w in enumerate(worth)]
        return antichain_of(graph, weights, Deadline(inf))

    @cached_property
    def width(self) -> int:
        graph = self.graph
        if graph.acyclic and self.with_slack:
            return len(self.antichain)
        return width_of(graph.nodes, graph.tails, graph.heads, self.needed)

    @cached_property
    def path_count(self) -> int | None:
        """None if there are cycles."""
        graph = self.graph
        if not graph.acyclic:
            return None
        ways = [0] * graph.nodes
        ways[SOURCE] = 1
        for tail, head in zip(graph.tails, graph.heads):
            ways[head] += ways[tail]
        return ways[graph.sink]

    @cached_property
    def ample(self) -> int:
        """A size beyond which more elements gain nothing.

        Elements on one route merge. And the weights form a flow, as do the slacks. From each, take
        one unit along an element for every edge and subpath. The rest is a path or a cycle for each
        edge, and a cycle can join one of those units.
        """
        enough = 4 * self.graph.edges + len(self.graph.constraints)
        return min(enough, self.path_count or enough)

    def loads(self, elements: list[Fitted]) -> tuple[list[int], list[int]]:
        """The weights, and the slacks, that pass each edge."""
        loads, rooms = [0] * len(self.counts), [0] * len(self.counts)
        for weight, slack, route in elements:
            for edge in route:
                loads[edge] += weight
                rooms[edge] += slack
        return loads, rooms

    def error_of(self, elements: list[Fitted]) -> int | None:
        """None if the elements are no answer."""
        for constraint in self.graph.constraints:
            if not any(holds(route, constraint) for _, _, route in elements):
                return None
        loads, rooms = self.loads(elements)
        if not self.with_slack:
            return sum([abs(c - load) for along, load in zip(self.counts, loads) for c in along])
        for along, load, room in zip(self.counts, loads, rooms):
            if along and (along[-1] > load + room or along[0] < load - room):
                return None
        return sum([slack for _, slack, _ in elements])

    def offer(self, elements: list[Fitted], stage: str) -> None:
        """Keep the elements if they are a better answer than any of their size or less."""
        error = self.error_of(elements)
        if error is None:
            return
        merged: dict[tuple[int, ...], Fitted] = {}
        for weight, slack, route in elements:
            if weight or slack or self.graph.constraints:
                before = merged.get(key := tuple(route), (0, 0, route))
                merged[key] = (before[0] + weight, before[1] + slack, route)
        known = self.answer_at(len(merged))
        if known is None or error < known.error:
            self.answers[len(merged)] = Answer(error, list(merged.values()), stage)

    def answer_at(self, size: int) -> Answer | None:
        fitting = [(each.error, own) for own, each in self.answers.items() if own <= size]
        return self.answers[min(fitting)[1]] if fitting else None

    def error_at(self, size: int) -> int:
        """The error to beat: the best answer's, and at most 1 above the ceiling."""
        errors = [answer.error for own, answer in self.answers.items() if own <= size]
        return min([self.ceiling + 1, *errors])

    def raise_bound(self, size: int, error: int, stage: str) -> None:
        if size not in self.bounds or error > self.bounds[size].error:
            self.bounds[size] = Bound(min(error, self.ceiling + 1), stage)

    def bound_at(self, size: int) -> Bound:
        holding = [bound for own, bound in self.bounds.items() if own >= size]
        return max(holding, key=lambda bound: bound.error)

    def is_settled(self, size: int) -> bool:
        return self.bound_at(size).error >= self.error_at(size)
