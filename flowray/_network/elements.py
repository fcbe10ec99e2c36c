# cython: boundscheck=False, wraparound=False, cdivision=True
"""Weighted routes in flat arrays: the form in which kernels pass answers on."""

from array import array

from flowray._network.arrays import Ints, grown, zeros
from flowray._network.terms import Element


class Elements:
    """Element `i` has `weight[i]`, and the edges `edge[start[i]:start[i + 1]]`."""

    def __init__(self) -> None:
        self.weight, self.start, self.edge = zeros(16), zeros(17), zeros(64)
        self.order = zeros(16)  # after `rank`: the elements, heaviest first
        self.count = self.length = 0

    def clear(self) -> None:
        self.count = self.length = 0

    def push(self, edge: int) -> None:
        """Add an edge to the element that is being spelled."""
        if self.length == len(self.edge):
            self.edge = grown(self.edge, 0)
        self.edge[self.length] = edge
        self.length += 1

    def close(self, weight: int) -> None:
        """End that element."""
        if self.count == len(self.weight):
            self.weight = grown(self.weight, 0)
            self.start = grown(self.start, 0)
        self.weight[self.count] = weight
        self.count += 1
        self.start[self.count] = self.length

    def load(self, elements: list[Element]) -> None:
        self.clear()
        for weight, edges in elements:
            for edge in edges:
                self.push(edge)
            self.close(weight)

    def route(self, at: int) -> list[int]:
        return [self.edge[step] for step in range(self.start[at], self.start[at + 1])]

    def arrays(self) -> tuple[Ints, Ints]:
        """Copies of `start` and `edge`, without their spare room."""
        starts, edges = bytes(self.start[: self.count + 1]), bytes(self.edge[: self.length])
        return array("q", starts), array("q", edges)

    def weights(self) -> list[int]:
        return [self.weight[at] for at in range(self.count)]

    def to_list(self) -> list[Element]:
        return [(self.weight[at], self.route(at)) for at in range(self.count)]

    def expand(self, elements: "Elements", routes: "Elements", factor: int) -> None:
        """Add `elements`, with each edge replaced by its route, and `factor` times the weight."""
        for at in range(elements.count):
            for step in range(elements.start[at], elements.start[at + 1]):
                edge = elements.edge[step]
                for original in range(routes.start[edge], routes.start[edge + 1]):
                    self.push(routes.edge[original])
            self.close(elements.weight[at] * factor)

    def rank(self) -> None:
        """Fill `order`, by Shell's sort."""
        if self.count > len(self.order):
            self.order = zeros(2 * self.count)
        for at in range(self.count):
            self.order[at] = at
        gap = self.count
        while gap > 1:
            gap = gap // 3 + 1
            for last in range(gap, self.count):
                at, moving = last, self.order[last]
                while at >= gap and self._precedes(moving, self.order[at - gap]):
                    self.order[at] = self.order[at - gap]
                    at -= gap
                self.order[at] = moving

    def _precedes(self, one: int, other: int) -> bool:
        """The reverse of Python's order of `(weight, edges)`."""
        if self.weight[one] != self.weight[other]:
            return self.weight[one] > self.weight[other]
        here, there = self.start[one], self.start[other]
        while here < self.start[one + 1] and there < self.start[other + 1]:
            if self.edge[here] != self.edge[there]:
                return self.edge[here] > self.edge[there]
            here, there = here + 1, there + 1
        return here < self.start[one + 1]
