"""Edge lists as networks."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from flowray._network.attributes import Spellings
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork
from flowray._network.numbers import Number, clipped, exact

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
    spelled = Spellings()
    for edge in edges:
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in lengths:
            raise InputError(
                f"{clipped(edge)} is not (tail, head, flow) or (tail, head, low, high)"
            )
        tail, head, *values = edge
        tail, head = spelled(tail), spelled(head)
        owner = f"edge {tail} -> {head}"
        if all(value is None for value in values):
            builder.add_uncounted(tail, head)
        else:
            builder.add_edge(tail, head, number_of(values[0], owner), number_of(values[-1], owner))
    for node, count in (node_counts or {}).items():
        if count is not None:
            builder.add_node(spelled(node), number_of(count, f"node {node}"))
    for subpath in subpaths:
        builder.add_subpath(list(map(spelled, subpath)))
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


def number_of(value: object, owner: str) -> Number:
    try:
        return exact(value)
    except InputError as error:
        raise InputError(f"{owner}: {error}") from None
