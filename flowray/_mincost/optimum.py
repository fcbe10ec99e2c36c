"""The first minimum-cost flow, and the potentials that prove it optimal."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from flowray._network.cheapest import cheapest_flow
from flowray._network.components import strong_components
from flowray._network.cost import CostNetwork
from flowray._network.numbers import Number, decimal_places, simplest


@dataclass
class Optimum:
    network: CostNetwork
    flow: list[int]
    cost: int
    """Counted in `unit`, like `reduced`."""
    unit: Number
    reduced: list[int]
    """Each arc's cost less the difference in potential. Where positive, the arc is at its lower
    bound in every optimal flow; where negative, at its capacity."""


def first_optimum(network: CostNetwork) -> Optimum | None:
    """None if no flow is feasible. Raises InputError if there is no least cost."""
    places = decimal_places(network.costs)
    scale = lcm(*(cost.denominator for cost in network.costs)) if places is None else 10**places
    costs = [int(cost * scale) for cost in network.costs]
    found = cheapest_flow(
        network.supplies, network.tails, network.heads, network.low, network.high, costs
    )
    if found is None:
        return None
    return Optimum(network, found.flow, found.cost, simplest(Fraction(1, scale)), found.reduced)


def finite_capacities(network: CostNetwork) -> list[int]:
    """Capacities that cut off no flow, but for flow around a cycle of arcs without capacity."""
    bounds = [*network.supplies, *network.low, *network.low, *filter(None, network.high)]
    ample = sum(map(abs, bounds)) + 1
    return [ample if high is None else high for high in network.high]


def has_unlimited_cycle(network: CostNetwork, arcs: list[int]) -> bool:
    unlimited = [arc for arc in arcs if network.high[arc] is None]
    tails, heads = ([ends[arc] for arc in unlimited] for ends in (network.tails, network.heads))
    component = strong_components(len(network.labels), tails, heads)
    return any(component[tail] == component[head] for tail, head in zip(tails, heads))
