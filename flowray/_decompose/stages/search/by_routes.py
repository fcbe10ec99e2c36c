# cython: boundscheck=False, wraparound=False, cdivision=True
"""An exact search that chooses among listed routes, and leaves their weights open until the end.

Its cost does not grow with the flows. Elements on one route can merge, so an answer is a set of
routes. Where the chosen ones cannot be an answer, some *demand* names the routes of which one more
is needed. Each is tried, and then barred from the later tries. There are three kinds of demand:

- a subpath that no chosen route holds;
- an edge whose flow is more than the chosen routes can carry;
- an equation that they cannot meet. The edges with exact flows give equations in the weights, which
  are eliminated modulo a prime. What has no solution there has none in integers.

Demands without a common route add up, and a branch ends when they need more routes than are left.
"""

from array import array

from flowray._network.arrays import zeros
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element, Listener, holds

_PRIME = 2147483647
_ROUNDS = 6  # of narrowing the ranges, which could otherwise creep on by one unit a round
_SPLITS = 150  # of ranges, for one set of routes


class RouteSearch:
    """Arrays with a *level* hold one block for each depth of the search."""

    def __init__(self, graph: Graph, routes: list[list[int]], largest_size: int) -> None:
        count, edges = len(routes), len(graph.low)
        self.routes, self.count, self.edges = routes, count, edges
        self.subpaths = len(graph.constraints)
        self.low, self.high = array("q", graph.low), array("q", graph.high)
        # By edge and route: the passes. By subpath and route: whether the route holds it.
        self.passes = array("q", [route.count(edge) for edge in range(edges) for route in routes])
        self.holders = array("q", [holds(route, c) for c in graph.constraints for route in routes])
        # By route: whether it is chosen. By level and route: the range of its weight.
        self.chosen = zeros(count)
        self.least, self.most = (zeros((largest_size + _SPLITS + 2) * count) for _ in "ab")
        # By level and edge: its equation, with the flow last; the route it is solved for, or -1.
        self.equations = zeros((largest_size + 1) * edges * (count + 1))
        self.solved_for = zeros((largest_size + 1) * edges)
        # By demand: a flag for each route that serves it, their number, and how many it needs.
        demands = 2 * edges + self.subpaths + 1
        self.serves, self.servers, self.needs = (
            zeros(demands * count),
            zeros(demands),
            zeros(demands),
        )
        # By route: whether a counted demand has it. By level and route: whether it is to be tried.
        self.counted, self.to_try = zeros(count), zeros((largest_size + 1) * count)
        self.answer: list[Element] = []
        self.deadline = Deadline(0)
        self.ends: Listener | None = None
        self.demands = self.calls = self.visits = self.splits = self.in_doubt = 0

    def search(self, size: int, visits: int, deadline: Deadline, ends: Listener | None) -> bool:
        """Whether it finished. Then `answer` has at most `size` elements, or none exists.

        `ends` hears of each answer, and the search goes on until it says so.
        """
        self.ends = ends
        self.answer, self.visits, self.deadline, self.in_doubt = [], visits, deadline, False
        count = self.count
        for route in range(count):
            self.chosen[route] = self.least[route] = 0
            self.most[route] = min([self.high[edge] for edge in self.routes[route]])
        for edge in range(self.edges):
            exact, row = self.low[edge] == self.high[edge], edge * (count + 1)
            for route in range(count):
                self.equations[row + route] = exact * self.passes[edge * count + route]
            self.equations[row + count], self.solved_for[edge] = exact * self.low[edge] % _PRIME, -1
        return self._visit(0, size) or not self.in_doubt

    def _visit(self, depth: int, left: int) -> bool:
        self.visits -= 1
        self.calls += 1
        if self.visits < 0 or (self.calls % 16 == 0 and self.deadline.expired()):
            self.visits, self.in_doubt = -1, True
            return False
        count, base = self.count, depth * self.count
        if not self._narrow(depth, depth, left):
            return False
        self._list_demands(depth)
        if not self.demands:
            self._copy_ranges(depth)
            for route in range(count):
                self.most[base + count + route] *= self.chosen[route]
            self.splits = _SPLITS
            if self._weigh(depth + 1, depth):
                return True
            for route in range(count):
                self.serves[route] = True
            self._add_demand(depth, 1)
        if not self._pick_routes_to_try(depth, left):
            return False
        for route in range(count):
            if self.to_try[base + route] and self.visits >= 0:
                self._choose(depth, route)
                if self._visit(depth + 1, left - 1):
                    return True
                self.chosen[route] = self.most[base + route] = 0
        return False

    def _copy_ranges(self, level: int) -> None:
        for at in range(level * self.count, (level + 1) * self.count):
            self.least[at + self.count], self.most[at + self.count] = self.least[at], self.most[at]

    def _choose(self, depth: int, route: int) -> None:
        """Fill the next level, with `route` chosen and eliminated from all equations but one."""
        self._copy_ranges(depth)
        self.chosen[route] = self.least[(depth + 1) * self.count + route] = 1
        width, old, new, pivot = self.count + 1, depth * self.edges, (depth + 1) * self.edges, -1
        for edge in range(self.edges):
            self.solved_for[new + edge] = self.solved_for[old + edge]
            if self.solved_for[old + edge] < 0 and self.equations[(old + edge) * width + route]:
                pivot = edge
        for at in range(old * width, new * width):
            self.equations[at + self.edges * width] = self.equations[at]
        if pivot < 0:
            return
        self.solved_for[new + pivot], top = route, (new + pivot) * width
        factor = _inverse(self.equations[top + route])
        for at in range(top, top + width):
            self.equations[at] = self.equations[at] * factor % _PRIME
        for edge in range(self.edges):
            row = (new + edge) * width
            factor = _PRIME - self.equations[row + route]
            if edge != pivot and factor != _PRIME:
                for at in range(width):
                    value = self.equations[row + at] + factor * self.equations[top + at]
                    self.equations[row + at] = value % _PRIME

    def _narrow(self, level: int, depth: int, left: int) -> bool:
        """Whether each weight still has a range, after cutting off values that cannot fit."""
        for _ in range(_ROUNDS):
            changes = 0
            for edge in range(self.edges):
                by_flow = self._narrow_by_flow(level * self.count, edge, left)
                if by_flow < 0:
                    return False
                by_equation = self._narrow_by_equation(
                    level * self.count, depth * self.edges + edge
                )
                if by_equation < 0:
                    return False
                changes += by_flow + by_equation
            if not changes:
                break
        return True

    def _narrow_by_flow(self, base: int, edge: int, left: int) -> int:
        """The number of changes, or -1 if the edge cannot get its flow."""
        row = edge * self.count
        spare, carried, further, widest = self.high[edge], 0, 0, 0
        for route in range(self.count):
            passes = self.passes[row + route]
            if self.chosen[route]:
                spare -= passes * self.least[base + route]
                carried += passes * self.most[base + route]
            else:
                further += passes * self.most[base + route]
                widest = max(widest, passes * self.most[base + route])
        excess, changes = carried + min(further, left * widest) - self.low[edge], 0
        if spare < 0 or excess < 0:
            return -1
        for route in range(self.count):
            passes, at = self.passes[row + route], base + route
            if passes and self.most[at]:
                least, most = self.least[at], self.most[at]
                if (most - least) * passes > spare:
                    self.most[at], changes = least + spare // passes, changes + 1
                if self.chosen[route] and (most - least) * passes > excess:
                    self.least[at], changes = most - excess // passes, changes + 1
                if self.least[at] > self.most[at]:
                    return -1
        return changes

    def _narrow_by_equation(self, base: int, equation: int) -> int:
        """As above. An equation whose other weights are all fixed gives a residue for its own."""
        own, row = self.solved_for[equation], equation * (self.count + 1)
        if own < 0:
            return 0
        residue = self.equations[row + self.count]
        for route in range(self.count):
            if route != own and self.equations[row + route]:
                if self.least[base + route] != self.most[base + route]:
                    return 0
                term = self.least[base + route] % _PRIME * (_PRIME - self.equations[row + route])
                residue = (residue + term) % _PRIME
        least, most = self.least[base + own], self.most[base + own]
        self.least[base + own] = _first_from(least, residue)
        self.most[base + own] = most - (most % _PRIME + _PRIME - residue) % _PRIME
        if self.least[base + own] > most:
            return -1
        return least != self.least[base + own] or most != self.most[base + own]

    def _list_demands(self, depth: int) -> None:
        count, base = self.count, depth * self.count
        self.demands = 0
        for subpath in range(self.subpaths):
            held = False
            for route in range(count):
                self.serves[self.demands * count + route] = self.holders[subpath * count + route]
                held = held or (self.chosen[route] and self.holders[subpath * count + route]) > 0
            if not held:
                self._add_demand(depth, 1)
        for edge in range(self.edges):
            lack, widest = self.low[edge], 1
            for route in range(count):
                load = self.passes[edge * count + route] * self.most[base + route]
                self.serves[self.demands * count + route] = load > 0
                if self.chosen[route]:
                    lack -= load
                else:
                    widest = max(widest, load)
            if lack > 0:
                self._add_demand(depth, (lack - 1) // widest + 1)
            if self._is_unmet(depth * self.edges + edge, base):
                row = (depth * self.edges + edge) * (count + 1)
                for route in range(count):
                    self.serves[self.demands * count + route] = self.equations[row + route] > 0
                self._add_demand(depth, 1)

    def _is_unmet(self, equation: int, base: int) -> bool:
        """Whether it is plain that no weights of the chosen routes meet the equation."""
        own, row = self.solved_for[equation], equation * (self.count + 1)
        flow = self.equations[row + self.count]
        if own < 0:
            return flow != 0
        for route in range(self.count):
            if self.chosen[route] and route != own and self.equations[row + route]:
                return False
        return _first_from(self.least[base + own], flow) > self.most[base + own]

    def _add_demand(self, depth: int, needs: int) -> None:
        """Complete the demand whose flags were just set. Only open routes can serve it."""
        row, servers = self.demands * self.count, 0
        for route in range(self.count):
            if self.chosen[route] or not self.most[depth * self.count + route]:
                self.serves[row + route] = False
            servers += self.serves[row + route]
        self.servers[self.demands], self.needs[self.demands] = servers, needs
        self.demands += 1

    def _pick_routes_to_try(self, depth: int, left: int) -> bool:
        """Whether `left` routes can be enough. Demands are counted from the narrowest on."""
        count, base = self.count, depth * self.count
        needed = 0
        for route in range(count):
            self.counted[route] = False
        for turn in range(self.demands):
            demand = 0
            for other in range(self.demands):
                if self.servers[other] < self.servers[demand]:
                    demand = other
            if self.servers[demand] < self.needs[demand] or self.needs[demand] > left:
                return False
            self.servers[demand], shared = count + 1, False
            for route in range(count):
                serves = self.serves[demand * count + route]
                shared = shared or (serves and self.counted[route]) > 0
                if not turn:
                    self.to_try[base + route] = serves
                if self.needs[demand] == left and not serves and not self.chosen[route]:
                    self.most[base + route] = self.to_try[base + route] = 0
            if not shared:
                needed += self.needs[demand]
                for route in range(count):
                    self.counted[route] |= self.serves[demand * count + route]
        for route in range(count if needed == left else 0):
            self.most[base + route] *= self.counted[route] or self.chosen[route]
        return needed <= left

    def _weigh(self, level: int, depth: int) -> bool:
        """Whether the chosen routes have weights. Ranges are split until each is one value."""
        count, base = self.count, level * self.count
        self.splits -= 1
        self.visits -= self.visits > 0
        if self.splits < 0 or level > depth + _SPLITS:
            self.in_doubt = True
            return False
        if not self._narrow(level, depth, 0):
            return False
        narrowest, span = -1, 0
        for route in range(count):
            width = self.most[base + route] - self.least[base + route]
            if width and (narrowest < 0 or width < span):
                narrowest, span = route, width
        if narrowest < 0:
            return self._narrow(level, depth, 0) and self._keep_answer(base)
        at = base + count + narrowest
        middle = self.least[base + narrowest] + span // 2
        for side in range(3):
            self._copy_ranges(level)
            if side != 1:
                self.least[at] = middle + side // 2
            if side != 2:
                self.most[at] = middle - side
            if self.least[at] <= self.most[at] and self._weigh(level + 1, depth):
                return True
        return False

    def _keep_answer(self, base: int) -> bool:
        for route in range(self.count):
            if self.chosen[route]:
                self.answer.append((self.least[base + route], self.routes[route]))
        if self.ends is None or self.ends(self.answer):
            return True
        self.answer, self.splits = [], _SPLITS
        return False


def _first_from(least: int, residue: int) -> int:
    """The first value from `least` on that has this residue."""
    return least + (residue + _PRIME - least % _PRIME) % _PRIME


def _inverse(value: int) -> int:
    """The inverse modulo the prime, by Euclid's algorithm."""
    modulus, factor, other = _PRIME, 1, 0
    while value != 1:
        times = modulus // value
        modulus, value = value, modulus - times * value
        other, factor = factor, other - times * factor
    return (factor + _PRIME) % _PRIME
