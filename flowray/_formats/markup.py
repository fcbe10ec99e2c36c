"""The formats whose nodes and edges have attributes: GraphML, GML, DOT and node-link JSON."""

import json
import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any

from flowray._formats import dot, gml, graphml, node_link
from flowray._formats.gtf import coordinates_in
from flowray._formats.record import Fact, ReadOptions, Record
from flowray._network.attributes import AttributedGraph, Notify, Spellings
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import clipped
from flowray._network.roles import (
    Names,
    NoCostError,
    NoFlowError,
    cost_network,
    could_be_cost_network,
    flow_network,
    is_cost_network,
)

READERS: dict[str, Callable[[str, Notify], AttributedGraph]] = {
    "graphml": lambda text, _: graphml.read(text),
    "gml": gml.read,
    "dot": dot.read,
    "json": node_link.read,
}
SIGNS = {
    "dot": re.compile(
        r"\A(?>\s+|//.*|#.*|/\*[\s\S]*?\*/)*+(strict\s+)?(di)?graph\b\s*"
        r'("[^"]*"|[\w.]*)\s*\{',
        re.I,
    ),
    "json": re.compile(r'\A\s*\{[\s\S]*?"(nodes|links|edges)"\s*:\s*\[\s*[{"]'),
}
_ROLES = ("low", "high", "count", "cost", "supply")
_SERIAL = re.compile(r"(n|v|node)?\d+(::n\d+)*", re.I)

How = dict[str, Any]
"""What a record holds beside its text and flow attribute."""


def record_of(kind: str, text: str, options: ReadOptions, notify: Notify) -> Record:
    """The graph is read here once for its notices, which parsing has nobody to tell.

    The problem goes into the record only if it changes the reading, so that digests last.
    """
    named = {role: getattr(options, f"{role}_column") for role in (*_ROLES, "label")}
    how: How = {role: name for role, name in named.items() if name}
    with suppress(InputError):  # `parse` raises it again, for the graph's row
        graph, names = _graph(kind, text, how, notify), _names(options.flow_column, how)
        is_open = could_be_cost_network(graph) and not is_cost_network(graph, names)
        if is_open and options.wants_costs:
            how["has_costs"] = True
        try:
            _network(graph, names, how, notify)
        except InputError:
            if not options.needs_counts:
                how["needs_counts"] = False
                _network(graph, names, how, notify)
        taken = [f"{role} = {clipped(key)}" for role, key in graph.roles.items() if key is not None]
        notify(Fact(f"attributes: {', '.join(taken) or 'none used'}"))
    return Record(kind, json.dumps([options.flow_column, text, *([how] if how else [])]))


def parse(record: Record) -> FlowNetwork | CostNetwork:
    flow, text, *more = json.loads(record.text)
    how = more[0] if more else {}
    graph = _graph(record.kind, text, how, _ignore)
    try:
        return _network(graph, _names(flow, how), how, _ignore)
    except NoCostError as error:
        advice = "name the costs with --cost-column, or a flow with --flow-column"
        raise InputError(f"read as a cost network, but {error}; {advice}") from None
    except NoFlowError as error:
        advice = "name it with --flow-column, or counts on nodes with --count-column"
        raise InputError(f"{error}; {advice}") from None


def tell_unused_flags(options: ReadOptions, notify: Notify) -> None:
    for role in ("count", "cost", "supply", "label"):
        if getattr(options, f"{role}_column"):
            notify(f"--{role}-column is not used: it is for GraphML, GML, DOT and JSON")


def _ignore(_notice: str) -> None:
    pass


def _names(flow: str | None, how: How) -> Names:
    return Names(flow, **{role: how.get(role) for role in _ROLES})


def _network(
    graph: AttributedGraph, names: Names, how: How, notify: Notify
) -> FlowNetwork | CostNetwork:
    if how.get("has_costs") or is_cost_network(graph, names):
        return cost_network(graph, names, notify)
    if not (names.flow or graph.on_edges().like(["flow"])) and could_be_cost_network(graph):
        notify("this may be a cost network; --problem optimal-flows reads it as one")
    network = flow_network(graph, names, notify, needs_counts=how.get("needs_counts", True))
    network.annotation = coordinates_in(graph)
    return network


def _graph(kind: str, text: str, how: How, notify: Notify) -> AttributedGraph:
    graph = READERS[kind](text, notify).relabelled(Spellings())
    if "label" in how:
        key = graph.on_nodes().take(how["label"])
        return graph.relabelled(_labels(graph, key).__getitem__)
    if all(_SERIAL.fullmatch(str(node)) for node in graph.nodes):
        for key in graph.on_nodes().like(["name", "label"]):
            if any(str(data.get(key, node)) != node for node, data in graph.nodes.items()):
                notify(f"nodes go by their serial ids; --label-column {key} uses their names")
                break
    return graph


def _labels(graph: AttributedGraph, key: str) -> dict[Hashable, Hashable]:
    """A node without the attribute keeps its id."""
    nodes: dict[Hashable, Hashable] = {}
    spelled = Spellings()
    for node, data in graph.nodes.items():
        label = spelled(str(data.get(key, node)).encode(errors="replace").decode())
        if nodes.setdefault(label, node) != node:
            raise InputError(
                f"nodes {nodes[label]} and {node} both have the {key} {clipped(label)}"
            )
    return {node: label for label, node in nodes.items()}
