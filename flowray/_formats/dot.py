"""Graphviz's DOT, through pydot."""

import re
import warnings
from collections.abc import Mapping
from itertools import accumulate, product
from typing import Any

from flowray._formats.record import MOST_EDGES, at_line, too_many_edges
from flowray._network.attributes import UNDIRECTED, AttributedGraph, Notify
from flowray._network.errors import InputError

_STRING = r'"(?:[^"\\]|\\.)*+"'
_BRACES = re.compile(rf"{_STRING}|//[^\n]*|^#[^\n]*|/\*.*?(?:\*/|\Z)|([{{}}])", re.S | re.M)
_NODE = re.compile(rf"{_STRING}|<.*>|[^:]*", re.S)
_DEEPEST = 6  # each level doubles pydot's time

Statement = Mapping[str, Any]


def read(text: str, notify: Notify) -> AttributedGraph:
    top = _parsed(text)
    if top["type"].lower() != "digraph":
        raise InputError(UNDIRECTED)
    reader = _Reader(bool(top["strict"]), notify)
    reader.graph.name = _unquoted(top["name"])
    reader.add(top, {"node": {}, "edge": {}})
    if any(data.get("dir", "forward") != "forward" for *_, data in reader.graph.edges):
        notify("edges lead from tail to head as written, whatever their 'dir'")
    return reader.graph


def _parsed(text: str) -> Statement:
    with warnings.catch_warnings(action="ignore"):  # pydot uses old names of pyparsing
        from pydot.dot_parser import GraphParser
    from pyparsing import ParseBaseException

    steps = (1 if brace == "{" else -1 for brace in _BRACES.findall(text) if brace)
    if max(accumulate(steps), default=0) > _DEEPEST:
        raise InputError(f"subgraphs are nested more than {_DEEPEST - 1} deep")
    try:
        graphs = GraphParser.parser.parse_string(text, parse_all=True)
    except ParseBaseException as error:
        raise at_line(error.lineno, f"not valid DOT, at column {error.column}") from None
    except Exception as error:  # pydot lets through whatever a malformed file provokes
        raise InputError(f"not valid DOT: {type(error).__name__}") from None
    if len(graphs) != 1:
        raise InputError(f"the DOT file holds {len(graphs)} graphs; save one in each file")
    top: Statement = graphs[0].obj_dict
    return top


class _Reader:
    def __init__(self, is_strict: bool, notify: Notify) -> None:
        self.graph = AttributedGraph()
        self._is_strict, self._notify = is_strict, notify
        self._strict_edges: dict[tuple[str, str], dict[str, str]] = {}
        self._members: dict[str, dict[str, None]] = {}  # of the subgraphs with a name
        self._done: dict[int, list[str]] = {}  # a subgraph within a chain is the end of two edges

    def add(self, graph: Statement, defaults: dict[str, dict[str, str]]) -> list[str]:
        """The nodes of a graph or subgraph. Defaults hold from their statement to its end."""
        defaults, name = dict(defaults), graph.get("name")
        members = self._members.setdefault(name, {}) if name else {}
        statements = [
            (kind, each)
            for kind in ("nodes", "edges", "subgraphs")
            for group in graph[kind].values()
            for each in group
        ]
        for kind, each in sorted(statements, key=lambda pair: pair[1]["sequence"]):
            data = {_unquoted(k): _unquoted(v or "") for k, v in each["attributes"].items()}
            if kind == "subgraphs":
                members |= dict.fromkeys(self.add(each, defaults))
            elif kind == "edges":
                tails, heads = (self._nodes(end, defaults) for end in each["points"])
                members |= dict.fromkeys(tails + heads)
                self._add_edges(tails, heads, defaults["edge"], data)
            elif (word := each["name"].lower()) in ("node", "edge", "graph"):
                defaults[word] = defaults.get(word, {}) | data
            else:
                (node,) = self._nodes(each["name"], defaults)
                members[node] = None
                self.graph.nodes[node] = _given({**self.graph.nodes[node], **data})
        return list(members)

    def _nodes(self, end: str | Statement, defaults: dict[str, dict[str, str]]) -> list[str]:
        if isinstance(end, Mapping):
            if id(end) not in self._done:
                self._done[id(end)] = self.add(end, defaults)
            return self._done[id(end)]
        without_port = _NODE.match(end)
        node = _unquoted(without_port[0] if without_port else end)
        self.graph.nodes.setdefault(node, _given(defaults["node"]))
        return [node]

    def _add_edges(
        self, tails: list[str], heads: list[str], default: dict[str, str], data: dict[str, str]
    ) -> None:
        if len(self.graph.edges) + len(tails) * len(heads) > MOST_EDGES:
            raise too_many_edges()
        for pair in product(tails, heads):
            if pair in self._strict_edges:
                self._notify("the graph is strict, so a repeated edge replaces the earlier one")
                self._strict_edges[pair].update(_given(data))
                continue
            self.graph.add_edge(*pair, own := _given(default | data))
            if self._is_strict:
                self._strict_edges[pair] = own


def _given(data: dict[str, str]) -> dict[str, str]:
    r"""Graphviz writes "" for a value that is not set, and \N for a label that is the id."""
    return {key: value for key, value in data.items() if value not in ("", r"\N")}


def _unquoted(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] == '"':
        return text[1:-1].replace("\\\n", "").replace('\\"', '"')
    return text[1:-1] if text[:1] == "<" else text
