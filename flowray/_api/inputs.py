"""What a Python program passes as a graph, as a network."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from flowray._api.costs import CostFlow
from flowray._network.attributes import AttributedGraph, from_networkx
from flowray._network.conversion import edges_in, flow_from_edges
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError, SettingError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import clipped
from flowray._network.roles import Names, flow_network, is_cost_network

_NO_FLOW_YET = "a cost network has no flow yet; decompose one of its optimal_flows"


def network_of(
    graph: Any,
    flow: str | None,
    subpaths: Iterable[Sequence[Hashable]],
    node_counts: str | Mapping[Any, Any] | None,
    needs_counts: bool,
) -> FlowNetwork:
    if hasattr(graph, "is_directed"):
        network = _attributed(from_networkx(graph), flow, node_counts, needs_counts)
    elif isinstance(graph, Mapping) and _has_attributes(graph):
        network = _attributed(_from_dicts(graph), flow, node_counts, needs_counts)
    elif isinstance(node_counts, str):
        raise SettingError("node_counts names an attribute, which only networkx graphs have")
    elif isinstance(graph, FlowNetwork):
        network = _with_counts(graph, node_counts) if node_counts else graph
    else:
        network = flow_from_edges(_edges(graph), (), "", node_counts, needs_counts)
    return _with_subpaths(network, list(subpaths))


def _attributed(
    graph: AttributedGraph,
    flow: str | None,
    node_counts: str | Mapping[Any, Any] | None,
    needs_counts: bool,
) -> FlowNetwork:
    count, counts = (node_counts, None) if isinstance(node_counts, str) else (None, node_counts)
    names, notices = Names(flow=flow, count=count), list[str]()
    if needs_counts and not counts and is_cost_network(graph, names):
        raise InputError(
            f"the nodes have supplies or demands, and {_NO_FLOW_YET}, or name the edges' flow "
            "with flow="
        )
    network = flow_network(graph, names, notices.append, counts, needs_counts)
    for notice in notices if flow is None else ():
        warnings.warn(f"{notice}; flow= names the attribute", stacklevel=4)
    return network


def _has_attributes(graph: Mapping[Any, Any]) -> bool:
    rows = (row for row in graph.values() if isinstance(row, Mapping))
    return any(isinstance(value, Mapping) for row in rows for value in row.values())


def _from_dicts(given: Mapping[Any, Any]) -> AttributedGraph:
    """`{tail: {head: attributes}}`, or with a multigraph's keys before the attributes."""
    graph = AttributedGraph()
    for tail, head, data in _edges(given):
        if not isinstance(data, Mapping):
            raise InputError(f"edge {tail} -> {head} has {clipped(data)} in place of attributes")
        is_keyed = data and all(isinstance(each, Mapping) for each in data.values())
        for each in data.values() if is_keyed else [data]:
            graph.add_edge(tail, head, each)
    return graph


def _edges(graph: Any) -> Iterable[Sequence[Any]]:
    if isinstance(graph, CostFlow):
        return graph.edges()
    if isinstance(graph, CostNetwork):
        raise InputError(_NO_FLOW_YET)
    if isinstance(graph, Mapping):
        if all(isinstance(row, Mapping) for row in graph.values()):
            return [(tail, *item) for tail, row in graph.items() for item in row.items()]
        if all(isinstance(key, tuple) and len(key) == 2 for key in graph):
            return [(*pair, value) for pair, value in graph.items()]
    elif isinstance(graph, tuple) and len(graph) == 2 and isinstance(graph[1], Mapping):
        raise InputError("this is a pair of a value and a flow; pass the flow, its second part")
    if hasattr(graph, "columns") or hasattr(graph, "tocoo"):
        raise InputError(
            f"a {type(graph).__name__} is not read; pass its rows as (tail, head, flow), "
            "or a networkx graph"
        )
    shape: Sequence[int] = getattr(graph, "shape", ())
    if len(shape) == 2 and shape[0] == shape[1] and graph.dtype.kind in "biuf":
        raise InputError(
            f"a {shape[0]} x {shape[0]} array may be an adjacency matrix or a list of edges; pass "
            "networkx.from_numpy_array(array, create_using=networkx.DiGraph) for the first, "
            "or array.tolist() for the second"
        )
    if isinstance(graph, str) or not isinstance(graph, Iterable):
        raise InputError(
            f"expected a graph or edges, got {type(graph).__name__}; files need read()"
        )
    return graph


def _with_counts(network: FlowNetwork, counts: Mapping[Any, Any]) -> FlowNetwork:
    if network.coverage:
        raise SettingError("node_counts cannot replace the coverage of an assembly graph")
    label = network.labels.__getitem__
    subpaths = [list(map(label, nodes)) for nodes in network.subpaths]
    own = {label(node): count for node, count in network.node_counts.items()}
    return flow_from_edges(edges_in(network), subpaths, network.name, {**own, **counts})


def _with_subpaths(network: FlowNetwork, subpaths: list[Sequence[Hashable]]) -> FlowNetwork:
    if not subpaths:
        return network
    places = {label: node for node, label in enumerate(network.labels)}
    counts = {network.labels[node]: count for node, count in network.node_counts.items()}
    listed = [_nodes_of(list(subpath), places) for subpath in subpaths]
    checked = flow_from_edges(edges_in(network), listed, "", counts)
    added = [[places[checked.labels[node]] for node in nodes] for nodes in checked.subpaths]
    return replace(network, subpaths=network.subpaths + added)


def _nodes_of(subpath: list[Any], labels: Mapping[Hashable, int]) -> list[Any]:
    """A subpath may list its edges. Pairs that are labels themselves, as in a grid, are nodes."""
    are_pairs = all(isinstance(each, tuple | list) and len(each) == 2 for each in subpath)
    if not are_pairs or all(isinstance(each, tuple) and each in labels for each in subpath):
        return subpath
    for (tail, head), (next_tail, next_head) in pairwise(subpath):
        if head != next_tail:
            raise InputError(
                f"a subpath has a gap between the edges {tail} -> {head} "
                f"and {next_tail} -> {next_head}"
            )
    return [subpath[0][0], *(head for _, head in subpath)]
