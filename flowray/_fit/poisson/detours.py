# cython: boundscheck=False, wraparound=False, cdivision=True
"""Reroutes a team of walks at fixed weights, around a cycle of edges that lowers the deviance.

A cycle takes some edges forwards and some backwards. A member of sign 1 gains a pass on the former
and loses one on the latter, and a member of sign -1 does the opposite. Each stays balanced. A team
of one is a plain detour; two of opposite signs swap a stretch, or hand over a loop.
"""

from flowray._fit.poisson.mixture import Mixture
from flowray._network.arrays import reals, zeros

_LARGEST_TEAM = 3
_MOST_SWEEPS, _MOST_REFUSALS, _MOST_PASSES = 30, 4, 100_000
_LEAST_GAIN = 0.01
_FRICTION = 1e-4  # for each edge, so that a team does not move for nothing


class Detours:
    def __init__(self, mixture: Mixture) -> None:
        self.mixture, self.graph = mixture, mixture.graph
        edges, nodes = mixture.edges, mixture.graph.nodes
        # The team: its walks, their signs, and the change of load on an edge taken forwards.
        self.members, self.member, self.sign = 0, zeros(_LARGEST_TEAM), zeros(_LARGEST_TEAM)
        self.shift = 0.0
        # By edge: what it is worth that the team's first walk uses it.
        self.bonus = reals(edges)
        # By arc: its ends, its cost, and its edge; the complement of that for a backward arc.
        self.start, self.end, self.edge = zeros(2 * edges), zeros(2 * edges), zeros(2 * edges)
        self.cost, self.arcs = reals(2 * edges), 0
        # By node: its distance, the arc that gave it, and the last trace through it.
        self.distance, self.parent, self.traced = reals(nodes), zeros(nodes), zeros(nodes)
        self.cycle, self.cycle_length, self.trace = zeros(nodes), 0, 0

    def lead(self, walk: int) -> None:
        """Start a team."""
        self.members, self.shift = 0, 0.0
        self.enlist(walk, 1)

    def enlist(self, walk: int, sign: int) -> None:
        self.member[self.members], self.sign[self.members] = walk, sign
        self.members += 1
        self.shift += sign * self.mixture.weight[walk]

    def improve(self) -> bool:
        """Whether the team has moved. It goes on while that pays."""
        has_moved, refusals = False, 0
        self._list_arcs()
        while refusals < _MOST_REFUSALS and self._find_cycle():
            if self._take_cycle():
                while self._take_cycle():
                    pass
                has_moved = True
                self._list_arcs()
            else:
                refusals += 1
                self._bar_cheapest_arc()
        return has_moved

    def _list_arcs(self) -> None:
        """Forward arcs in the order of their tails, and then backward ones against it."""
        mixture, giver = self.mixture, -1
        self.arcs = 0
        for at in range(self.members):
            giver = self.member[at] if self.sign[at] < 0 else giver
        for at in range(mixture.edges if giver < 0 else mixture.length[giver]):
            self._offer(at if giver < 0 else mixture.used[giver * mixture.edges + at], 1)
        for at in range(mixture.length[self.member[0]] - 1, -1, -1):
            self._offer(mixture.used[self.member[0] * mixture.edges + at], -1)

    def _offer(self, edge: int, way: int) -> None:
        if self._allows(edge, way):
            arc, tail, head = self.arcs, self.graph.tail[edge], self.graph.head[edge]
            self.start[arc], self.end[arc] = (tail, head) if way > 0 else (head, tail)
            self.edge[arc], self.cost[arc] = edge if way > 0 else ~edge, self._price(edge, way)
            self.arcs += 1

    def _allows(self, edge: int, way: int) -> bool:
        for at in range(self.members):
            passes = self.mixture.passes[self.member[at] * self.mixture.edges + edge]
            if not 0 <= passes + way * self.sign[at] <= _MOST_PASSES:
                return False
        return True

    def _price(self, edge: int, way: int) -> float:
        mixture, cell = self.mixture, self.mixture.cell_of[edge]
        price = 0.0 if cell < 0 else mixture.rise(cell, way * self.shift)
        if self.bonus[edge] and mixture.passes[self.member[0] * mixture.edges + edge] == (way < 0):
            price -= way * self.bonus[edge]
        for at in range(self.members if mixture.toll[edge] else 0):
            passes = mixture.passes[self.member[at] * mixture.edges + edge]
            price += way * self.sign[at] * mixture.toll[edge] / max(1, passes)
        return price + _FRICTION

    def _find_cycle(self) -> bool:
        """Whether Bellman and Ford's method finds a negative cycle. Fills `cycle` with its arcs."""
        for arc in range(self.arcs):
            self.distance[self.start[arc]] = self.distance[self.end[arc]] = 0
            self.parent[self.start[arc]] = self.parent[self.end[arc]] = -1
        for _ in range(_MOST_SWEEPS):
            changed = False
            for arc in range(self.arcs):
                distance = self.distance[self.start[arc]] + self.cost[arc]
                if distance < self.distance[self.end[arc]] - 1e-6:
                    self.distance[self.end[arc]], self.parent[self.end[arc]] = distance, arc
                    changed = True
            if not changed or self._trace_cycle():
                return changed
        return False

    def _trace_cycle(self) -> bool:
        earlier = self.trace
        for arc in range(self.arcs):
            self.trace += 1
            node = self.end[arc]
            while self.traced[node] <= earlier and self.parent[node] >= 0:
                self.traced[node], node = self.trace, self.start[self.parent[node]]
            if self.traced[node] == self.trace:
                self.cycle_length, first = 0, node
                while not self.cycle_length or node != first:
                    self.cycle[self.cycle_length] = self.parent[node]
                    self.cycle_length, node = self.cycle_length + 1, self.start[self.parent[node]]
                return True
        return False

    def _bar_cheapest_arc(self) -> None:
        cheapest = self.cycle[0]
        for at in range(self.cycle_length):
            cheapest = (
                self.cycle[at] if self.cost[self.cycle[at]] < self.cost[cheapest] else cheapest
            )
        self.cost[cheapest] = 1e30

    def _take_cycle(self) -> bool:
        """Whether the cycle paid, and left every walk connected and every subpath held."""
        mixture = self.mixture
        for at in range(self.cycle_length):
            edge = self.edge[self.cycle[at]]
            if not self._allows(max(edge, ~edge), 1 if edge >= 0 else -1):
                return False
        for at in range(self.members):
            mixture.save(self.member[at])
        unheld = mixture.unheld()
        if self._turn(1) < -_LEAST_GAIN and self._are_connected() and mixture.unheld() <= unheld:
            return True
        self._turn(-1)
        self._are_connected()
        return False

    def _turn(self, sense: int) -> float:
        """What it costs to move the team once around the cycle, or back."""
        mixture, cost = self.mixture, 0.0
        for at in range(self.cycle_length):
            edge = self.edge[self.cycle[at]]
            edge, way = max(edge, ~edge), sense if edge >= 0 else -sense
            cost += self._price(edge, way)
            if mixture.cell_of[edge] >= 0:
                mixture.load[mixture.cell_of[edge]] += way * self.shift
            for each in range(self.members):
                mixture.passes[self.member[each] * mixture.edges + edge] += way * self.sign[each]
        return cost

    def _are_connected(self) -> bool:
        """Also lists the edges of the team's walks anew."""
        connected = True
        for at in range(self.members):
            self.mixture.relist(self.member[at])
            connected &= self.mixture.is_connected(self.member[at])
        return connected
