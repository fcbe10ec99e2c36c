"""A flow as the user gave it, and the one way to build it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from flowray._network.errors import InputError
from flowray._network.numbers import LARGEST_FLOW, Number, spelled


@dataclass(frozen=True, slots=True)
class Coverage:
    """What an assembly graph tells of its counts. There, an element may also be circular.

    The lists are by count: first the edges, and then the nodes in the order of `node_counts`.
    """

    exposures: list[float]
    """How many independent measurements each is the mean of."""
    mirrors: list[int]
    """The same count on the other strand. Empty where the graph holds just one strand."""


@dataclass(slots=True)
class FlowNetwork:
    """A graph with a flow, or an interval of flows, on each edge.

    Edge `e` leads from `labels[tails[e]]` to `labels[heads[e]]` and carries between `low[e]` and
    `high[e]`. A subpath is a list of positions in `labels`. The edges in `uncounted` may carry
    anything, and have 0 in `low` and `high`. `node_counts` is by position in `labels`.
    """

    name: str
    labels: list[Hashable]
    tails: list[int]
    heads: list[int]
    low: list[Number]
    high: list[Number]
    subpaths: list[list[int]]
    uncounted: frozenset[int] = frozenset()
    node_counts: dict[int, Number] = field(default_factory=dict)
    optional: frozenset[int] = field(default=frozenset(), repr=False)
    """Edges that flowray has added, so that elements can start or end at named nodes."""
    coverage: Coverage | None = field(default=None, repr=False)
    annotation: object = field(default=None, repr=False)
    """What a reader knows beyond the graph, for a writer: sequences, or coordinates."""


def name_of(network: FlowNetwork, edge: int) -> str:
    """The edge, or the node that it stands for, in a message."""
    tail, head, labels = network.tails[edge], network.heads[edge], network.labels
    return (
        f"node {labels[tail]}"
        if is_node(network, tail, head)
        else f"edge {labels[tail]} -> {labels[head]}"
    )


def is_node(network: FlowNetwork, tail: int, head: int) -> bool:
    """Whether an edge stands for a node with a count. Both its ends have that node's label."""
    # Its tail is the node as given, and so comes first. A loop of that node leads back.
    return tail < head and network.labels[tail] == network.labels[head]


def check_edge(tail: Hashable, head: Hashable, low: Number, high: Number) -> None:
    """Raises InputError for values that no flow can have."""
    if low < 0:
        raise InputError(f"edge {tail} -> {head} has the negative flow {spelled(low)}")
    if low > high:
        raise InputError(f"edge {tail} -> {head} has low {spelled(low)} above high {spelled(high)}")
    if high > LARGEST_FLOW:
        raise InputError(f"edge {tail} -> {head} has a flow above the limit of 2^53")


class FlowBuilder:
    """Maps labels to integers, and checks each edge and subpath."""

    def __init__(self) -> None:
        self.ids: dict[Hashable, int] = {}
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.low: list[Number] = []
        self.high: list[Number] = []
        self.subpaths: list[list[int]] = []
        self.uncounted: list[int] = []
        self.node_counts: dict[int, Number] = {}
        self.pairs: set[tuple[int, int]] | None = None

    def add_edge(self, tail: Hashable, head: Hashable, low: Number, high: Number) -> None:
        check_edge(tail, head, low, high)
        self.tails.append(self.ids.setdefault(tail, len(self.ids)))
        self.heads.append(self.ids.setdefault(head, len(self.ids)))
        self.low.append(low)
        self.high.append(high)

    def add_uncounted(self, tail: Hashable, head: Hashable) -> None:
        self.uncounted.append(len(self.tails))
        self.add_edge(tail, head, 0, 0)

    def add_node(self, label: Hashable, count: Number) -> None:
        if not 0 <= count <= LARGEST_FLOW:
            fault = "a negative count" if count < 0 else "a count above the limit of 2^53"
            raise InputError(f"node {label} has {fault}")
        node = self.ids.setdefault(label, len(self.ids))
        if self.node_counts.setdefault(node, count) != count:
            raise InputError(f"node {label} has two different counts")

    def add_subpath(self, labels: Sequence[Hashable]) -> None:
        """Call this after the last edge."""
        if self.pairs is None:
            self.pairs = set(zip(self.tails, self.heads))
        nodes = [self.ids.get(label, -1) for label in labels]
        if nodes == [-1]:
            raise InputError(f"a subpath uses the node {labels[0]}, which is missing")
        for position, pair in enumerate(pairwise(nodes)):
            if pair not in self.pairs:
                tail, head = labels[position], labels[position + 1]
                raise InputError(f"a subpath uses the edge {tail} -> {head}, which is missing")
        if nodes:
            self.subpaths.append(nodes)

    def build(self, name: str) -> FlowNetwork:
        if not self.tails and not self.node_counts:
            raise InputError("the graph has no edges")
        edges = self.tails, self.heads, self.low, self.high
        extras = self.subpaths, frozenset(self.uncounted), self.node_counts
        return FlowNetwork(name, list(self.ids), *edges, *extras)
