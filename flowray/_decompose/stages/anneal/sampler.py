# cython: boundscheck=False, wraparound=False, cdivision=True
"""Draws sets of paths that fit into the flow of a DAG, and favours those that empty many edges.

A path is a random walk that follows the flow left, and is far likelier where it takes exactly what
an edge has left. One pass over the edges adds up all routes of a weight, which gives both the odds
that such a path exists and a way to draw one. A path that empties an edge by chance soon goes
again. One that empties several stays, and uncovers the weights of those that share its edges.
"""

from array import array

from flowray._network.arrays import reals, zeros
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element

_SLOTS = 1 << 16
_SEEN_ON_AN_EDGE = 10.0  # how much likelier a weight is if it is the flow of some edge
_HEAVIEST = 4.0  # in mean weights; heavier paths are left to whoever decomposes the rest


class Sampler:
    def __init__(self, graph: Graph, flow: list[int], most_paths: int, seed: int) -> None:
        self.nodes, self.edges, self.most_paths = graph.nodes, graph.edges, most_paths
        self.flow, self.heads = array("q", flow), array("q", graph.heads)
        self.first_out = array("q", [out[0] if out else graph.edges for out in graph.leaving])
        self.value = sum([flow[edge] for edge in graph.leaving[0]])
        self.state = seed % 2147483646 + 1
        # By flow, modulo _SLOTS: whether an edge has it.
        self.seen = array("b", bytes(_SLOTS))
        for amount in flow:
            self.seen[amount % _SLOTS] = 1
        # By edge: the flow left, and the odds of going on by it. By node: their sum, and the same
        # as a share of the flow that leaves it.
        self.left, self.odds = zeros(self.edges), reals(self.edges)
        self.total, self.onward = reals(self.nodes), reals(self.nodes)
        # By path: its weight, and a row of `routes` that holds its edge out of each of its nodes.
        self.weight, self.routes = zeros(most_paths), zeros(most_paths * self.nodes)
        self.paths = 0
        self.mean = self.reward = self.welcome = self.crowding = 1.0

    def sample(
        self, size: int, held: float, reward: float, crowding: float, sweeps: int, until: Deadline
    ) -> list[Element]:
        """The paths that left the simplest rest, in a run that starts from none.

        An answer of about `size` is expected, and about `held` paths are held at a time: more would
        explain every edge by chance. Emptying an edge multiplies the odds of a path by `reward`,
        and each other path divides them by `crowding`.
        """
        self.mean, self.reward, self.crowding = self.value / (1.0 * size), reward, crowding
        self.paths, self.welcome = 0, 0.01 / reward
        for _ in range(int(held)):
            self.welcome *= crowding
        for edge in range(self.edges):
            self.left[edge] = self.flow[edge]
        best: list[Element] = []
        least = self.edges + 1
        for sweep in range(sweeps):
            self._sweep()
            # The paths melt away and form again, which frees them from a wrong start.
            self.welcome *= 0.92 if self.paths > held else 1.08
            self.welcome = min(max(self.welcome, 1e-100), 1e30)
            if self._size() < least:
                least, best = self._size(), [self._element(path) for path in range(self.paths)]
            if least <= size or (sweep % 32 == 0 and until.expired()):
                break
        return best

    def _sweep(self) -> None:
        """Draw each path anew, then try new weights from what the edges have left."""
        for path in range(self.paths - 1, -1, -1):
            weight = self.weight[path]
            self._remove(path)
            self._try(weight)
        for _ in range(self.edges // 2):
            weight = self.left[self._next() % self.edges]
            if 0 < weight < _HEAVIEST * self.mean and self.paths < self.most_paths:
                self._try(weight)

    def _next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def _random(self) -> float:
        return self._next() / 2147483647.0

    def _remove(self, path: int) -> None:
        """The last path takes its place."""
        node, row = 0, path * self.nodes
        while node < self.nodes - 1:
            self.left[self.routes[row + node]] += self.weight[path]
            node = self.heads[self.routes[row + node]]
        self.paths -= 1
        self.welcome *= self.crowding
        self.weight[path] = self.weight[self.paths]
        for node in range(self.nodes):
            self.routes[row + node] = self.routes[self.paths * self.nodes + node]

    def _try(self, weight: int) -> None:
        odds = self.welcome * self._add_up_routes(weight)
        if self.seen[weight % _SLOTS]:
            odds *= _SEEN_ON_AN_EDGE
        if odds <= 0 or self._random() >= 1 - 1 / (1 + odds):
            return
        node = 0
        while node < self.nodes - 1:
            edge = self._draw_edge(node)
            self.routes[self.paths * self.nodes + node] = edge
            self.left[edge] -= weight
            node = self.heads[edge]
        self.weight[self.paths] = weight
        self.paths += 1
        self.welcome /= self.crowding

    def _add_up_routes(self, weight: int) -> float:
        mean, exact = self.mean, self.reward * self.mean
        self.onward[self.nodes - 1] = 1
        for node in range(self.nodes - 2, -1, -1):
            total = leaving = 0.0
            for edge in range(self.first_out[node], self.first_out[node + 1]):
                left, odds = self.left[edge], 0.0
                if left:
                    leaving += left + mean
                    if left >= weight:
                        odds = exact if left == weight else left - weight + mean
                        odds *= self.onward[self.heads[edge]]
                self.odds[edge] = odds
                total += odds
            self.total[node] = total
            self.onward[node] = total / leaving if total > 0 else 0
        return self.onward[0]

    def _draw_edge(self, node: int) -> int:
        chosen, rest = -1, self._random() * self.total[node]
        for edge in range(self.first_out[node], self.first_out[node + 1]):
            if self.odds[edge] > 0:
                chosen = edge
                rest -= self.odds[edge]
                if rest < 0:
                    break
        return chosen

    def _size(self) -> int:
        """The paths, and the most that the rest can need: its cyclomatic number."""
        size = self.paths
        for node in range(self.nodes - 1):
            live = 0
            for edge in range(self.first_out[node], self.first_out[node + 1]):
                live += self.left[edge] > 0
            size += live - 1 if node and live else live
        return size

    def _element(self, path: int) -> Element:
        node, route = 0, []
        while node < self.nodes - 1:
            route.append(self.routes[path * self.nodes + node])
            node = self.heads[self.routes[path * self.nodes + node]]
        return self.weight[path], route
