"""networkx graphs and edge lists as networks."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import inf
from typing import TYPE_CHECKING, Any

from flowray._network.cost import CostBuilder, CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork
from flowray._network.numbers import Number, clipped, exact

if TYPE_CHECKING:
    import networkx as nx

FLOW_NAMES = ("flow", "volume", "weight", "count", "value", "abundance", "coverage", "amount")
LOW_NAMES = ("low", "lower", "lowerbound", "min", "minflow", "lb")
HIGH_NAMES = ("high", "upper", "upperbound", "max", "maxflow", "ub")


def flow_from_edges(
    edges: Iterable[Sequence[Any]],
    subpaths: Iterable[Sequence[Hashable]] = (),
    name: str = "",
    node_counts: Mapping[Hashable, Any] | None = None,
    needs_counts: bool = True,
) -> FlowNetwork:
    """Edges are `(tail, head, flow)` or `(tail, head, low, high)`. A flow of None is no count.

    With `node_counts`, or without `needs_counts`, an edge may also be `(tail, head)`.
    """
    builder, lengths = FlowBuilder(), (3, 4) if needs_counts and not node_counts else (2, 3, 4)
    for edge in edges:
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in lengths:
            raise InputError(
                f"{clipped(edge)} is not (tail, head, flow) or (tail, head, low, high)"
            )
        tail, head, *values = edge
        owner = f"edge {tail} -> {head}"
        if all(value is None for value in values):
            builder.add_uncounted(tail, head)
        else:
            builder.add_edge(tail, head, _number(values[0], owner), _number(values[-1], owner))
    for node, count in (node_counts or {}).items():
        if count is not None:
            builder.add_node(node, _number(count, f"node {node}"))
    for subpath in subpaths:
        builder.add_subpath(list(subpath))
    return builder.build(name)


def edges_in(network: FlowNetwork) -> list[tuple[Any, ...]]:
    """The edges as `flow_from_edges` takes them."""
    labels, ends = network.labels, enumerate(zip(network.tails, network.heads))
    return [
        (labels[tail], labels[head], None)
        if edge in network.uncounted
        else (labels[tail], labels[head], network.low[edge], network.high[edge])
        for edge, (tail, head) in ends
    ]


def edges_of(
    graph: "nx.Graph[Any]", flow: str | None, needs_counts: bool = True
) -> list[tuple[Any, ...]]:
    """The edges of `graph` in its own order, with the attribute `flow` or one of a usual name."""
    _require_directed(graph)
    names = {
        key.lower(): key
        for *_, data in graph.edges(data=True)
        for key in data
        if isinstance(key, str)
    }
    flow = flow or _first(names, FLOW_NAMES[:1])
    low, high = _first(names, LOW_NAMES), _first(names, HIGH_NAMES)
    if flow is None and not (low and high):
        flow = _first(names, FLOW_NAMES)
    edges = []
    for tail, head, data in graph.edges(data=True):
        keys = [low, high] if low and high and flow not in data else [flow or "flow"]
        missing = [key for key in keys if key not in data]
        if missing and (needs_counts or missing != keys):
            raise InputError(f"edge {tail} -> {head} has no attribute {missing[0]!r}")
        edges.append((tail, head, *(data.get(key) for key in keys)))
    return edges


def node_counts_of(graph: "nx.Graph[Any]", attribute: str) -> dict[Hashable, Any]:
    """The counts of the nodes that have one."""
    counts = {node: data[attribute] for node, data in graph.nodes(data=True) if attribute in data}
    if not counts:
        raise InputError(f"no node has the attribute {attribute!r}")
    return counts


def costs_from_networkx(
    graph: "nx.Graph[Any]",
    demand: str = "demand",
    capacity: str = "capacity",
    weight: str = "weight",
    lower: str = "lower",
) -> CostNetwork:
    """As in networkx, a missing capacity is unlimited, and any other missing value is 0."""
    _require_directed(graph)
    builder = CostBuilder()
    for node, data in graph.nodes(data=True):
        builder.add_supply(node, -_number(data.get(demand, 0), f"node {node}"))
    for tail, head, data in graph.edges(data=True):
        owner, high = f"arc {tail} -> {head}", data.get(capacity)
        builder.add_arc(
            tail,
            head,
            _number(data.get(lower, 0), owner),
            None if high is None or high == inf else _number(high, owner),
            _number(data.get(weight, 0), owner),
        )
    return builder.build(str(graph.name))


def _first(names: Mapping[str, str], wanted: Sequence[str]) -> str | None:
    return next((names[name] for name in wanted if name in names), None)


def _number(value: object, owner: str) -> Number:
    try:
        return exact(value)
    except InputError as error:
        raise InputError(f"{owner}: {error}") from None


def _require_directed(graph: "nx.Graph[Any]") -> None:
    if not graph.is_directed():
        raise InputError("the graph is undirected, but a flow needs directed edges")
