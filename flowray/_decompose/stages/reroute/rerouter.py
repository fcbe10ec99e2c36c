# cython: boundscheck=False, wraparound=False, cdivision=True
"""Routes paths of known weights through a DAG, by local search.

Each path in turn takes the route that leaves the fewest edges with a wrong flow. Edges that stay
wrong count for more and more, until some path gives way. On a long graph every stretch mends by
itself at the same time, where a search over whole paths would have to be lucky everywhere.
"""

from array import array
from random import Random

from flowray._network.deadline import Deadline
from flowray._network.terms import Element

_BLAME, _MEMORY, _NOISE = 0.3, 0.93, 0.35
_DRAWS = 4099
_UNREACHED = 1e300


class Rerouter:
    def __init__(
        self, nodes: int, tails: list[int], heads: list[int], flow: list[int], random: Random
    ) -> None:
        """An edge comes after all edges into its tail. Paths lead from node 0 to the last one."""
        self.nodes, self.edges, self.flow = nodes, len(tails), array("q", flow)
        self.tails, self.heads = array("q", tails), array("q", heads)
        # By edge: the flow still lacking, and what that costs. By node: the best route to it.
        self.left, self.blame = array("q", flow), array("d", flow)
        self.cost, self.arrival = array("d", [0] * nodes), array("q", [0] * nodes)
        self.noise = array("d", [_NOISE * random.random() for _ in range(_DRAWS)])
        self.drawn = 0

    def route(self, weights: list[int], sweeps: int, deadline: Deadline) -> list[Element]:
        """The routes with the fewest wrong edges, less those that overdraw an edge."""
        routes: list[list[int]] = [[] for _ in weights]
        best, fewest = routes, self.edges + 1
        for edge in range(self.edges):
            self.left[edge], self.blame[edge] = self.flow[edge], 1
        for _ in range(sweeps):
            for at in range(len(weights) - 1, -1, -1):
                self._shift(routes[at], weights[at])
                routes[at] = self._best_route(weights[at])
                self._shift(routes[at], -weights[at])
            wrong = self._blame_wrong_edges()
            if wrong < fewest:
                best, fewest = list(routes), wrong
            if not wrong or deadline.expired():
                break
        return self._fitting(weights, best)

    def _fitting(self, weights: list[int], routes: list[list[int]]) -> list[Element]:
        left, kept = list(self.flow), []
        for weight, route in zip(reversed(weights), reversed(routes)):
            if route and min([left[edge] for edge in route]) >= weight:
                kept.append((weight, route))
                for edge in route:
                    left[edge] -= weight
        return kept

    def _shift(self, route: list[int], amount: int) -> None:
        for edge in route:
            self.left[edge] += amount

    def _blame_wrong_edges(self) -> int:
        wrong = 0
        for edge in range(self.edges):
            if self.left[edge]:
                wrong += 1
                self.blame[edge] += _BLAME
            else:
                self.blame[edge] = 1 + (self.blame[edge] - 1) * _MEMORY
        return wrong

    def _best_route(self, weight: int) -> list[int]:
        for node in range(1, self.nodes):
            self.cost[node] = _UNREACHED
        for edge in range(self.edges):
            if self.flow[edge] < weight:
                continue
            self.drawn = self.drawn + 1 if self.drawn + 1 < _DRAWS else 0
            cost = self.cost[self.tails[edge]] + self.noise[self.drawn]
            if self.left[edge] == weight:
                cost -= self.blame[edge]
            elif self.left[edge] == 0:
                cost += self.blame[edge]
            if cost < self.cost[self.heads[edge]]:
                self.cost[self.heads[edge]], self.arrival[self.heads[edge]] = cost, edge
        route = []
        node = self.nodes - 1
        while node and self.cost[node] < _UNREACHED:
            route.append(self.arrival[node])
            node = self.tails[self.arrival[node]]
        route.reverse()
        return route
