# cython: boundscheck=False, wraparound=False, cdivision=True
"""The fewest paths that can link two lists of flows with the same sum.

The paths link the flows of one list to those of the other in a bipartite graph. Each of its
components has equal sums on both sides, and needs one path fewer than it has flows. With at most g
such groups, there are at least |A| + |B| - g paths. Equal flows pair off first: swapping them into
a group of their own never lowers the number of groups.
"""

from array import array


class Linker:
    def __init__(self, most_flows: int) -> None:
        # The flows of both lists in ascending order, and whether each is in a group yet.
        self.values = array("q", [0] * most_flows)
        self.used = array("q", [0] * most_flows)
        self.count = self.steps = 0

    def fewest(self, one: list[int], other: list[int], known: int, steps: int) -> int:
        """The bound for the two lists if it is above `known`, else `known`."""
        while known < len(one) + len(other) - 1:
            self.count = 0
            for value in one:
                self.add(value)
            for value in other:
                self.add(-value)
            if self.may_link(known, steps):
                break
            known += 1
        return known

    def add(self, value: int) -> None:
        """One list comes as positive values, the other as negative ones."""
        at = self.count
        while at and self.values[at - 1] > value:
            self.values[at] = self.values[at - 1]
            at -= 1
        self.values[at] = value
        self.count += 1

    def may_link(self, paths: int, steps: int) -> bool:
        """False only with proof that `paths` are too few. A search cut short says True."""
        groups = self.count - paths
        groups -= self._pair_off()
        self.steps = steps
        if groups <= 0 or self.count == 0:
            return groups <= 0
        return self._split(self.count, groups, 3, 0)

    def _pair_off(self) -> int:
        least, most, pairs = 0, self.count - 1, 0
        while least < most:
            total = self.values[least] + self.values[most]
            if total == 0:
                self.values[least] = self.values[most] = 0
                pairs += 1
            least += total <= 0
            most -= total >= 0
        kept = 0
        for at in range(self.count):
            if self.values[at]:
                self.values[kept], self.used[kept] = self.values[at], 0
                kept += 1
        self.count = kept
        return pairs

    def _split(self, left: int, groups: int, smallest: int, start: int) -> bool:
        """Whether the unused values form `groups` groups. They are chosen by rising size."""
        if groups == 1:
            return True
        for size in range(smallest, left // groups + 1):
            if self._choose(size, 0, start if size == smallest else 0, size, left, groups, -1):
                return True
        return False

    def _choose(
        self, lacking: int, total: int, start: int, size: int, left: int, groups: int, first: int
    ) -> bool:
        if lacking == 0:
            return total == 0 and self._split(left - size, groups - 1, size, first + 1)
        largest, previous = self.values[self.count - 1], 0
        for at in range(start, self.count - lacking + 1):
            value = self.values[at]
            self.steps -= 1
            if self.steps < 0:
                return True
            if total + value * lacking > 0:
                break
            if self.used[at] or value == previous or total + value + largest * (lacking - 1) < 0:
                continue
            previous = value
            self.used[at] = 1
            found = self._choose(
                lacking - 1, total + value, at + 1, size, left, groups, at if first < 0 else first
            )
            self.used[at] = 0
            if found:
                return True
        return False
