"""A graph with attributes as a flow, or as a cost network.

An attribute that looks like a flow, a cost, a bound or a supply is used, or named in a notice.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

from flowray._network.attributes import (
    AttributedGraph,
    Attributes,
    Data,
    Notify,
    Spellings,
    listed,
)
from flowray._network.conversion import (
    FLOW_NAMES,
    HIGH_NAMES,
    LOW_NAMES,
    flow_from_edges,
    number_of,
)
from flowray._network.cost import CostBuilder, CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import Number

_COSTS = ("cost", "costs", "unitcost", "costperunit", "arccost", "edgecost", "price")
_CAPACITIES = ("capacity", "cap", "capacities", "maxcapacity", "uppercapacity", *HIGH_NAMES)
_FLOORS = ("lower", *LOW_NAMES, "mincapacity", "lowercapacity", "demand")
_SUPPLIES = ("supply", "supplies", "netsupply")
_DEMANDS = ("demand", "demands", "netdemand")
_COUNTS = (*FLOW_NAMES, "cov", "depth", "reads", "readcount")
_NO_COSTS = ("volume", "count", "abundance", "coverage")
_TELLING_ON_EDGES = (*FLOW_NAMES, *_COSTS, *_CAPACITIES, *_FLOORS, *_SUPPLIES)
_TELLING_ON_NODES = (*_TELLING_ON_EDGES, *_COUNTS, *_DEMANDS, "balance", "excess", "b")


class NoFlowError(InputError):
    """No attribute could be the flow."""


class NoCostError(InputError):
    """No attribute of a cost network could be its costs."""


@dataclass(frozen=True)
class Names:
    """The attributes that the user has named."""

    flow: str | None = None
    low: str | None = None
    high: str | None = None
    count: str | None = None
    cost: str | None = None
    supply: str | None = None
    demand: str | None = None


def is_cost_network(graph: AttributedGraph, names: Names) -> bool:
    """Whether the attributes speak of supplies and costs rather than of a flow."""
    if names.cost or names.supply or names.demand:
        return True
    edges = graph.on_edges()
    if names.flow or names.count or edges.like(["flow"]):
        return False
    if graph.on_nodes().like(_SUPPLIES + _DEMANDS):
        return bool(edges.like([*_COSTS, "weight"]) or not edges.like(_NO_COSTS))
    return False


def could_be_cost_network(graph: AttributedGraph) -> bool:
    """Whether there are costs, or weights beside bounds or supplies."""
    edges = graph.on_edges()
    limits = edges.like(_CAPACITIES + _FLOORS) + graph.on_nodes().like(_SUPPLIES + _DEMANDS)
    return bool(edges.like(_COSTS) or (edges.like(["weight"]) and limits))


def flow_network(
    graph: AttributedGraph,
    names: Names,
    notify: Notify,
    node_counts: Mapping[Hashable, Any] | None = None,
    needs_counts: bool = True,
) -> FlowNetwork:
    edges, nodes = graph.on_edges(), graph.on_nodes()
    flow, bounds = _flow_keys(edges, names)
    is_bare = flow is None and not bounds and not node_counts
    count = nodes.take(names.count, _COUNTS if is_bare else ())
    if count is not None:
        node_counts = {node: data.get(count) for node, data in graph.nodes.items()}
    needs_counts &= not node_counts
    if edges.like(["label"]) and edges.is_numeric(label := edges.like(["label"])[0]):
        if needs_counts and is_bare:  # drawings show a flow as the edge's label
            flow = edges.take(label)
        elif flow == "weight":
            notify("the flows are the edges' 'weight', not their 'label'")
    graph.roles |= {"flow": flow, **dict(zip(["low", "high"], bounds)), "node count": count}
    used = [key for key in (flow, *bounds, count) if key is not None]
    if needs_counts and not used and graph.edges:
        tail, head, _ = graph.edges[0]
        raise NoFlowError(f"edge {tail} -> {head} has no attribute 'flow'{edges.listing()}")
    reading = f"read as a flow in {listed(used)}" if used else "read with no flow on the edges"
    edges.tell_unused(_TELLING_ON_EDGES, reading, notify)
    nodes.tell_unused(_TELLING_ON_NODES, reading, notify)

    def values(tail: Hashable, head: Hashable, data: Data) -> tuple[Any, ...]:
        keys = bounds if bounds and flow not in data else [flow]
        missing = [key for key in keys if key not in data]
        if missing and (needs_counts or missing != keys):
            raise InputError(f"edge {tail} -> {head} has no attribute {missing[0]!r}")
        return tail, head, *(data.get(key) for key in keys)

    rows = [values(*edge) for edge in graph.edges]
    if bounds and all(len(row) == 3 for row in rows):
        notify(f"read as a flow in {flow!r}, without the edges' {listed(bounds)}")
    return flow_from_edges(rows, (), graph.name, node_counts)


def _flow_keys(edges: Attributes, names: Names) -> tuple[Any, list[Any]]:
    """The key of exact flows, and those of intervals, which serve where an edge lacks the first."""
    flow = edges.take(names.flow, () if names.low or names.high else ["flow"])
    if not (names.low or names.high or (edges.like(LOW_NAMES) and edges.like(HIGH_NAMES))):
        return edges.take(None, FLOW_NAMES) if flow is None else flow, []
    bounds = [edges.take(names.low, LOW_NAMES), edges.take(names.high, HIGH_NAMES)]
    if None in bounds:
        raise InputError(f"an interval needs a lower and an upper end{edges.listing()}")
    return flow, bounds


def cost_network(
    graph: AttributedGraph, names: Names, notify: Notify, is_networkx: bool = False
) -> CostNetwork:
    """As in networkx, a missing capacity is unlimited, and any other missing value is 0.

    With `is_networkx`, more of its habits hold: `weight` comes before `cost`, a named attribute may
    be absent, and edges that have no number but their bounds all cost 0.
    """
    roles, graph = graph.roles, graph.relabelled(Spellings())
    edges, nodes, builder = graph.on_edges(), graph.on_nodes(), CostBuilder()
    edges.may_lack = nodes.may_lack = is_networkx
    cost = edges.take(names.cost, ["weight", *_COSTS] if is_networkx else [*_COSTS, "weight"])
    low, high = edges.take(names.low, _FLOORS), edges.take(names.high, _CAPACITIES)
    roles |= {"cost": cost, "lower bound": low, "capacity": high}
    if cost is None and graph.edges:
        if (edges.numeric() and not names.cost) or edges.like(_COSTS) or not is_networkx:
            raise NoCostError(f"no edge has a cost{edges.listing()}")
        notify("no edge has a cost, so every flow costs 0")
    if low and not names.low and str(low).casefold() == "demand":
        notify(f"the edges' {low!r} is taken as their lower bound")
    for node, supply in _supplies(graph, nodes, names, roles).items():
        builder.add_supply(node, supply)
    reading = "read as a cost network" + f" with the costs in {cost!r}" * (cost is not None)
    edges.tell_unused(_TELLING_ON_EDGES, reading, notify)
    nodes.tell_unused(_TELLING_ON_NODES, reading, notify)
    for tail, head, data in graph.edges:
        owner, limit = f"arc {tail} -> {head}", data.get(high)
        is_unlimited = limit in (None, inf) or str(limit).casefold() in ("inf", "infinity")
        builder.add_arc(
            tail,
            head,
            number_of(data.get(low, 0), owner),
            None if is_unlimited else number_of(limit, owner),
            number_of(data.get(cost, 0), owner),
        )
    return builder.build(graph.name)


def _supplies(
    graph: AttributedGraph, nodes: Attributes, names: Names, roles: dict[str, Any]
) -> dict[Hashable, Number]:
    def column(key: Any) -> list[Number]:
        return [number_of(data.get(key, 0), f"node {node}") for node, data in graph.nodes.items()]

    # A named supply may stand beside a usual demand only if that is needed to balance it.
    roles["supply"] = nodes.take(names.supply, () if names.demand else _SUPPLIES)
    given = column(roles["supply"])
    is_whole = names.supply and not sum(given)
    roles["demand"] = nodes.take(names.demand, () if is_whole else _DEMANDS)
    taken = column(roles["demand"])
    if all(supply == -demand for supply, demand in zip(given, taken)):  # one fact, said twice
        return dict(zip(graph.nodes, given))
    return {node: supply - demand for node, supply, demand in zip(graph.nodes, given, taken)}
