"""`flowray.optimal_flows` and `flowray.best_flows`."""

import warnings
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from flowray._mincost.best import BestFlows
from flowray._mincost.counting import is_endless
from flowray._mincost.listing import ENDLESS, each_optimal
from flowray._mincost.optimum import Optimum, first_optimum
from flowray._network.attributes import from_networkx
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError, SettingError
from flowray._network.roles import Names, cost_network

if TYPE_CHECKING:
    import networkx as nx


@dataclass(slots=True)
class CostFlow:
    """One integer flow of a cost network. `flowray.decompose` takes it as it is."""

    cost: int | Fraction
    flow: tuple[int, ...]
    """The value on each arc, in the order of the graph's edges."""
    _network: CostNetwork = field(repr=False, compare=False)

    def edges(self) -> list[tuple[Hashable, Hashable, int]]:
        """`(tail, head, flow)` for every arc."""
        labels, arcs = self._network.labels, zip(self._network.tails, self._network.heads)
        return [(labels[tail], labels[head], value) for (tail, head), value in zip(arcs, self.flow)]


def optimal_flows(
    graph: "nx.DiGraph[Any] | CostNetwork",
    *,
    demand: str | None = None,
    capacity: str | None = None,
    weight: str | None = None,
    lower: str | None = None,
) -> Iterator[CostFlow]:
    """Every integer flow of minimum cost, each once, in O(m + n) time apiece.

    There are no flows if none is feasible. A malformed graph, or a cost without minimum, raises
    InputError. An endless list comes with a warning.

    `graph` is a directed networkx graph, or a cost network from `flowray.read`. The keywords name
    attributes, as in `networkx.min_cost_flow`. By default they have these names, or other usual
    ones such as `cost` and `supply`:
        demand: what a node takes out. A negative demand is a supply.
        capacity: the most that an edge carries. A missing one is unlimited.
        weight: the cost of one unit on an edge.
        lower: the least that an edge carries.

    >>> import networkx as nx
    >>> graph = nx.MultiDiGraph([("a", "b"), ("a", "b")])
    >>> nx.set_edge_attributes(graph, 1, "cost")
    >>> graph.nodes["a"]["demand"], graph.nodes["b"]["demand"] = -2, 2
    >>> sorted(each.flow for each in optimal_flows(graph))
    [(0, 2), (1, 1), (2, 0)]

    Reference: Könen, Schmidt and Spisla, "Finding all minimum cost flows and a faster algorithm
    for the K best flow problem".
    """
    optimum = _optimum(graph, Names(demand=demand, high=capacity, cost=weight, low=lower))
    if optimum is None:
        return iter(())
    if is_endless(optimum):
        warnings.warn(ENDLESS, stacklevel=2)
    return _wrapped(optimum, each_optimal(optimum))


def best_flows(
    graph: "nx.DiGraph[Any] | CostNetwork",
    k: int | None = None,
    *,
    demand: str | None = None,
    capacity: str | None = None,
    weight: str | None = None,
    lower: str | None = None,
) -> Iterator[CostFlow]:
    """The `k` cheapest integer flows, or all of them, cheapest first.

    `graph`, `demand`, `capacity`, `weight` and `lower` are as for `optimal_flows`.
    """
    if k is not None and k < 0:
        raise SettingError(f"k must not be negative, got {k}")
    optimum = _optimum(graph, Names(demand=demand, high=capacity, cost=weight, low=lower))
    return iter(()) if optimum is None else _wrapped(optimum, islice(BestFlows(optimum), k))


def _optimum(graph: "nx.DiGraph[Any] | CostNetwork", names: Names) -> Optimum | None:
    if isinstance(graph, CostNetwork):
        return first_optimum(graph)
    if not hasattr(graph, "is_directed"):
        raise InputError(f"expected a networkx graph or a cost network, got {type(graph).__name__}")
    return first_optimum(costs_from_networkx(graph, names))


def costs_from_networkx(graph: "nx.DiGraph[Any]", names: Names | None = None) -> CostNetwork:
    attributed, notices = from_networkx(graph), list[str]()
    network = cost_network(attributed, names or Names(), notices.append, is_networkx=True)
    for notice in notices:
        warnings.warn(notice, stacklevel=4)
    return network


def _wrapped(optimum: Optimum, flows: Iterable[tuple[int, tuple[int, ...]]]) -> Iterator[CostFlow]:
    return (CostFlow(cost * optimum.unit, flow, optimum.network) for cost, flow in flows)
