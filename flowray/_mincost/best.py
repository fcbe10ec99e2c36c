"""The K cheapest flows, by binary partition (Hamacher; Könen, Schmidt and Spisla).

Each region of the partition knows its best flow. Its second best differs from that by a cheapest
proper cycle, which is free or leaves the forest of free arcs by a one-way move. Listing that flow
splits the region at the move. A region stores only how it differs from the first flow.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from flowray._mincost.changeable import changeable_arcs, moves_on
from flowray._mincost.optimum import Optimum


@dataclass(slots=True)
class Region:
    cost: int
    room: dict[int, int] = field(default_factory=dict)
    flow: dict[int, int] = field(default_factory=dict)
    potential: dict[int, int] = field(default_factory=dict)


@dataclass(slots=True)
class Step:
    """From a region's best flow to its second best."""

    cost: int
    cycle: list[int]
    potential: dict[int, int]
    """The change that keeps every reduced cost from falling below 0."""


class BestFlows:
    def __init__(self, optimum: Optimum) -> None:
        self.optimum = optimum
        self.arcs = changeable_arcs(optimum, at_no_cost=False)
        self.moves = moves_on(optimum, self.arcs)
        self.first_room, self.start = list(self.moves.room), list(self.moves.start)
        self.costs = [sign * optimum.reduced[arc] for arc in self.arcs for sign in (1, -1)]

    def __iter__(self) -> Iterator[tuple[int, tuple[int, ...]]]:
        yield self.optimum.cost, tuple(self.optimum.flow)
        candidates: list[tuple[int, int, Region, Step]] = []
        regions, tiebreak = [Region(self.optimum.cost)], count()
        while True:
            for region in regions:
                if step := self._second_best(region):
                    heappush(candidates, (region.cost + step.cost, next(tiebreak), region, step))
            if not candidates:
                return
            _, _, region, step = heappop(candidates)
            regions = self._split(region, step)
            flow = list(self.optimum.flow)
            for arc, change in regions[1].flow.items():
                flow[arc] += change
            yield regions[1].cost, tuple(flow)

    def _split(self, near: Region, step: Step) -> list[Region]:
        far = Region(near.cost + step.cost, dict(near.room), dict(near.flow), dict(near.potential))
        for move in step.cycle:
            for side, change in ((move, -1), (move ^ 1, 1)):
                far.room[side] = far.room.get(side, self.first_room[side]) + change
            arc = self.arcs[move >> 1]
            far.flow[arc] = far.flow.get(arc, 0) + (-1 if move & 1 else 1)
        for node, change in step.potential.items():
            far.potential[node] = far.potential.get(node, 0) + change
        near.room[step.cycle[0]] = far.room[step.cycle[0] ^ 1] = 0
        return [near, far]

    def _second_best(self, region: Region) -> Step | None:
        room = self.moves.room
        for move, amount in region.room.items():
            room[move] = amount
        is_free = self.moves.plant_forest()
        step = Step(0, self.moves.found(), {}) if is_free else self.cheapest_cycle(region)
        for move in region.room:
            room[move] = self.first_room[move]
        return step

    def one_way_moves(self, region: Region) -> list[tuple[int, int]]:
        """Each with its reduced cost in `region`, which is never negative."""
        room, start, costs = list(self.moves.room), self.start, self.costs
        potential = [region.potential.get(node, 0) for node in range(self.moves.nodes)]
        return [
            (costs[move] + potential[start[move]] - potential[start[move ^ 1]], move)
            for move in range(len(room))
            if room[move] and not room[move ^ 1]
        ]

    def cheapest_cycle(self, region: Region) -> Step | None:
        """One search for each move, over trees instead of nodes, pruned by the best so far."""
        tree, start = list(self.moves.tree), self.start
        one_way = sorted(self.one_way_moves(region))
        jumps: dict[int, list[tuple[int, int, int]]] = {}
        for cost, move in one_way:
            jumps.setdefault(tree[start[move]], []).append((cost, move, tree[start[move ^ 1]]))
        least, best = sum(cost for cost, _ in one_way) + 1, None
        for cost, move in one_way:
            if cost >= least:
                break
            origin, goal = tree[start[move ^ 1]], tree[start[move]]
            if found := _shortest(jumps, origin, goal, least - cost):
                least, best = cost + found[0][goal], (move, origin, goal, *found)
        if best is None:
            return None
        move, origin, goal, distance, arrival = best
        back, at = [], goal
        while at != origin:
            back.append(arrival[at])
            at = tree[start[arrival[at]]]
        nearer = {t: d - distance[goal] for t, d in distance.items() if d < distance[goal]}
        potential = {node: nearer[t] for node, t in enumerate(tree) if t in nearer}
        return Step(least, self.moves.closed([move, *reversed(back)]), potential)


def _shortest(
    jumps: dict[int, list[tuple[int, int, int]]], origin: int, goal: int, below: int
) -> tuple[dict[int, int], dict[int, int]] | None:
    """Dijkstra's distances and arrivals, if `goal` is nearer than `below`."""
    distance, queue = {origin: 0}, [(0, origin)]
    arrival: dict[int, int] = {}
    while queue:
        reached, tree = heappop(queue)
        if tree == goal:
            return distance, arrival
        if reached > distance[tree]:
            continue
        for cost, move, target in jumps.get(tree, ()):
            if reached + cost >= below:
                break
            if reached + cost < distance.get(target, below):
                distance[target], arrival[target] = reached + cost, move
                heappush(queue, (reached + cost, target))
    return None
