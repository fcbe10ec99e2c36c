"""Counts on nodes, and extra terminals, as edges: the one form that every solver takes.

A node with a count becomes two, joined by an edge that carries the count. An element may start at
an extra source by an edge without a count from one new source, and likewise end. Routes on the two
graphs correspond one to one, with the same load on every count.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property

from flowray._network.components import strong_components
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import Number, clipped
from flowray._network.terms import Shape


class Lifting:
    """`network` has all counts on edges. The user's edges come first in it, in their order."""

    def __init__(
        self,
        given: FlowNetwork,
        shape: Shape,
        sources: Sequence[str],
        sinks: Sequence[str],
        has_circles: bool,
    ) -> None:
        """With `has_circles`, an element that ends where it starts is closed, and has no ends."""
        self.given = self.network = given
        self._shape, self._has_circles = shape, has_circles
        # By node: the added edge through it, the one that starts there, and the one that ends.
        self._through: dict[int, int] = {}
        self._start: dict[int, int] = {}
        self._end: dict[int, int] = {}
        if given.node_counts or sources or sinks:
            self._lift(self._named("--sources", sources), self._named("--sinks", sinks))

    def _lift(self, sources: list[int], sinks: list[int]) -> None:
        given = self.given
        if self._shape == "trails":
            _refuse_counts_on_cycles(given)
        labels, exit_of = list(given.labels), list(range(len(given.labels)))
        for node in given.node_counts:
            exit_of[node] = len(labels)
            labels.append(labels[node])
        tails, heads = [exit_of[tail] for tail in given.tails], list(given.heads)
        counts: list[Number] = []

        def add(tail: int, head: int, count: Number = 0) -> int:
            tails.append(tail)
            heads.append(head)
            counts.append(count)
            return len(tails) - 1

        self._through = {n: add(n, exit_of[n], count) for n, count in given.node_counts.items()}
        own_sources, own_sinks = _only_terminals(given)
        if sources:
            labels.append("the start")
            self._start = {n: add(len(labels) - 1, n) for n in sorted({*sources, *own_sources})}
        if sinks:
            labels.append("the end")
            self._end = {n: add(exit_of[n], len(labels) - 1) for n in sorted({*sinks, *own_sinks})}
        optional = frozenset([*self._start.values(), *self._end.values()])
        self.network = replace(
            given,
            labels=labels,
            tails=tails,
            heads=heads,
            low=given.low + counts,
            high=given.high + counts,
            subpaths=[
                [side for node in nodes for side in dict.fromkeys([node, exit_of[node]])]
                for nodes in given.subpaths
            ],
            uncounted=given.uncounted | optional,
            optional=optional,
            node_counts={},
        )

    @cached_property
    def _node_by_text(self) -> dict[str, int]:
        return {str(label): node for node, label in enumerate(self.given.labels)}

    def _named(self, flag: str, names: Sequence[str]) -> list[int]:
        for name in names:
            if name not in self._node_by_text:
                raise InputError(f"{flag} names the node {clipped(name)}, which is missing")
        return [self._node_by_text[name] for name in names]

    def lowered(self, route: list[int]) -> tuple[list[Hashable], list[int]]:
        """The user's labels and edges along a route of `network`. It may be one node alone."""
        network, own = self.network, len(self.given.tails)
        edges = route if network is self.given else [edge for edge in route if edge < own]
        if edges:
            first = network.tails[edges[0]]
        else:
            first = min(network.tails[route[0]], network.heads[route[0]])
        return [network.labels[first], *[network.labels[network.heads[e]] for e in edges]], edges

    def stretches(self, routes: list[list[int]]) -> list[list[Hashable]]:
        """The user's labels along stretches of `network`, each list once."""
        found = dict.fromkeys(tuple(self.lowered(route)[0]) for route in routes)
        if self.network is not self.given:  # one that holds another, but for an added edge
            texts = {labels: f",{','.join(map(repr, labels))}," for labels in found}
            found = {
                labels: None
                for labels, text in texts.items()
                if not any(text in other and text != other for other in texts.values())
            }
        return list(map(list, found))

    def raised(self, first: str, edges: list[int]) -> list[int]:
        """The route of `network` that `lowered` turned into these edges, from the node `first`."""
        given = self.given
        if self.network is given or not all(0 <= edge < len(given.tails) for edge in edges):
            return edges
        start = given.tails[edges[0]] if edges else self._node_by_text.get(first, -1)
        end = given.heads[edges[-1]] if edges else start
        steps = [step for edge in edges for step in (edge, self._through.get(given.heads[edge]))]
        if not (edges and start == end and self._has_circles):
            steps = [self._start.get(start), self._through.get(start), *steps, self._end.get(end)]
        return [step for step in steps if step is not None]


def _only_terminals(network: FlowNetwork) -> tuple[list[int], list[int]]:
    """The source and the sink of a flow that has one of each. Either may lie on a cycle."""
    if network.uncounted or network.low != network.high:
        return [], []
    surplus: list[Number] = [0] * len(network.labels)
    for tail, head, value in zip(network.tails, network.heads, network.low):
        surplus[tail] += value
        surplus[head] -= value
    sources = [node for node, value in enumerate(surplus) if value > 0]
    sinks = [node for node, value in enumerate(surplus) if value < 0]
    return (sources, sinks) if len(sources) == len(sinks) == 1 else ([], [])


def _refuse_counts_on_cycles(network: FlowNetwork) -> None:
    """A trail may pass a node twice, but not the edge that would stand for it."""
    component = strong_components(len(network.labels), network.tails, network.heads)
    for tail, head in zip(network.tails, network.heads):
        if component[tail] == component[head] and tail in network.node_counts:
            raise InputError(
                f"node {network.labels[tail]} has a count and lies on a cycle, which trails do "
                "not support; use --problem walks"
            )
