# cython: boundscheck=False, wraparound=False, cdivision=True
"""Leads paths of given weights through a DAG, node by node, and splits one where it must.

At each node the paths that have come are shared out among the out-edges. Where they cannot be, the
sweep goes back some nodes and tries other ways. If that keeps failing, a path splits in two, by
preference into weights that many edges carry.
"""

from array import array

from flowray._network.arrays import zeros
from flowray._network.deadline import Deadline
from flowray._network.terms import Element

_SLOTS = 1 << 14
_STEPS = 1500
_SPLITS_SEEN = 60


class Sweeper:
    def __init__(self, arcs: list[tuple[int, int, int]], most_paths: int, seed: int) -> None:
        """An arc is a tail, a later head and a flow. Paths lead from node 0 to the last one."""
        self.nodes, self.most_paths = max([head for _, head, _ in arcs]) + 1, most_paths
        self.names = sorted(range(len(arcs)), key=[(t, flow) for t, _, flow in arcs].__getitem__)
        self.tails = array("q", [arcs[name][0] for name in self.names])
        self.heads = array("q", [arcs[name][1] for name in self.names])
        self.flow = array("q", [arcs[name][2] for name in self.names])
        self.numbers = {name: edge for edge, name in enumerate(self.names)}
        # By edge: the flow that is still to be given to it.
        self.open = zeros(len(arcs) + 1)
        self.first_out = zeros(self.nodes + 1)
        # By flow, modulo _SLOTS: how many edges carry it.
        self.seen = zeros(_SLOTS)
        for tail, _, flow in arcs:
            self.first_out[tail + 1] += 1
            self.seen[flow % _SLOTS] += 1
        for node in range(self.nodes):
            self.first_out[node + 1] += self.first_out[node]
        # By path: its weight, the node it has reached, and its edges so far in a row of `routes`.
        self.weight, self.reached = zeros(most_paths), zeros(most_paths)
        self.length, self.routes = zeros(most_paths), zeros(most_paths * self.nodes)
        # By path and node: the edge by which it left last time, or -1.
        self.habit = zeros(most_paths * self.nodes)
        # The paths at the current node, the keys that order them, and the edge of each or -1.
        self.here, self.key, self.given = zeros(most_paths), zeros(most_paths), zeros(most_paths)
        self.state = seed % 2147483646 + 1
        self.paths = self.count = self.steps = 0

    def sweep(
        self, start: list[Element], most: int, patience: int, loyalty: int, deadline: Deadline
    ) -> list[Element] | None:
        """At most `most` paths that refine the weights of `start`, which add up to the value.

        At `loyalty` percent of the nodes, the paths keep to their last routes where those fit.
        """
        self._load(start)
        node = furthest = failures = 0
        while node < self.nodes - 1:
            is_loyal = self._random(100) < loyalty
            if not (is_loyal and self._share_out(node, True)) and not self._share_out(node, False):
                if node > furthest:
                    furthest, failures = node, 0
                failures += 1
                if failures % 32 == 1 and deadline.expired():
                    return None
                if failures <= patience:
                    back = self._random(2 << self._random(min(7, 2 + failures // 4)))
                    node = self._rewind(max(0, node - back))
                    continue
                if node < furthest and failures <= 2 * patience:
                    node = self._rewind(max(0, node - self._random(2 << self._random(7))))
                    continue
                if not self._split_up(node, min(most, self.most_paths)):
                    return None
                furthest, failures = node, 0
            self._advance(node)
            node += 1
        return [self._element(path) for path in range(self.paths)]

    def _load(self, start: list[Element]) -> None:
        self.paths = len(start)
        for path in range(self.paths):
            self.weight[path], self.reached[path], self.length[path] = start[path][0], 0, 0
            for node in range(self.nodes):
                self.habit[path * self.nodes + node] = -1
            for name in start[path][1]:
                edge = self.numbers[name]
                self.habit[path * self.nodes + self.tails[edge]] = edge

    def _random(self, below: int) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state % below

    def _share_out(self, node: int, is_loyal: bool) -> bool:
        """Heavy paths tend to be tried first, as a light edge tends to have few."""
        self.count = total = 0
        for path in range(self.paths):
            if self.reached[path] == node:
                key, at = min(self.weight[path], 1 << 50) * (8 + self._random(64)), self.count
                while at and self.key[at - 1] < key:
                    self.key[at], self.here[at] = self.key[at - 1], self.here[at - 1]
                    at -= 1
                self.key[at], self.here[at], self.given[self.count] = key, path, -1
                self.count += 1
                total += self.weight[path]
        first, last, self.steps = self.first_out[node], self.first_out[node + 1] - 1, _STEPS
        for edge in range(first, last):
            self.open[edge] = 0 if is_loyal and self._keep_habits(node, edge) else self.flow[edge]
            total -= self.flow[edge] - self.open[edge]
        return not total or self._fill(first, last, self.open[first], 0, total, total)

    def _keep_habits(self, node: int, edge: int) -> bool:
        """Whether the paths that took `edge` last time fill it. Then they take it again."""
        lacking = self.flow[edge]
        for at in range(self.count):
            if self.habit[self.here[at] * self.nodes + node] == edge:
                lacking -= self.weight[self.here[at]]
        for at in range(0 if lacking else self.count):
            if self.habit[self.here[at] * self.nodes + node] == edge:
                self.given[at] = edge
        return not lacking

    def _fill(self, edge: int, last: int, lacking: int, start: int, ahead: int, free: int) -> bool:
        """Whether the edges from `edge` to before `last` can be filled; `last` takes the rest.

        The paths without an edge weigh `free`, and those among them from `start` on weigh `ahead`.
        """
        if edge == last:
            return True
        if not lacking:
            return self._fill(edge + 1, last, self.open[edge + 1], 0, free, free)
        self.steps -= 1
        for at in range(start, self.count):
            if ahead < lacking or self.steps < 0:
                return False
            if self.given[at] < 0:
                weight = self.weight[self.here[at]]
                ahead -= weight
                if weight <= lacking:
                    self.given[at] = edge
                    if self._fill(edge, last, lacking - weight, at + 1, ahead, free - weight):
                        return True
                    self.given[at] = -1
        return False

    def _split_up(self, node: int, most: int) -> bool:
        """Fill the edges one by one, with a split for each that needs one. False beyond `most`."""
        for edge in range(self.first_out[node], self.first_out[node + 1] - 1):
            free, self.steps = 0, _STEPS
            for at in range(self.count):
                free += self.weight[self.here[at]] * (self.given[at] < 0)
            if not self._fill(edge, edge + 1, self.flow[edge], 0, free, free):
                if self.paths >= most:
                    return False
                self._split_for(edge)
        return True

    def _split_for(self, edge: int) -> None:
        """Draw several ways to fill `edge`, and then repeat the draw that looked best."""
        best = best_state = -1
        for _ in range(_SPLITS_SEEN):
            state = self.state
            score = self._draw_split(edge, False) * (4 + self._random(12))
            if score > best:
                best, best_state = score, state
        state, self.state = self.state, best_state
        self._draw_split(edge, True)
        self.state = state

    def _draw_split(self, edge: int, is_final: bool) -> int:
        """How familiar the two weights are. Paths go to `edge` until one is too heavy."""
        lacking, score = self.flow[edge], 1 << 20
        while lacking:
            at = self._random(self.count)
            if self.given[at] >= 0:
                continue
            path, self.given[at] = self.here[at], edge
            rest = self.weight[path] - lacking
            if rest > 0:
                score = (1 + min(30, self.seen[lacking % _SLOTS])) * (
                    1 + min(30, self.seen[rest % _SLOTS])
                )
                if is_final:
                    self._fork(path, rest)
                break
            lacking = -rest
        for at in range(0 if is_final else self.count):
            if self.given[at] == edge:
                self.given[at] = -1
        return score

    def _fork(self, path: int, weight: int) -> None:
        twin = self.paths
        self.weight[path] -= weight
        self.weight[twin], self.reached[twin] = weight, self.reached[path]
        self.length[twin] = self.length[path]
        for at in range(self.nodes):
            self.routes[twin * self.nodes + at] = self.routes[path * self.nodes + at]
            self.habit[twin * self.nodes + at] = self.habit[path * self.nodes + at]
        self.here[self.count], self.given[self.count] = twin, -1
        self.paths += 1
        self.count += 1

    def _advance(self, node: int) -> None:
        for at in range(self.count):
            path = self.here[at]
            edge = self.given[at] if self.given[at] >= 0 else self.first_out[node + 1] - 1
            self.routes[path * self.nodes + self.length[path]] = edge
            self.habit[path * self.nodes + node] = edge
            self.length[path] += 1
            self.reached[path] = self.heads[edge]

    def _rewind(self, node: int) -> int:
        """`node`, once all steps from it and from later nodes are undone."""
        for path in range(self.paths):
            while self.length[path]:
                tail = self.tails[self.routes[path * self.nodes + self.length[path] - 1]]
                if tail < node:
                    break
                self.length[path] -= 1
                self.reached[path] = tail
        return node

    def _element(self, path: int) -> Element:
        row = path * self.nodes
        route = [self.names[self.routes[row + at]] for at in range(self.length[path])]
        return self.weight[path], route
