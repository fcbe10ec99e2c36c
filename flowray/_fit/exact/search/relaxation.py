# cython: boundscheck=False, wraparound=False, cdivision=True
"""The linear relaxation: each slot of the answer holds a mixture of the elements of its group.

Its rows are those of the table, scaled to targets of 1, and one for each slot. They never change,
so one basis serves a whole search: a column that its slot's group does not admit is fined until it
has left.
"""

from flowray._fit.exact.search.groups import Group
from flowray._fit.exact.search.pricing import Prices
from flowray._fit.exact.search.simplex import Basis, reals
from flowray._fit.exact.search.table import Table
from flowray._network.arrays import zeros
from flowray._network.deadline import Deadline

Share = tuple[float, int, int, int]
"""How much of an element a mixture holds, and that element's route, weight and slack."""

_TRACE = 1e-6  # smaller shares are rounding errors
_NO_SLOT = -1  # marks a column that only fills up, or takes from, one row


class Relaxation:
    def __init__(self, table: Table, slots: int) -> None:
        self.prices, self.rows, self.slots = Prices(table, slots), len(table.targets), slots
        size = self.rows + slots
        self.basis, self.norm = Basis(size), reals(size)
        for row in range(self.rows):
            self.norm[row] = 1.0 / max(1, self.prices.target[row])
        # By place in the basis: its column, and whether that is fined.
        self.slot, self.route, self.weight = zeros(size), zeros(size), zeros(size)
        self.slack, self.fined = zeros(size), zeros(size)
        self.group_of, self.kept = zeros(slots), reals(slots)
        self.groups: list[Group] = []
        # The best bound is total / scale. One more element of group g adds least[g] to the total.
        self.total, self.scale = 0, 1
        self.least, self.latest = zeros(slots + 2), zeros(slots + 2)
        self._restart()

    def solve(self, groups: list[Group], sizes: list[int], enough: int, deadline: Deadline) -> int:
        """A bound on the answers with `sizes[g]` elements of group g that err below `enough`."""
        basis = self.basis
        if self.pivots > 40 * basis.size:  # rounding errors add up
            self._restart()
        self.groups = groups
        self._seat(sizes)
        bound, fine, raises = -1, 2.0 * enough, 0
        self._charge(fine)
        for step in range(1, 50 * basis.size + 200):
            if step % 16 == 0 and deadline.expired():
                break
            if self._enter_filler():
                continue
            total = self._price(sizes, enough)
            if total // self.prices.scale + 1 >= bound:
                bound = self._keep(total, bound)
            if bound >= enough:
                break
            if not self._enter_element(1e-7 + 1e-10 * enough):
                if raises == 5 or not self._holds_fined():
                    break
                fine, raises = 16 * fine, raises + 1
                self._charge(fine)
        if bound < 0:
            bound = self._keep(self._price(sizes, enough), bound)
        return max(0, bound)

    def mixtures(self) -> list[list[Share]]:
        """What the slots of each group hold."""
        mixtures: list[list[Share]] = [[] for _ in self.groups]
        for place in range(self.basis.size):
            share = self.basis.value[place]
            if self.slot[place] != _NO_SLOT and not self.fined[place] and share > _TRACE:
                mixtures[self.group_of[self.slot[place]]].append(
                    (share, self.route[place], self.weight[place], self.slack[place])
                )
        return mixtures

    def _restart(self) -> None:
        self.pivots = 0
        for place in range(self.basis.size):
            self.route[place] = self.weight[place] = self.slack[place] = 0
            self.slot[place], self.basis.value[place] = place - self.rows, 1.0
        for row in range(self.rows):
            self.slot[row] = _NO_SLOT
            self.basis.value[row] = self.prices.target[row] * self.norm[row]
            self.basis.cost[row] = self.prices.under[row] / self.norm[row]
        self.basis.reset()

    def _seat(self, sizes: list[int]) -> None:
        """Give each group the free slots whose mixtures it admits most of."""
        for slot in range(self.slots):
            self.group_of[slot] = -1
        for at in range(len(sizes)):
            group = self.groups[at]
            for slot in range(self.slots):
                self.kept[slot] = 0.0
            for place in range(self.basis.size):
                if self.slot[place] != _NO_SLOT and self._admits(group, place):
                    self.kept[self.slot[place]] += self.basis.value[place]
            for _ in range(sizes[at]):
                best = -1
                for slot in range(self.slots):
                    if self.group_of[slot] < 0 and (best < 0 or self.kept[slot] > self.kept[best]):
                        best = slot
                self.group_of[best] = at

    def _admits(self, group: Group, place: int) -> bool:
        return group.admits(self.route[place], self.weight[place], self.slack[place])

    def _charge(self, fine: float) -> None:
        for place in range(self.basis.size):
            self.fined[place] = 0
            if self.slot[place] != _NO_SLOT:
                group = self.groups[self.group_of[self.slot[place]]]
                self.fined[place] = not self._admits(group, place)
                own = self._cost(self.route[place], self.weight[place], self.slack[place])
                self.basis.cost[place] = own + fine * self.fined[place]
        self.basis.find_duals()

    def _holds_fined(self) -> bool:
        for place in range(self.basis.size):
            if self.fined[place] and self.basis.value[place] > _TRACE:
                return True
        return False

    def _cost(self, route: int, weight: int, slack: int) -> int:
        prices, cost = self.prices, slack
        for entry in range(prices.row_at[4 * route], prices.row_at[4 * route + 1]):
            row = prices.row[entry]
            cost += prices.over[row] * max(0, weight + slack - prices.target[row])
        return cost

    def _price(self, sizes: list[int], enough: int) -> int:
        """The bound at the present duals, times the scale. It notes the best column to enter."""
        prices = self.prices
        total = prices.set(self.basis.dual, self.norm)
        self.gain = 0.0
        for at in range(len(sizes)):
            least = self.latest[at] = prices.cheapest(self.groups[at], enough - 1)
            size = sizes[at]
            total += size * least
            for slot in range(self.slots):
                if self.group_of[slot] == at:
                    gain = self.basis.dual[self.rows + slot] - least * 1.0 / prices.scale
                    if gain > self.gain:
                        self.gain, self.next_slot, self.next_route = gain, slot, prices.route
                        self.next_weight, self.next_slack = prices.weight, prices.slack
        return total

    def _keep(self, total: int, bound: int) -> int:
        """The better of `bound` and the one just priced, rounded up as errors are whole."""
        latest = 0 if total <= 0 else (total - 1) // self.prices.scale + 1
        if latest < bound:
            return bound
        self.total, self.scale = total, self.prices.scale
        for at in range(len(self.groups)):
            self.least[at] = self.latest[at]
        return latest

    def _enter_filler(self) -> bool:
        """Whether a row's price had left its range, and the column that holds it there entered."""
        basis, prices = self.basis, self.prices
        best, most, sign = -1, 1e-7, 0.0
        for row in range(self.rows):
            above = basis.dual[row] - prices.under[row] / self.norm[row]
            below = -basis.dual[row] - prices.over[row] / self.norm[row]
            if max(above, below) > most + 1e-11 * abs(basis.dual[row]):
                best, most, sign = row, max(above, below), 1.0 if above > below else -1.0
        if best < 0:
            return False
        basis.begin_column()
        basis.add_entry(best, sign)
        cost = prices.under[best] if sign > 0 else prices.over[best]
        return self._enter(cost / self.norm[best], _NO_SLOT)

    def _enter_element(self, tolerance: float) -> bool:
        """Whether the column that was priced best lowers the cost, and has entered."""
        if self.gain <= tolerance:
            return False
        basis, prices = self.basis, self.prices
        route, weight, slack = self.next_route, self.next_weight, self.next_slack
        basis.begin_column()
        basis.add_entry(self.rows + self.next_slot, 1.0)
        gain = basis.dual[self.rows + self.next_slot]
        for entry in range(prices.row_at[4 * route], prices.row_at[4 * route + 4]):
            row, load = prices.row[entry], 1
            if entry < prices.row_at[4 * route + 1]:
                load = min(weight + slack, prices.target[row])
            elif entry < prices.row_at[4 * route + 2]:
                load = weight - slack
            elif entry < prices.row_at[4 * route + 3]:
                load = slack
            basis.add_entry(row, load * self.norm[row])
            gain += basis.dual[row] * load * self.norm[row]
        cost = self._cost(route, weight, slack)
        return gain - cost > tolerance and self._enter(cost, self.next_slot)

    def _enter(self, cost: float, slot: int) -> bool:
        place = self.basis.enter(cost)
        if place < 0:
            self.pivots += 40 * self.basis.size
            return False
        self.pivots += 1
        self.slot[place], self.route[place], self.fined[place] = slot, self.next_route, 0
        self.weight[place], self.slack[place] = self.next_weight, self.next_slack
        return True
