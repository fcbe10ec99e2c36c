"""Bounds on the number of flows, without listing any (section 6 of Könen, Schmidt and Spisla).

Take a spanning forest of the arcs that can change. The values of the other arcs fix a flow, so the
product of their ranges is an upper bound. Each of them closes a cycle with the forest, and each
amount that fits around one such cycle gives a flow of its own, which is the lower bound.
"""

from array import array
from collections import Counter
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, Decimal, localcontext
from math import prod

from flowray._mincost.changeable import changeable_arcs, moves_on
from flowray._mincost.optimum import Optimum, finite_capacities, has_unlimited_cycle
from flowray._network.components import DisjointSets


@dataclass(frozen=True)
class Count:
    at_least: int
    at_most: Decimal | None
    """None if there are endlessly many. It can have more digits than an int prints quickly."""


def count_flows(optimum: Optimum, at_no_cost: bool) -> Count:
    """Bounds on the number of optimal flows, or of feasible ones. Exact if there is only one."""
    network, arcs = optimum.network, changeable_arcs(optimum, at_no_cost)
    at_least = max(1 + bool(arcs), _around_cycles(optimum, arcs))
    if has_unlimited_cycle(network, arcs):
        return Count(at_least, None)
    ranges = [high - low + 1 for low, high in zip(network.low, finite_capacities(network))]
    forest = DisjointSets(len(network.labels))
    widest_first = sorted(arcs, key=ranges.__getitem__, reverse=True)
    outside = [a for a in widest_first if not forest.join(network.tails[a], network.heads[a])]
    return Count(at_least, _product([ranges[arc] for arc in outside]))


def _product(factors: list[int]) -> Decimal:
    """The exact product. It is taken in pairs, as one by one takes quadratic time."""
    with localcontext(prec=MAX_PREC, Emax=MAX_EMAX):
        terms = [Decimal(factor) ** times for factor, times in Counter(factors).items()]
        while len(terms) > 1:
            terms = [
                prod(terms[at + 1 : at + 2], start=terms[at]) for at in range(0, len(terms), 2)
            ]
    return terms[0] if terms else Decimal(1)


def is_endless(optimum: Optimum) -> bool:
    costless = [arc for arc, reduced in enumerate(optimum.reduced) if not reduced]
    return has_unlimited_cycle(optimum.network, costless)


def _around_cycles(optimum: Optimum, arcs: list[int]) -> int:
    moves = moves_on(optimum, arcs)
    room, start = array("q", bytes(moves.room)), memoryview(moves.start).tolist()
    slack = list(map(min, room[::2], room[1::2]))
    forest, in_forest, outside = DisjointSets(moves.nodes), array("q", [0]) * len(room), []
    for at in sorted(range(len(arcs)), key=slack.__getitem__, reverse=True):
        if forest.join(start[2 * at], start[2 * at + 1]):
            in_forest[2 * at] = in_forest[2 * at + 1] = 1
        else:
            outside.append(2 * at)
    moves.room = in_forest
    moves.plant_forest()
    return 1 + moves.fits_around(outside, room)
