# cython: boundscheck=False, wraparound=False, cdivision=True
"""The local search. It polishes, and tries to drop, split or shake each walk, until nothing pays.

It makes no random choice, so only a deadline can change its answer.
"""

from flowray._fit.poisson.detours import Detours
from flowray._fit.poisson.mixture import Mixture
from flowray._fit.poisson.weighing import Scales
from flowray._network.arrays import zeros
from flowray._network.deadline import Deadline

_PRECISION, _LEAST_GAIN = 0.02, 0.05
_MOST_ROUNDS, _MOST_POLISHES = 100, 20
_FEW = 8  # up to so many walks, all teams of three are tried
_SHARES = (0.5, 0.2, 0.05)  # of its weight, for the copy of a walk that is split
_FACTORS = (0.5, 0.75, 1.33, 2.0)  # for the weight of a walk that is shaken


class Search:
    def __init__(self, mixture: Mixture, price: float, fewest: int, most: int) -> None:
        """No answer has fewer walks than `fewest`, and none may have more than `most`."""
        self.mixture, self.price, self.fewest, self.most = mixture, price, fewest, most
        self.scales, self.detours = Scales(mixture), Detours(mixture)
        self.is_restless = zeros(mixture.slots)  # by slot: whether its moves are worth trying
        self.deadline, self.is_late = Deadline(0), False
        # Of the state that was last kept: its objective, the tolls in that, and its walks.
        self.error, self.tolls, self.size = 0.0, 0.0, 0

    def run(self, deadline: Deadline) -> bool:
        """Whether the search has settled."""
        self.deadline, self.is_late = deadline, False
        self._keep(self._weigh())
        for _ in range(_MOST_ROUNDS):
            size, before = self.mixture.size(), self.error
            self._shed()
            self.mixture.mark()
            for walk in range(self.mixture.slots):
                self.is_restless[walk] = self.mixture.weight[walk] > 0
            self._keep(self._polish())
            self._try_drops()
            if self.size == size and self.error > before - 1:
                self._try_splits()
                self._try_shakes()
                self._try_trios()
            if self.is_late or (self.size == size and self.error > before - _LEAST_GAIN):
                break
        self.scales.refit(1e-12)
        return not self.is_late

    def _weigh(self) -> float:
        """The objective, with the best weights."""
        mixture, size = self.mixture, self.mixture.size()
        faults = mixture.unheld() + max(0, size - self.most) / 2.0
        prices = self.price * size + mixture.tolls()
        return self.scales.refit(_PRECISION) + prices + mixture.forbidden * faults

    def _keep(self, error: float) -> None:
        self.error, self.tolls, self.size = error, self.mixture.tolls(), self.mixture.size()

    def _is_kept(self, error: float) -> bool:
        """Whether the changes since the mark pay. If not, they are undone.

        Tolls choose among routes, but are no reason to have one more walk.
        """
        size, gain = self.mixture.size(), self.error - error
        plain_gain = gain - self.tolls + self.mixture.tolls()
        if size != self.size:
            gain = plain_gain if size < self.size else min(gain, plain_gain)
        if gain > _LEAST_GAIN:
            self._keep(error)
            return True
        self.mixture.undo()
        for walk in range(self.mixture.slots):
            self.is_restless[walk] = False
        return False

    def _is_in_time(self) -> bool:
        self.is_late = self.deadline.expired()
        return not self.is_late

    def _polish(self) -> float:
        """The objective, once no restless walk can improve it by a detour."""
        error = 0.0
        for _ in range(_MOST_POLISHES):
            has_moved = False
            for walk in range(self.mixture.slots):
                if self.is_restless[walk] and self.mixture.weight[walk] and self._is_in_time():
                    self.is_restless[walk] = False
                    has_moved |= self._move_with_others(walk)
            error = self._weigh()
            if not has_moved:
                break
        return error

    def _move_with_others(self, walk: int) -> bool:
        mixture, has_moved = self.mixture, self._move(walk, -1, 0, -1, 0)
        is_few = mixture.size() <= _FEW
        for other in range(mixture.slots):
            if other == walk or not mixture.weight[other]:
                continue
            if not self.is_restless[other]:  # else its own turn is still to come
                has_moved |= self._move(walk, other, -1, -1, 0)
            if is_few:
                has_moved |= self._move(walk, other, 1, -1, 0)
            for third in range(mixture.slots if is_few else 0):
                if third not in (walk, other) and mixture.weight[third]:
                    has_moved |= self._move(walk, other, 1, third, -1)
                    has_moved |= other < third and self._move(walk, other, -1, third, -1)
        return has_moved

    def _move(self, walk: int, other: int, sign: int, third: int, third_sign: int) -> bool:
        """Whether this team has moved. A sign of 0 leaves a walk out."""
        detours = self.detours
        detours.lead(walk)
        if sign:
            detours.enlist(other, sign)
        if third_sign:
            detours.enlist(third, third_sign)
        if not detours.improve():
            return False
        for at in range(detours.members):
            self.is_restless[detours.member[at]] = True
        return True

    def _reroute_all(self) -> None:
        for walk in range(self.mixture.slots):
            if self.mixture.weight[walk]:
                self._move(walk, -1, 0, -1, 0)

    def _next_heavier(self, walk: int, weight: float) -> int:
        """The walk that follows this one, by weight and then by slot, or -1."""
        weights, found = self.mixture.weight, -1
        for other in range(self.mixture.slots):
            follows = weights[other] > weight or (weights[other] == weight and other > walk)
            if weights[other] and follows and (found < 0 or weights[other] < weights[found]):
                found = other
        return found

    def _shed(self) -> None:
        """Drop the walks that the others can make up for with their weights alone."""
        mixture, walk = self.mixture, self._next_heavier(-1, 0)
        while walk >= 0 and mixture.size() > self.fewest and self._is_in_time():
            mixture.mark()
            weight, mixture.weight[walk] = mixture.weight[walk], 0
            self._is_kept(self._weigh())
            walk = self._next_heavier(walk, weight)

    def _try_drops(self) -> None:
        mixture, walk = self.mixture, self._next_heavier(-1, 0)
        while walk >= 0 and mixture.size() > self.fewest and self._is_in_time():
            weight = mixture.weight[walk]
            if not self._drop(walk, True) and mixture.size() <= _FEW:
                self._drop(walk, False)
            walk = self._next_heavier(walk, weight)

    def _drop(self, walk: int, weights_first: bool) -> bool:
        """Whether the others have made up for the walk, by their weights and their routes."""
        mixture = self.mixture
        mixture.mark()
        mixture.weight[walk] = 0
        mixture.add_up()
        if weights_first:
            self._weigh()
        self._reroute_all()
        for subpath in range(mixture.subpaths if mixture.unheld() else 0):
            self._adopt(subpath)
        self._wake_the_reweighed()
        return self._is_kept(self._polish())

    def _wake_the_reweighed(self) -> None:
        mixture = self.mixture
        for walk in range(mixture.slots):
            old, new = mixture.old_weight[walk], mixture.weight[walk]
            self.is_restless[walk] |= abs(new - old) > 0.05 * old

    def _adopt(self, subpath: int) -> None:
        """Lead the walk that lacks the least through a subpath that has lost its walk."""
        mixture, steps, heir, least = self.mixture, self.mixture.steps, -1, 0.0
        if mixture.holder[subpath] >= 0:
            return
        for walk in range(mixture.slots):
            if mixture.weight[walk]:
                burden = mixture.steps_lacking(walk, subpath) * mixture.weight[walk]
                if heir < 0 or burden < least:
                    heir, least = walk, burden
        first, last = mixture.first_step[subpath], mixture.first_step[subpath + 1]
        for step in range(first, last):
            self.detours.bonus[steps.edge[steps.start[step]]] = mixture.forbidden / 100
        if heir >= 0 and self._move(heir, -1, 0, -1, 0):
            mixture.unheld()
        for step in range(first, last):
            self.detours.bonus[steps.edge[steps.start[step]]] = 0

    def _try_splits(self) -> None:
        """Give a share of a walk's weight to a copy, which then takes its own way."""
        mixture = self.mixture
        for walk in range(mixture.slots):
            for share in _SHARES:
                slot = mixture.free_slot()
                if not mixture.weight[walk] or slot < 0 or not self._is_in_time():
                    break
                mixture.mark()
                mixture.copy(walk, slot)
                mixture.weight[slot] = max(share * mixture.weight[walk], 10 * mixture.faint)
                mixture.weight[walk] = max((1 - share) * mixture.weight[walk], 10 * mixture.faint)
                mixture.add_up()
                error = self.error + self.mixture.forbidden
                if self._move(slot, -1, 0, -1, 0):
                    error = self._weigh()
                if error < self.error + 0.7 * self.price:  # else the rest is out of reach
                    self._wake_the_reweighed()
                    error = self._polish()
                self._is_kept(error)

    def _try_shakes(self) -> None:
        """A detour may pay only at another weight."""
        mixture = self.mixture
        for walk in range(mixture.slots):
            for factor in _FACTORS:
                if not mixture.weight[walk] or not self._is_in_time():
                    break
                mixture.mark()
                mixture.weight[walk] = max(factor * mixture.weight[walk], 10 * mixture.faint)
                mixture.add_up()
                error = self.error
                if self._move_with_others(walk):
                    self._weigh()
                    error = self._polish()
                self._is_kept(error)

    def _try_trios(self) -> None:
        """Let a walk trade stretches with two others that weigh about as much together."""
        mixture, weights = self.mixture, self.mixture.weight
        for walk in range(mixture.slots):
            if not weights[walk] or not self._is_in_time():
                continue
            mixture.mark()
            has_moved = False
            for other in range(mixture.slots):
                for third in range(other if 0 < weights[other] < weights[walk] else 0):
                    gap = weights[walk] - weights[other] - weights[third]
                    if 0 < weights[third] < weights[walk] and abs(gap) < weights[walk] / 4:
                        has_moved |= self._move(walk, other, -1, third, -1)
            if has_moved:
                self._is_kept(self._polish())
