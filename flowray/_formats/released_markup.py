"""Tells whether flowray 0.1 read a GraphML or GML file as it is read today.

That version left the reading to networkx, and knew fewer attributes.
"""

import json
import re
import warnings
from typing import Any

from flowray._formats import markup
from flowray._formats.record import Record
from flowray._network.conversion import FLOW_NAMES, HIGH_NAMES, LOW_NAMES, edges_in
from flowray._network.cost import CostNetwork
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import exact


def was_misread(record: Record) -> bool:
    """Whether today's reading differs from the one of 0.1, or one of the two is a refusal."""
    if record.kind not in ("graphml", "gml"):
        return False
    flow, text, *_ = json.loads(record.text)
    try:
        network = markup.parse(record)
        with warnings.catch_warnings(action="ignore"):
            graph = _graphml(text) if record.kind == "graphml" else _gml(text)
        has_flows = flow or any("flow" in data for *_, data in graph.edges(data=True))
        if has_flows or not any("demand" in data for _, data in graph.nodes(data=True)):
            return not (isinstance(network, FlowNetwork) and _is_flow(network, graph, flow))
        return not (isinstance(network, CostNetwork) and _is_cost_network(network, graph))
    except Exception:  # networkx lets through whatever a malformed file provokes
        return True


def _is_flow(network: FlowNetwork, graph: Any, flow: str | None) -> bool:
    names = {key.lower(): key for *_, data in graph.edges(data=True) for key in data}
    low, high, usual = (
        next((names[name] for name in wanted if name in names), None)
        for wanted in (LOW_NAMES, HIGH_NAMES, FLOW_NAMES)
    )
    flow = flow or (names.get("flow") if low and high else usual)
    edges = [
        (tail, head, *(exact(data[key]) for key in ([flow] * 2 if flow in data else [low, high])))
        for tail, head, data in graph.edges(data=True)
    ]
    return edges == edges_in(network) and not network.node_counts


def _is_cost_network(network: CostNetwork, graph: Any) -> bool:
    supplies = [(node, -exact(demand)) for node, demand in graph.nodes(data="demand", default=0)]
    arcs = [
        (tail, head, exact(data.get("lower", 0)), _limit(data), exact(data.get("weight", 0)))
        for tail, head, data in graph.edges(data=True)
    ]
    ends = (map(network.labels.__getitem__, side) for side in (network.tails, network.heads))
    today = list(zip(*ends, network.low, network.high, network.costs))
    return supplies == list(zip(network.labels, network.supplies)) and arcs == today


def _limit(data: dict[str, Any]) -> object:
    return None if data.get("capacity") in (None, float("inf")) else exact(data["capacity"])


def _graphml(text: str) -> Any:
    import networkx as nx

    graphs = list(nx.readwrite.graphml.GraphMLReader(force_multigraph=True)(string=text.lstrip()))
    graph = graphs[0] if graphs else nx.parse_graphml(text.lstrip())
    for *_, data in graph.edges(data=True):
        data.update(graph.graph.get("edge_default", {}) | data)
    return graph


def _gml(text: str) -> Any:
    import networkx as nx

    if not re.search(r"\bmultigraph\s+1", text):
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(text, label="id")
    labels = {node: str(data.get("label", node)) for node, data in graph.nodes(data=True)}
    if len(set(labels.values())) < len(labels):
        labels = {node: str(node) for node in graph}
    return nx.relabel_nodes(graph, labels)
