"""The counts of a skeleton, pooled where they share one load.

Counts c with precisions a and a common load m have the deviance 2 (A m - C ln m), plus a constant,
where A is the sum of a, and C that of a c. It is least at the mean C / A.
"""

from collections import Counter
from dataclasses import dataclass
from math import log

from flowray._fit.noise import Noise
from flowray._fit.skeleton import Skeleton


@dataclass(slots=True)
class Cells:
    cell_of: list[int]
    """By edge: its cell, or -1 if it has no count."""
    exposure: list[float]
    """By cell: A."""
    observed: list[float]
    """By cell: C."""
    least_deviance: float
    """What no load can lower: that of the counts from the means of their cells."""

    def mean_on(self, edge: int) -> float:
        cell = self.cell_of[edge]
        return 0.0 if cell < 0 else self.observed[cell] / self.exposure[cell]


def cells_of(skeleton: Skeleton, noise: Noise) -> Cells:
    cells, known = Cells([], [], [], 0.0), dict[tuple[int, ...], int]()
    for route in skeleton.routes:
        counts = tuple(sorted([at for edge in route if (at := noise.count_of[edge]) >= 0]))
        if counts and counts not in known:
            known[counts] = len(known)
            _add(cells, Counter(counts), noise)
        cells.cell_of.append(known.get(counts, -1))
    return cells


def _add(cells: Cells, passes: Counter[int], noise: Noise) -> None:
    terms = [(noise.precisions[at], noise.counts[at], times) for at, times in passes.items()]
    cells.exposure.append(exposure := sum([a * times for a, _, times in terms]))
    cells.observed.append(observed := sum([a * count for a, count, _ in terms]))
    for precision, count, times in terms:
        if count and len(terms) > 1:
            cells.least_deviance += 2 * precision * count * log(count * exposure / observed / times)
