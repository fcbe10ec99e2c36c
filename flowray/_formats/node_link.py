"""Node-link JSON, as networkx and d3 write it."""

import json
from collections.abc import Hashable
from typing import Any

from flowray._formats.record import MOST_EDGES, at_line, too_many_edges
from flowray._network.attributes import UNDIRECTED, AttributedGraph, Notify, Spellings
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_ENDS = (("source", "target"), ("from", "to"))


def read(text: str, notify: Notify) -> AttributedGraph:
    content = _loaded(text)
    keys = [key for key in ("edges", "links") if content.get(key)]
    if len(keys) != 1:
        raise InputError("node-link JSON needs one list of edges, called 'edges' or 'links'")
    if content.get("directed") in (False, "false"):
        raise InputError(UNDIRECTED)
    nodes, edges = _objects(content, "nodes"), _objects(content, keys[0])
    if len(edges) > MOST_EDGES:
        raise too_many_edges()
    about = content.get("graph")
    graph = AttributedGraph(_label(about.get("name", "")) if isinstance(about, dict) else "")
    labels = _labels(nodes, notify)
    graph.nodes = dict(zip(labels, nodes))
    ends = [_ends(edge, at) for at, edge in enumerate(edges, 1)]
    named = [end for pair in ends for end in pair]
    # d3 counts nodes by their place in the list, unless it is told to use their ids.
    by_place = all(type(end) is int and 0 <= end < len(nodes) for end in named) and not all(
        "id" in graph.nodes.get(_label(end), ()) for end in named
    )
    if by_place and any(type(node.get("id")) is int for node in nodes):
        notify("not all ends of edges are ids, so they are taken as places in 'nodes', from 0")
    spelled = Spellings()
    known = set(map(spelled, labels))
    for pair, data in zip(ends, edges):
        tail, head = (labels[end] if by_place else spelled(_label(end)) for end in pair)
        for end in (tail, head):
            if nodes and spelled(end) not in known:
                raise InputError(f"edge {tail} -> {head}: {clipped(end)} is not among the nodes")
        graph.add_edge(tail, head, data)
    return graph


def _loaded(text: str) -> dict[str, Any]:
    try:
        content = json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("not valid JSON: it is nested too deep, or a number is too long") from None
    if not isinstance(content, dict):
        raise InputError("node-link JSON is an object with 'nodes' and 'edges'")
    return content


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"not valid JSON: an object has the key {clipped(key)} twice")
        if value is not None:
            found[key] = value
    return found


def _objects(content: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = content.get(key, [])
    if not isinstance(items, list):
        raise InputError(f"{key!r} is not a list")
    return [item if isinstance(item, dict) else {"name": item} for item in items]


def _labels(nodes: list[dict[str, Any]], notify: Notify) -> list[Hashable]:
    key = next((k for k in ("id", "name", "label") if all(k in node for node in nodes)), None)
    labels: list[Hashable] = [_label(node[key] if key else at) for at, node in enumerate(nodes)]
    if len(set(labels)) == len(labels):
        return labels
    if key == "id":
        raise InputError("two nodes have the same id")
    notify(f"several nodes have the same {key}, so all go by their places")
    return [str(at) for at in range(len(nodes))]


def _ends(edge: dict[str, Any], number: int) -> tuple[Any, Any]:
    for tail, head in _ENDS:
        if tail in edge and head in edge:
            return edge.pop(tail), edge.pop(head)
    raise InputError(f"edge number {number} has no 'source' and 'target'")


def _label(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.encode(errors="replace").decode()  # JSON can spell half a character
