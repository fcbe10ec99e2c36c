# cython: boundscheck=False, wraparound=False, cdivision=True
"""Bounds in integers, from any prices on the rows of a table.

A row costs `under` for each unit that it lacks, and `over` for each one too many. With a price
from -over to under, that is at least price * (target - load). Summed over the rows, the error is at
least the priced targets, plus each element's own cost less its priced loads. So it is at least the
priced targets, plus the cheapest element that each place in the answer admits. Poor prices give a
weak bound, never a false one.
"""

from array import array

from flowray._fit.exact.search.groups import Group
from flowray._fit.exact.search.simplex import Reals
from flowray._fit.exact.search.table import Table
from flowray._network.arrays import zeros

_FAR = 1 << 62
_FRACTIONS = 720  # a scale that it divides keeps halves, thirds and the like exact


class Prices:
    """All prices and costs are `scale` times their true size."""

    def __init__(self, table: Table, elements: int) -> None:
        self.rows, self.capped = len(table.targets), table.capped
        self.target, self.under = array("q", table.targets), array("q", table.under)
        self.over, self.row, self.row_at = array("q", table.over), table.rows, table.rows_at
        # No load, and no sum of loads and targets in one row, is larger.
        self.largest = (table.reach + 1.0) * (elements + 2) * table.most_passes
        self.price, self.scale = zeros(self.rows), 1
        self.route = self.weight = self.slack = 0  # of the cheapest element

    def set(self, duals: Reals, norm: Reals) -> int:
        """The priced targets. The scale is as fine as sums of 64 bits allow."""
        total = 2.0
        for row in range(self.rows):
            total += abs(duals[row] * norm[row]) + 1
        for row in range(self.capped):
            total += self.over[row]
        fine = 2e18 / (total * self.largest)
        self.scale, priced = 1, 0
        if fine >= 1:  # false also where a dual is no number
            self.scale = int(min(fine, 1e12))
        if self.scale > _FRACTIONS:
            self.scale -= self.scale % _FRACTIONS
        for row in range(self.rows):
            price = 0
            if fine >= 1:
                wanted = max(-self.over[row], min(self.under[row], duals[row] * norm[row]))
                price = int(wanted * self.scale + (0.5 if wanted > 0 else -0.5))
            # Rounding may have carried it over a limit. Dividing cannot overflow.
            if price > 0 and price // self.scale >= self.under[row]:
                price = self.under[row] * self.scale
            elif price < 0 and -price // self.scale >= self.over[row]:
                price = -self.over[row] * self.scale
            self.price[row] = price
            priced += price * self.target[row]
        return priced

    def cheapest(self, group: Group, loosest: int) -> int:
        """The least cost less priced loads in the group, with a slack of at most `loosest`.

        Call weight plus slack the reach. At a given reach the cost is linear in the slack, so the
        best element lies on two sides of the group's box, and along them the cost is convex.
        """
        least, loosest = _FAR, max(group.tightest, min(loosest, group.loosest))
        for at in range(len(group.route)):
            route = group.route[at]
            pull = by_weight = by_slack = cost = 0
            for entry in range(self.row_at[4 * route], self.row_at[4 * route + 1]):
                pull += self.price[self.row[entry]]
            for entry in range(self.row_at[4 * route + 1], self.row_at[4 * route + 2]):
                by_weight -= self.price[self.row[entry]]
            for entry in range(self.row_at[4 * route + 2], self.row_at[4 * route + 3]):
                by_slack -= self.price[self.row[entry]]
            for entry in range(self.row_at[4 * route + 3], self.row_at[4 * route + 4]):
                cost -= self.price[self.row[entry]]
            by_slack += self.scale - by_weight
            weight, slack = group.lightest, group.tightest
            if by_weight <= by_slack:
                weight = max(
                    weight, min(group.heaviest, self._reach(route, by_weight - pull) - slack)
                )
            if by_weight > by_slack or (weight == group.heaviest and slack < loosest):
                slack = max(slack, min(loosest, self._reach(route, by_slack - pull) - weight))
            if by_weight > by_slack and slack == loosest:
                weight = max(
                    weight, min(group.heaviest, self._reach(route, by_weight - pull) - slack)
                )
            cost += by_weight * weight + by_slack * slack - pull * (weight + slack)
            for entry in range(self.row_at[4 * route], self.row_at[4 * route + 1]):
                row = self.row[entry]
                if self.target[row] >= weight + slack:
                    break
                cost += (weight + slack - self.target[row]) * self._bend(row)
            if cost < least:
                least, self.route, self.weight, self.slack = cost, route, weight, slack
        return least

    def _reach(self, route: int, slope: int) -> int:
        """Where a cost that starts with this slope stops falling."""
        if slope >= 0:
            return 0
        for entry in range(self.row_at[4 * route], self.row_at[4 * route + 1]):
            slope += self._bend(self.row[entry])
            if slope >= 0:
                return self.target[self.row[entry]]
        return _FAR

    def _bend(self, row: int) -> int:
        """Past its target a capped row earns its price no more, and costs `over`. At least 0."""
        return self.price[row] + self.over[row] * self.scale
