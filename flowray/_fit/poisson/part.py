"""The Poisson fit of one independent part."""

from math import gcd
from typing import NamedTuple

from flowray._decompose.stages.width import width_of
from flowray._fit.noise import Noise
from flowray._fit.poisson.cells import cells_of
from flowray._fit.poisson.mixture import Mixture
from flowray._fit.poisson.search import Search
from flowray._fit.poisson.start import fewest_walks, nearest_walks, walks_through
from flowray._fit.problem import Problem
from flowray._fit.skeleton import Skeleton
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element, holds

_SPARE_SLOTS = 8
_LARGEST_TABLE = 50_000_000  # walks times edges


class Walk(NamedTuple):
    weight: float
    edges: list[int]


class PartFit:
    def __init__(self, problem: Problem, skeleton: Skeleton, noise: Noise) -> None:
        self.skeleton, self.graph = skeleton, skeleton.graph
        self.price, self.unit = noise.price, float(problem.unit)
        self.cells = cells = cells_of(skeleton, noise)
        coverage = problem.network.coverage
        self.strands = 2 if coverage and coverage.mirrors else 1
        self.has_circles = problem.options.allows_circles(problem.network)
        self.counts = [
            None if cell < 0 else max(round(mean / self.unit / self.strands), mean > 0)
            for cell, mean in zip(cells.cell_of, map(cells.mean_on, range(self.graph.edges)))
        ]
        self.fewest = self._fewest()
        self.is_settled = False

    def _fewest(self) -> int:
        """A count above 0 has an infinite deviance unless some walk passes it, on either strand."""
        graph = self.graph
        if graph.edges == 1 or self.strands == 2 or not any(self.counts):
            return int(bool(any(self.counts) or graph.constraints))
        return width_of(graph.nodes, graph.tails, graph.heads, self.counts)

    @property
    def bound(self) -> float:
        # With both strands, a count can lie in two cells.
        return self.cells.least_deviance * (self.strands == 1) + self.price * self.fewest

    def walks(self, most: int | None, deadline: Deadline) -> list[Walk]:
        """The best that the search finds. They can be more than `most`."""
        if not self.fewest or (self.graph.edges == 1 and self.counts[0]):
            self.is_settled = True
            return [Walk(self.cells.mean_on(0), [0])] * self.fewest
        start = nearest_walks(self.graph, self.counts, self.has_circles, deadline)
        walks = self._improved(start, most, deadline)
        if most is not None and len(walks) > most:
            start = fewest_walks(self.graph, self.counts, deadline)
            return self._improved(start, most, deadline) if start else walks
        return walks

    def _improved(self, start: list[Element], most: int | None, deadline: Deadline) -> list[Walk]:
        """Subpaths come second, as most are held by then, and the others bar many moves."""
        walks = [Walk(weight * self.unit, edges) for weight, edges in start]
        walks = self._searched(walks, False, most, deadline)
        used = [set(edges) for _, edges in walks]
        unheld = [c for c in self.graph.constraints if not any(holds(each, c) for each in used)]
        if not unheld:
            return walks
        lightest = min((weight for weight, _ in walks), default=self.unit)
        walks += [Walk(lightest / 2, edges) for _, edges in walks_through(self.graph, unheld)]
        return self._searched(walks, True, most, deadline)

    def _searched(
        self, walks: list[Walk], with_subpaths: bool, most: int | None, deadline: Deadline
    ) -> list[Walk]:
        slots = len(walks) + _SPARE_SLOTS
        if slots * self.graph.edges > _LARGEST_TABLE or deadline.expired():
            return walks
        mixture = Mixture(self.graph, self.cells, slots, self.price)
        for weight, edges in walks:
            mixture.add(weight, edges)
        if with_subpaths:
            mixture.require_subpaths()
        search = Search(mixture, self.price, self.fewest, slots if most is None else most)
        self.is_settled = search.run(deadline)
        found = []
        for weight, passes in mixture.walks():
            turns = gcd(*passes)  # a circle that is gone round twice is half as long
            found.append(Walk(weight * turns, _spelled(self.graph, [p // turns for p in passes])))
        return found


def _spelled(graph: Graph, passes: list[int]) -> list[int]:
    """The walk with these passes over each edge, by Hierholzer's method."""
    waiting: dict[int, list[int]] = {}
    for edge, times in enumerate(passes):
        if times:
            waiting.setdefault(graph.tails[edge], []).extend([edge] * times)
    walk, ahead = [], [waiting[min(waiting)].pop()]
    while ahead:
        if onward := waiting.get(graph.heads[ahead[-1]]):
            ahead.append(onward.pop())
        else:
            walk.append(ahead.pop())
    return walk[::-1]
