# cython: boundscheck=False, wraparound=False, cdivision=True
"""The weights of least deviance for given walks, by Fisher scoring.

Each step solves a weighted least-squares problem by conjugate gradients. A weight that would fall
is held back in proportion to its size, so that it stays above 0.
"""

from flowray._fit.poisson.mixture import Mixture
from flowray._network.arrays import reals

_MOST_STEPS, _MOST_DIRECTIONS = 30, 25


class Scales:
    def __init__(self, mixture: Mixture) -> None:
        self.mixture, slots = mixture, mixture.slots
        # By cell: the information in its count, and room for a sum.
        self.information, self.spread = reals(mixture.cells), reals(mixture.cells)
        # By slot: the weight before the step, the step, and what holds it back.
        self.before, self.step, self.brake = reals(slots), reals(slots), reals(slots)
        # By slot, for the conjugate gradients.
        self.diagonal, self.residual = reals(slots), reals(slots)
        self.direction, self.image = reals(slots), reals(slots)

    def refit(self, precision: float) -> float:
        """The deviance, after steps that go on until one gains less than `precision`."""
        mixture = self.mixture
        mixture.add_up()
        deviance = mixture.deviance()
        for _ in range(_MOST_STEPS):
            self._linearise()
            self._solve()
            lower = self._advance(deviance)
            gain, deviance = deviance - lower, lower
            if gain < precision:
                break
        return deviance

    def _linearise(self) -> None:
        mixture = self.mixture
        for cell in range(mixture.cells):
            load = max(mixture.load[cell], mixture.faint)
            self.information[cell] = mixture.exposure[cell] / load
            self.spread[cell] = mixture.observed[cell] / load - mixture.exposure[cell]
        for walk in range(mixture.slots):
            self.step[walk] = self.residual[walk] = self.direction[walk] = 0
            if weight := mixture.weight[walk]:
                self.residual[walk] = pull = mixture.gather(walk, self.spread, 1)
                own = mixture.gather(walk, self.information, 2)
                self.brake[walk] = max(0, -pull) / weight + 1e-9 * own + 1e-300
                self.diagonal[walk] = own + self.brake[walk]

    def _solve(self) -> None:
        mixture, first, previous = self.mixture, 0.0, 1.0
        for _ in range(_MOST_DIRECTIONS):
            norm = 0.0
            for walk in range(mixture.slots):
                if mixture.weight[walk]:
                    norm += self.residual[walk] * self.residual[walk] / self.diagonal[walk]
            first = first or norm
            if norm <= 1e-4 * first:
                return
            for walk in range(mixture.slots):
                if mixture.weight[walk]:
                    self.direction[walk] *= norm / previous
                    self.direction[walk] += self.residual[walk] / self.diagonal[walk]
            if (curvature := self._apply()) <= 0:
                return
            for walk in range(mixture.slots):
                if mixture.weight[walk]:
                    self.step[walk] += norm / curvature * self.direction[walk]
                    self.residual[walk] -= norm / curvature * self.image[walk]
            previous = norm

    def _apply(self) -> float:
        """The curvature along `direction`. Fills `image` with the matrix times that direction."""
        mixture, curvature = self.mixture, 0.0
        for cell in range(mixture.cells):
            self.spread[cell] = 0
        for walk in range(mixture.slots):
            if mixture.weight[walk]:
                mixture.scatter(walk, self.direction[walk], self.spread)
        for cell in range(mixture.cells):
            self.spread[cell] *= self.information[cell]
        for walk in range(mixture.slots):
            if mixture.weight[walk]:
                self.image[walk] = mixture.gather(walk, self.spread, 1)
                self.image[walk] += self.brake[walk] * self.direction[walk]
                curvature += self.image[walk] * self.direction[walk]
        return curvature

    def _advance(self, deviance: float) -> float:
        """The deviance after as much of the step as lowers it."""
        mixture, share = self.mixture, 1.0
        for walk in range(mixture.slots):
            self.before[walk] = mixture.weight[walk]
        while True:
            for walk in range(mixture.slots):
                if before := self.before[walk]:
                    moved = before + share * self.step[walk]
                    mixture.weight[walk] = max(moved, before / 16, 10 * mixture.faint)
            mixture.add_up()
            if (lower := mixture.deviance()) <= deviance or not share:
                return lower
            share = share / 3 if share > 0.01 else 0
