"""GML. networkx's reader takes 2e-05 for 2, and fails on a blank line in a string."""

import html
import re
from collections.abc import Hashable, Iterator
from contextlib import suppress
from math import isnan
from typing import Any, NamedTuple

from flowray._formats.record import MOST_EDGES, at_line, too_many_edges
from flowray._network.attributes import UNDIRECTED, AttributedGraph, Notify
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"#]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_REFERENCE = re.compile(r"&#?\w{1,32};")
_DEEPEST = 200


class _List(NamedTuple):
    line: int
    pairs: list[tuple[str, Any]]

    def lists(self, key: str) -> list["_List"]:
        found = [value for name, value in self.pairs if name == key]
        if not all(isinstance(value, _List) for value in found):
            raise _invalid(self.line, f"{key} must be followed by [")
        return found

    def values(self) -> dict[str, Any]:
        """The values of a repeated key are joined, so that they are no number."""
        found: dict[str, list[Any]] = {}
        for key, value in self.pairs:
            if value is not None and not isinstance(value, _List):
                found.setdefault(key, []).append(value)
        return {key: " ".join(map(str, v)) if v[1:] else v[0] for key, v in found.items()}


def read(text: str, notify: Notify) -> AttributedGraph:
    graphs = _parsed(text).lists("graph")
    if len(graphs) != 1:
        raise InputError(f"the GML file holds {len(graphs)} graphs; save one in each file")
    own, edges = graphs[0].values(), graphs[0].lists("edge")
    if own.get("directed") in (None, 0, "0"):
        raise InputError(f"{UNDIRECTED}; a directed one says 'directed 1'")
    if len(edges) > MOST_EDGES:
        raise too_many_edges()
    graph = AttributedGraph(str(own.get("name", "")))
    for node in graphs[0].lists("node"):
        data = node.values()
        if "id" not in data or str(data["id"]) in graph.nodes:
            raise _invalid(node.line, "a node needs an id of its own")
        graph.add_node(str(data["id"]), data)
    for edge in edges:
        data = edge.values()
        tail, head = (str(data.pop(end, "")) for end in ("source", "target"))
        if tail not in graph.nodes or head not in graph.nodes:
            raise _invalid(edge.line, "an edge's source and target must be ids of nodes")
        graph.add_edge(tail, head, data)
    graph.sort_edges()
    labels: dict[Hashable, str] = {n: str(data.get("label", n)) for n, data in graph.nodes.items()}
    if len(set(labels.values())) < len(labels):
        notify("several nodes have the same label, so all go by their ids")
        return graph
    return graph.relabelled(labels.__getitem__)


def _parsed(text: str) -> _List:
    nest, key, line = [_List(1, [])], None, 1
    for line, token in _tokens(text):
        if key is None and token == "]" and nest[1:]:
            nest.pop()
        elif key is None:
            if not _KEY.fullmatch(key := token):
                raise _invalid(line, f"expected a key, found {clipped(token)}")
        elif token in ("]", '"'):
            raise _invalid(line, f"{clipped(key)} has no value, or a quote is open")
        else:
            value = _List(line, []) if token == "[" else _value(token)
            nest[-1].pairs.append((key, value))
            key = None
            if isinstance(value, _List):
                nest.append(value)
            if len(nest) > _DEEPEST:
                raise _invalid(line, f"lists are nested more than {_DEEPEST} deep")
    if key is not None or nest[1:]:
        raise _invalid(line, "the file is cut short")
    return nest[0]


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        if (token := match[0])[0] not in "\n#":
            yield line, token
        line += token.count("\n")


def _value(token: str) -> Any:
    """None for a missing value, which igraph writes as NaN."""
    if token[0] == '"':
        joined = " ".join(map(str.strip, token.split("\n")))
        return _REFERENCE.sub(lambda match: html.unescape(match[0]), joined[1:-1]) or None
    if "_" not in token:
        with suppress(ValueError):
            return int(token)
        with suppress(ValueError):
            return None if isnan(number := float(token)) else number
    return token


def _invalid(line: int, reason: str) -> InputError:
    return at_line(line, f"not valid GML: {reason}")
