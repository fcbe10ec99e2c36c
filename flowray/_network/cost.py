"""A minimum-cost flow problem, and the one way to build it."""

from collections.abc import Hashable
from dataclasses import dataclass

from flowray._network.errors import InputError
from flowray._network.numbers import Number, spelled


@dataclass(slots=True)
class CostNetwork:
    """Supplies on the nodes, and bounds and costs on the arcs.

    Arc `a` leads from `labels[tails[a]]` to `labels[heads[a]]`, carries from `low[a]` up to
    `high[a]` (None for no limit), and costs `costs[a]` a unit. A demand is a negative supply.
    """

    name: str
    labels: list[Hashable]
    supplies: list[int]
    tails: list[int]
    heads: list[int]
    low: list[int]
    high: list[int | None]
    costs: list[Number]


class CostBuilder:
    def __init__(self) -> None:
        self._ids: dict[Hashable, int] = {}
        self.network = CostNetwork("", [], [], [], [], [], [], [])

    def add_supply(self, label: Hashable, supply: Number) -> None:
        self.network.supplies[self._node(label)] += _whole(supply, f"the supply of node {label}")

    def add_arc(
        self, tail: Hashable, head: Hashable, low: Number, high: Number | None, cost: Number
    ) -> None:
        arc, network = f"arc {tail} -> {head}", self.network
        if high is not None and low > high:
            raise InputError(f"{arc} has low {spelled(low)} above high {spelled(high)}")
        network.low.append(_whole(low, f"the lower bound of {arc}"))
        network.high.append(None if high is None else _whole(high, f"the capacity of {arc}"))
        network.tails.append(self._node(tail))
        network.heads.append(self._node(head))
        network.costs.append(cost)

    def add_whole_arcs(
        self, tails: list[int], heads: list[int], low: list[int], high: list[int], costs: list[int]
    ) -> None:
        """Add arcs with valid bounds. A node's label is its number, as text."""
        ends, network = tails + heads, self.network
        ends[::2], ends[1::2] = tails, heads
        ids = {node: self._node(str(node)) for node in dict.fromkeys(ends)}
        network.tails += map(ids.__getitem__, tails)
        network.heads += map(ids.__getitem__, heads)
        network.low += low
        network.high += high
        network.costs += costs

    def build(self, name: str) -> CostNetwork:
        if total := sum(self.network.supplies):
            raise InputError(f"the supplies sum to {total}, not to 0")
        self.network.name = name
        return self.network

    def _node(self, label: Hashable) -> int:
        if label not in self._ids:
            self._ids[label] = len(self._ids)
            self.network.labels.append(label)
            self.network.supplies.append(0)
        return self._ids[label]


def _whole(value: Number, what: str) -> int:
    if value.denominator != 1:
        raise InputError(f"{what} is {spelled(value)}, not a whole number")
    return value.numerator
