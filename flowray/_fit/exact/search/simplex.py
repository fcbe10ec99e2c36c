# cython: boundscheck=False, wraparound=False, cdivision=True
"""A basis of the primal simplex method, in floating point. It guides, and proves nothing."""

from array import array
from typing import TypeAlias

Reals: TypeAlias = "array[float]"

_LEAST_PIVOT = 1e-7
_LEEWAY = 1e-11
_STEEP = 1e6  # a higher cost leaves rounding errors behind in the duals


def reals(count: int) -> Reals:
    return array("d", bytes(8 * count))


class Basis:
    """Each of the `size` places holds one column, with a `cost` and a `value`."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.inverse = reals(size * size)  # column after column
        self.value, self.cost, self.dual = reals(size), reals(size), reals(size)
        self.entering = reals(size)  # the next column, in terms of the basis

    def reset(self) -> None:
        """Hold the unit columns. Their values differ a little, so that pivots seldom stall."""
        for at in range(self.size * self.size):
            self.inverse[at] = 0.0
        for place in range(self.size):
            self.inverse[place * self.size + place] = 1.0
            self.value[place] += 1e-9 * (1 + place * 7919 % 101 / 101.0)

    def find_duals(self) -> None:
        size = self.size
        for row in range(size):
            total = 0.0
            for place in range(size):
                total += self.cost[place] * self.inverse[row * size + place]
            self.dual[row] = total

    def begin_column(self) -> None:
        for place in range(self.size):
            self.entering[place] = 0.0

    def add_entry(self, row: int, entry: float) -> None:
        size = self.size
        for place in range(size):
            self.entering[place] += entry * self.inverse[row * size + place]

    def enter(self, cost: float) -> int:
        """The place that the column has taken, or -1 if rounding errors leave it none."""
        leaving, size = self._leaving(), self.size
        if leaving < 0:
            return -1
        pivot, reduced = self.entering[leaving], cost
        step = max(0.0, self.value[leaving]) / pivot
        for place in range(size):
            reduced -= self.cost[place] * self.entering[place]
            self.value[place] -= step * self.entering[place]
        for row in range(size):
            factor = self.inverse[row * size + leaving] / pivot
            if abs(factor) > 1e-18:
                for place in range(size):
                    self.inverse[row * size + place] -= factor * self.entering[place]
                self.dual[row] += reduced * factor
            else:
                factor = 0.0
            self.inverse[row * size + leaving] = factor
        was_steep = self.cost[leaving] > _STEEP
        self.value[leaving], self.cost[leaving] = step, cost
        if was_steep:
            self.find_duals()
        return leaving

    def _leaving(self) -> int:
        """Harris's test: of the places that run out about first, the one with the largest pivot."""
        longest, largest, leaving = 1e300, _LEAST_PIVOT, -1
        for place in range(self.size):
            if self.entering[place] > _LEAST_PIVOT:
                room = max(0.0, self.value[place]) + _LEEWAY
                longest = min(longest, room / self.entering[place])
        for place in range(self.size):
            if (
                self.entering[place] > largest
                and self.value[place] <= longest * self.entering[place]
            ):
                largest, leaving = self.entering[place], place
        return leaving
