# cython: boundscheck=False, wraparound=False, cdivision=True
"""Groups: what some of the elements of an answer may look like."""

from flowray._network.arrays import Ints

NOWHERE = 0
"""The route with no edge. It stands for an element that the answer does without."""


class Group:
    """Elements on one of the ascending `routes`, with a weight and a slack within these limits."""

    def __init__(
        self, routes: Ints, lightest: int, heaviest: int, tightest: int, loosest: int
    ) -> None:
        self.routes = self.route = routes  # `route` is typed when compiled
        self.lightest, self.heaviest = lightest, heaviest
        self.tightest, self.loosest = tightest, loosest

    def along(self, routes: Ints) -> "Group":
        return Group(routes, self.lightest, self.heaviest, self.tightest, self.loosest)

    def admits(self, route: int, weight: int, slack: int) -> bool:
        if not (
            self.lightest <= weight <= self.heaviest and self.tightest <= slack <= self.loosest
        ):
            return False
        low, high = 0, len(self.route) - 1
        while low < high:
            middle = (low + high) // 2
            if self.route[middle] < route:
                low = middle + 1
            else:
                high = middle
        return self.route[low] == route
