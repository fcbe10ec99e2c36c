"""A graph whose nodes and edges have named attributes, and which of them plays which role."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from flowray._network.errors import InputError
from flowray._network.numbers import clipped, exact

if TYPE_CHECKING:
    import networkx as nx

Data = Mapping[Any, Any]
Notify = Callable[[str], None]

UNDIRECTED = "the graph is undirected, but a flow needs directed edges"
_MOST_LISTED = 12


@dataclass
class AttributedGraph:
    """`nodes` holds the ends of all `edges`."""

    name: str = ""
    nodes: dict[Hashable, Data] = field(default_factory=dict)
    edges: list[tuple[Hashable, Hashable, Data]] = field(default_factory=list)
    roles: dict[str, Any] = field(default_factory=dict)
    """The attribute that was taken for each role, or None, once a network has been made."""

    def add_node(self, node: Hashable, data: Data) -> None:
        """A node may be declared again, but not with other values."""
        known = self.nodes.get(node, {})
        for key in (known.keys() & data.keys()) - {"id", "label", "name"}:
            if known[key] != data[key]:
                raise InputError(f"node {node} is given twice, with two values of {clipped(key)}")
        self.nodes[node] = {**known, **data}

    def add_edge(self, tail: Hashable, head: Hashable, data: Data) -> None:
        self.nodes.setdefault(tail, {})
        self.nodes.setdefault(head, {})
        self.edges.append((tail, head, data))

    def relabelled(self, label: Callable[[Hashable], Hashable]) -> "AttributedGraph":
        """A copy, in which nodes that get the same label are one."""
        graph, labels = AttributedGraph(self.name), {node: label(node) for node in self.nodes}
        for node, data in self.nodes.items():
            graph.add_node(labels[node], data)
        graph.edges = [(labels[tail], labels[head], data) for tail, head, data in self.edges]
        return graph

    def sort_edges(self) -> None:
        """Into the order of networkx, by which stored answers count them."""
        place = {node: at for at, node in enumerate(self.nodes)}
        pairs = {pair: at for at, pair in enumerate(dict.fromkeys(e[:2] for e in self.edges))}
        self.edges.sort(key=lambda edge: (place[edge[0]], pairs[edge[:2]]))

    def on_nodes(self) -> "Attributes":
        return Attributes("node", list(self.nodes.values()))

    def on_edges(self) -> "Attributes":
        return Attributes("edge", [data for *_, data in self.edges])


class Attributes:
    """The attributes of all nodes, or of all edges. It remembers which ones were taken."""

    def __init__(self, owner: str, data: Sequence[Data]) -> None:
        self.owner, self._data = owner, data
        self._keys = list(dict.fromkeys(key for each in data for key in each))
        self._taken: set[Any] = set()
        self.may_lack = False  # what the user has named

    def like(self, names: Iterable[str]) -> list[Any]:
        """The keys not yet taken that spell one of `names`, the best first."""
        free = [(plain(str(key)), key) for key in self._keys if key not in self._taken]
        found = (sorted((k for p, k in free if p == n), key=lambda k: k != n) for n in names)
        return [key for keys in found for key in keys]

    def take(self, given: str | None, usual: Iterable[str] = ()) -> Any:
        """The key that the user named, else the first of a usual name, else None."""
        if given is None:
            keys = self.like(usual)
        else:
            keys = [given] if given in self._keys else self.like([plain(str(given))])
        if given is not None and not keys and not self.may_lack:
            raise InputError(f"no {self.owner} has the attribute {given!r}{self.listing()}")
        self._taken.update(keys[:1])
        return keys[0] if keys else None

    def numeric(self) -> list[Any]:
        """The keys not yet taken that hold nothing but numbers."""
        return [key for key in self._keys if key not in self._taken and self.is_numeric(key)]

    def is_numeric(self, key: Any) -> bool:
        try:
            return bool([exact(data[key]) for data in self._data if data.get(key) is not None])
        except InputError:
            return False

    def listing(self) -> str:
        """The end of a message that says which attributes there are."""
        return f"; the {self.owner}s have {listed(self._keys)}" if self._keys else ""

    def tell_unused(self, names: Iterable[str], reading: str, notify: Notify) -> None:
        if unused := self.like(dict.fromkeys(names)):
            notify(f"{reading}, without the {self.owner}s' {listed(unused)}")


class Spellings:
    """Gives labels that differ only in their Unicode form the spelling that came first."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def __call__(self, label: Hashable) -> Hashable:
        if not isinstance(label, str):
            return label
        return self._first.setdefault(unicodedata.normalize("NFC", label), label)


def from_networkx(graph: "nx.Graph[Any]") -> AttributedGraph:
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    nodes, edges = dict(graph.nodes(data=True)), list(graph.edges(data=True))
    # networkx's GraphML reader leaves the defaults for its caller to apply.
    if isinstance(default := graph.graph.get("node_default"), dict) and default:
        nodes = {node: default | data for node, data in nodes.items()}
    if isinstance(default := graph.graph.get("edge_default"), dict) and default:
        edges = [(tail, head, default | data) for tail, head, data in edges]
    return AttributedGraph(str(graph.name), {**nodes}, [*edges])


def plain(name: str) -> str:
    """So that "Unit Cost", "unit_cost" and "unitCost (EUR)" are one name."""
    return re.sub(r"[(\[].*|[\W_]", "", name.casefold())


def listed(keys: Sequence[Any]) -> str:
    more = ", ..." if keys[_MOST_LISTED:] else ""
    return ", ".join(clipped(key, 30) for key in keys[:_MOST_LISTED]) + more
