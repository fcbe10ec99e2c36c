"""GraphML, through expat. networkx's reader loses nested edges, and those that share an id."""

import codecs
import re
from contextlib import suppress
from math import isnan
from typing import Any, NamedTuple
from xml.parsers import expat

from flowray._formats.record import MOST_EDGES, UnreadableError, at_line, too_many_edges
from flowray._network.attributes import UNDIRECTED, AttributedGraph
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_DECLARATION = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)")
_DEEPEST = 200
_PARENTS = {"node": ("graph",), "edge": ("graph",), "graph": ("graphml", "node", "edge")}


def declared_encoding(start: bytes) -> str | None:
    """The code page that an XML file names. Unicode shows in the bytes, whatever is declared."""
    if not (match := _DECLARATION.match(start)):
        return None
    name = match[1].decode()
    try:
        "".encode(name)
    except (LookupError, UnicodeError):
        raise UnreadableError(
            f"line 1: the encoding {clipped(name)} is unknown; --encoding names another"
        ) from None
    name = codecs.lookup(name).name
    return None if name.startswith(("utf", "ascii")) else name


def read(text: str) -> AttributedGraph:
    parser, reader = expat.ParserCreate(), _Reader()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_declarations
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    content = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(content))
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        reason = f"not valid GRAPHML: {expat.ErrorString(error.code)}"
        raise at_line(skipped + error.lineno, reason) from None
    except InputError as error:
        raise at_line(skipped + parser.CurrentLineNumber, error) from None
    return reader.finished()


def _refuse_declarations(_name: str, _system: object, _public: object, has_own: int) -> None:
    if has_own:
        raise InputError("the GraphML file declares entities or a DTD, which are not supported")


class _Key(NamedTuple):
    name: str
    kind: str
    owner: str

    def value(self, text: str) -> Any:
        """None for a missing value, which igraph writes as NaN."""
        with suppress(ValueError):
            if self.kind in ("float", "double"):
                return None if isnan(number := float(text)) else number
            if self.kind in ("int", "long", "integer"):
                return int(text)
        return text if text.strip() else None


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    data: dict[str, Any]
    text: list[str]


class _Reader:
    def __init__(self) -> None:
        self._open = [_Element("", {}, {}, [])]
        self._keys: dict[str, _Key] = {}
        self._defaults: dict[_Key, Any] = {}
        self._nodes: list[tuple[str, dict[str, Any]]] = []
        self._edges: list[tuple[str, str, dict[str, Any]]] = []
        self._is_directed = [False]  # by default, in each open graph
        self._graphs: list[dict[str, Any]] = []
        self._owners: list[_Element] = []  # of the open <data> elements

    def start(self, name: str, attributes: dict[str, str]) -> None:
        element, parent = _Element(name.rpartition(":")[2], attributes, {}, []), self._open[-1]
        self._open.append(element)
        if len(self._open) > _DEEPEST:
            raise InputError(f"elements are nested more than {_DEEPEST} deep")
        if element.tag == "data":
            self._owners.append(parent)
        if not self._owners:
            self._declare(element, parent)

    def _declare(self, element: _Element, parent: _Element) -> None:
        tag, get = element.tag, element.attributes.get
        if tag in ("hyperedge", "locator"):
            raise InputError(f"<{tag}> is not supported")
        if tag in _PARENTS and parent.tag not in _PARENTS[tag]:
            raise InputError(f"not valid GRAPHML: <{tag}> stands outside a <{_PARENTS[tag][0]}>")
        if tag == "key":
            name = get("attr.name") or get("yfiles.type") or get("id", "")
            self._keys[get("id", "")] = _Key(name, get("attr.type", ""), get("for", "all"))
        elif tag == "graph":
            default = get("edgedefault")
            self._is_directed.append(default == "directed" if default else self._is_directed[-1])
            if parent.tag == "graphml":
                self._graphs.append(element.data)
        elif tag == "node":
            self._nodes.append((_required(element, "id"), element.data))
        elif tag == "edge":
            if get("directed", str(self._is_directed[-1])).lower() not in ("true", "1"):
                raise InputError(UNDIRECTED)
            if len(self._edges) == MOST_EDGES:
                raise too_many_edges()
            ends = _required(element, "source"), _required(element, "target")
            self._edges.append((*ends, element.data))

    def characters(self, text: str) -> None:
        if self._open[-1].tag in ("data", "default", "NodeLabel", "EdgeLabel"):
            self._open[-1].text.append(text)

    def end(self, _name: str) -> None:
        tag, attributes, _, pieces = self._open.pop()
        parent, text = self._open[-1], "".join(pieces)
        if tag == "data":
            self._owners.pop()
        if self._owners:
            if tag in ("NodeLabel", "EdgeLabel") and text.strip():  # yEd
                self._owners[0].data.setdefault("label", text.strip())
        elif tag == "graph":
            self._is_directed.pop()
        elif tag == "default" and parent.tag == "key":
            key = self._keys[parent.attributes.get("id", "")]
            self._defaults[key] = key.value(text)
        elif tag == "data":
            if (name := attributes.get("key", "")) not in self._keys:
                raise InputError(f"not valid GRAPHML: the key {clipped(name)} is not declared")
            key = self._keys[name]
            value = key.value(text)
            if value is not None and parent.data.setdefault(key.name, value) != value:
                raise InputError(f"a <{parent.tag}> has two values of {clipped(key.name)}")

    def finished(self) -> AttributedGraph:
        if len(self._graphs) != 1:
            raise InputError(
                f"the GraphML file holds {len(self._graphs)} graphs; save one in each file"
            )
        graph = AttributedGraph(str(self._graphs[0].get("name", "")))
        for node, data in self._nodes:
            graph.add_node(node, data)
        default = self._defaults_of("edge")
        for tail, head, data in self._edges:
            graph.add_edge(tail, head, default | data)
        default = self._defaults_of("node")
        graph.nodes = {node: {**default, **data} for node, data in graph.nodes.items()}
        graph.sort_edges()
        return graph

    def _defaults_of(self, tag: str) -> dict[str, Any]:
        """A key without `for` is for all. If only edges use it, it says nothing about nodes."""
        used = {
            "node": {name for _, data in self._nodes for name in data},
            "edge": {name for *_, data in self._edges for name in data},
        }
        foreign = (used["node"] | used["edge"]) - used[tag]
        return {
            key.name: value
            for key, value in self._defaults.items()
            if value is not None
            and (key.owner == tag or (key.owner == "all" and key.name not in foreign))
        }


def _required(element: _Element, name: str) -> str:
    if name not in element.attributes:
        raise InputError(f"not valid GRAPHML: <{element.tag}> has no {name}")
    return element.attributes[name]
