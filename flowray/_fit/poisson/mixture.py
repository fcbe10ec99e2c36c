# cython: boundscheck=False, wraparound=False, cdivision=True
"""Weighted walks on a skeleton, their load and its deviance, with one level of undo.

A walk is kept as its passes over each edge. Those spell a walk whenever they are connected.
"""

import math
from array import array

from flowray._fit.poisson.cells import Cells
from flowray._network.arrays import reals, zeros
from flowray._network.elements import Elements
from flowray._network.graph import Graph

_TOLL = 2 * math.log(4)
"""What the search charges for a pass over a count on a cycle; repeats cost ever less.

Counts cannot tell one turn of a heavy walk from many turns of a light one, and the latter can
always fit the noise a little better. The toll favours the plainer story. The error leaves it out.
"""


def _toll_on(graph: Graph, cells: Cells, edge: int) -> float:
    return graph.on_cycle(edge) * (_TOLL if cells.cell_of[edge] >= 0 else _TOLL / 100)


class Mixture:
    def __init__(self, graph: Graph, cells: Cells, slots: int, price: float) -> None:
        self.graph, self.edges, self.slots = graph, graph.edges, slots
        self.cells, self.cell_of = len(cells.exposure), array("q", cells.cell_of)
        self.exposure, self.observed = array("d", cells.exposure), array("d", cells.observed)
        self.faint = 1e-10 * (max(map(cells.mean_on, range(graph.edges))) or 1.0)
        # For a count without load, or a subpath without a walk: more than any drop can gain.
        self.forbidden = 1e7 + 10 * price + 100 * sum(cells.observed)
        self.toll = array("d", [_toll_on(graph, cells, edge) for edge in range(graph.edges)])
        self.load = reals(self.cells)
        # By slot: the weight of its walk, or 0, and how many edges that uses. A row for each slot:
        # the passes by edge, and the edges used.
        self.weight, self.length = reals(slots), zeros(slots)
        self.passes, self.used = (array("i", bytes(4 * slots * graph.edges)) for _ in range(2))
        # The state at `mark`: the weights, and the rows that have changed since.
        self.old_weight, self.is_saved = reals(slots), zeros(slots)
        self.old_passes = array("i", bytes(4 * slots * graph.edges))
        # By subpath: where its steps start, and a walk that holds it, or -1. Each step's edges.
        self.subpaths, self.first_step, self.holder = 0, zeros(1), zeros(0)
        self.steps = Elements()
        self.seen, self.stack, self.stamp = zeros(graph.nodes), zeros(graph.nodes), 0

    def add(self, weight: float, edges: list[int]) -> None:
        """Put a walk into a free slot, of which there must be one."""
        walk = self.free_slot()
        self.weight[walk] = max(weight, 10 * self.faint)
        for edge in range(self.edges):
            self.passes[walk * self.edges + edge] = 0
        for edge in edges:
            self.passes[walk * self.edges + edge] += 1
        self.relist(walk)

    def walks(self) -> list[tuple[float, list[int]]]:
        """The weight of each walk, and its passes by edge."""
        return [
            (self.weight[walk], list(self.passes[walk * self.edges : (walk + 1) * self.edges]))
            for walk in range(self.slots)
            if self.weight[walk]
        ]

    def free_slot(self) -> int:
        for walk in range(self.slots):
            if not self.weight[walk]:
                return walk
        return -1

    def size(self) -> int:
        count = 0
        for walk in range(self.slots):
            count += self.weight[walk] > 0
        return count

    def relist(self, walk: int) -> None:
        row, length = walk * self.edges, 0
        for edge in range(self.edges):
            self.used[row + length] = edge
            length += self.passes[row + edge] > 0
        self.length[walk] = length

    def copy(self, walk: int, slot: int) -> None:
        self.save(slot)
        for edge in range(self.edges):
            self.passes[slot * self.edges + edge] = self.passes[walk * self.edges + edge]
        self.relist(slot)

    def add_up(self) -> None:
        """Fill `load`."""
        for cell in range(self.cells):
            self.load[cell] = 0
        for walk in range(self.slots):
            if self.weight[walk]:
                self.scatter(walk, self.weight[walk], self.load)

    def scatter(self, walk: int, amount: float, by_cell: "array[float]") -> None:
        row = walk * self.edges
        for at in range(row, row + self.length[walk]):
            edge = self.used[at]
            if (cell := self.cell_of[edge]) >= 0:
                by_cell[cell] += amount * self.passes[row + edge]

    def gather(self, walk: int, by_cell: "array[float]", power: int) -> float:
        """The sum of `by_cell` along the walk, by its passes to the power of 1 or 2."""
        row, total = walk * self.edges, 0.0
        for at in range(row, row + self.length[walk]):
            edge = self.used[at]
            if (cell := self.cell_of[edge]) >= 0:
                passes = self.passes[row + edge]
                total += by_cell[cell] * passes * (passes if power == 2 else 1)
        return total

    def cost(self, cell: int, load: float) -> float:
        """The deviance of a cell under this load."""
        observed, expected = self.observed[cell], self.exposure[cell] * load
        if not observed:
            return 2 * expected
        if load < self.faint:
            return self.forbidden + 60 * observed
        return 2 * (expected - observed - observed * math.log(expected / observed))

    def rise(self, cell: int, change: float) -> float:
        """What this change of its load adds to the deviance of a cell."""
        load = self.load[cell]
        if load < self.faint or load + change < self.faint:
            return self.cost(cell, load + change) - self.cost(cell, load)
        return 2 * (
            self.exposure[cell] * change - self.observed[cell] * math.log(1 + change / load)
        )

    def deviance(self) -> float:
        total = 0.0
        for cell in range(self.cells):
            total += self.cost(cell, self.load[cell])
        return total

    def tolls(self) -> float:
        total = 0.0
        for walk in range(0 if self.graph.acyclic else self.slots):
            for at in range(self.length[walk] if self.weight[walk] else 0):
                edge = self.used[walk * self.edges + at]
                passes = self.passes[walk * self.edges + edge]
                total += self.toll[edge] * (1 + math.log(2 * passes - 1) if passes > 1 else 1)
        return total

    def is_connected(self, walk: int) -> bool:
        graph, row = self.graph, walk * self.edges
        if graph.acyclic or not self.length[walk]:
            return self.length[walk] > 0
        self.stamp += 1
        top, reached = 0, 0
        self.stack[0] = graph.tail[self.used[row]]
        self.seen[self.stack[0]] = self.stamp
        while top >= 0:
            node, top = self.stack[top], top - 1
            for edge in range(graph.out_at[node], graph.out_at[node + 1]):
                if self.passes[row + edge]:
                    reached, head = reached + 1, graph.head[edge]
                    if self.seen[head] != self.stamp:
                        top += 1
                        self.seen[head], self.stack[top] = self.stamp, head
        return reached == self.length[walk]

    def require_subpaths(self) -> None:
        """From now on, the subpaths of the graph count."""
        constraints = self.graph.constraints
        self.steps.load([(0, sorted(step)) for each in constraints for step in each])
        self.subpaths, self.holder = len(constraints), zeros(len(constraints))
        self.first_step = zeros(self.subpaths + 1)
        for subpath in range(self.subpaths):
            self.first_step[subpath + 1] = self.first_step[subpath] + len(constraints[subpath])

    def steps_lacking(self, walk: int, subpath: int) -> int:
        lacking = 0
        for step in range(self.first_step[subpath], self.first_step[subpath + 1]):
            passes = 0
            for at in range(self.steps.start[step], self.steps.start[step + 1]):
                passes |= self.passes[walk * self.edges + self.steps.edge[at]]
            lacking += not passes
        return lacking

    def unheld(self) -> int:
        """How many subpaths no walk holds. Brings `holder` up to date."""
        count = 0
        for subpath in range(self.subpaths):
            walk = self.holder[subpath]
            if walk < 0 or not self.weight[walk] or self.steps_lacking(walk, subpath):
                walk = self.slots - 1
                while walk >= 0 and (not self.weight[walk] or self.steps_lacking(walk, subpath)):
                    walk -= 1
                self.holder[subpath] = walk
                count += walk < 0
        return count

    def mark(self) -> None:
        for walk in range(self.slots):
            self.old_weight[walk], self.is_saved[walk] = self.weight[walk], False

    def save(self, walk: int) -> None:
        """Call this before the passes of a walk change."""
        if not self.is_saved[walk]:
            self.is_saved[walk] = True
            for at in range(walk * self.edges, (walk + 1) * self.edges):
                self.old_passes[at] = self.passes[at]

    def undo(self) -> None:
        for walk in range(self.slots):
            self.weight[walk] = self.old_weight[walk]
            if self.is_saved[walk]:
                for at in range(walk * self.edges, (walk + 1) * self.edges):
                    self.passes[at] = self.old_passes[at]
                self.relist(walk)
        self.add_up()
