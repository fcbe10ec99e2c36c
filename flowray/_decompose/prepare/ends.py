"""The sources and sinks of a graph, also where they lie on cycles and the flow is not exact.

A strong component that flow leaves and none enters must hold a source. Where it is more than one
node, the source is the one that sends the most beyond what it receives. Sinks mirror this.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, islice, product

from flowray._network.components import strong_components
from flowray._network.flow import FlowNetwork, is_node
from flowray._network.maxflow import circulation
from flowray._network.terms import Shape, surpluses

_MOST_TRIED = 50  # choices of terminals
_MOST_NAMED = 3


@dataclass(slots=True)
class Ends:
    sources: set[int]
    sinks: set[int]
    note: str = ""
    """Names the terminals that had to be chosen among the nodes of a cycle."""


def unbalanced(surplus: list[int]) -> Ends:
    """The nodes that send more than they receive, and those that send less."""
    nodes = range(len(surplus))
    return Ends({n for n in nodes if surplus[n] > 0}, {n for n in nodes if surplus[n] < 0})


def plain_ends(network: FlowNetwork, flow: list[int]) -> Ends:
    """The nodes that flow only leaves, and those that it only enters. Loops do not count."""
    links = [(t, h) for t, h, value in zip(network.tails, network.heads, flow) if value and t != h]
    left, entered = {tail for tail, _ in links}, {head for _, head in links}
    return Ends(left - entered, entered - left)


def ends_within(network: FlowNetwork, low: list[int], high: list[int], shape: Shape) -> Ends:
    """The terminals of a graph with intervals: the likeliest under which a balanced flow exists."""
    plain, candidates = plain_ends(network, high), _Candidates(network, low, high)
    if not candidates.exist or (
        candidates.is_closed and shape == "paths" and _has_flow(network, low, high, plain)
    ):
        return plain
    choices = list(candidates.choices(plain))
    return next((ends for ends in choices if _has_flow(network, low, high, ends)), choices[0])


def ends_to_repair(network: FlowNetwork, flow: list[int], known: Ends | None, shape: Shape) -> Ends:
    """The terminals that a repair may use. `known` are those of `flow`, if it balances."""
    plain = known or plain_ends(network, flow)
    with_zeros = plain_ends(network, [1] * len(flow))  # a repair may raise an edge from 0
    plain = Ends(plain.sources | with_zeros.sources, plain.sinks | with_zeros.sinks)
    if known:
        return plain
    candidates = _Candidates(network, flow, flow)
    is_circulation = candidates.is_closed and shape == "paths" and not candidates.stand_out
    return next(candidates.choices(plain)) if candidates.exist and not is_circulation else plain


def structural_ends(network: FlowNetwork, counts: list[int], allows_circles: bool = False) -> Ends:
    """The terminals where a count of 0 may be chance, so that every edge can be used."""
    plain = plain_ends(network, [1] * len(counts))
    candidates = _Candidates(network, counts, counts, live=[1] * len(counts))
    is_circular = candidates.is_closed and allows_circles
    return next(candidates.choices(plain), plain) if candidates.exist and not is_circular else plain


class _Candidates:
    """For each strong component that needs a source, or a sink, its nodes from the likeliest on."""

    def __init__(
        self, network: FlowNetwork, low: list[int], high: list[int], live: list[int] | None = None
    ) -> None:
        self._labels, nodes, live = network.labels, len(network.labels), live or high
        tails, heads = list(compress(network.tails, live)), list(compress(network.heads, live))
        component = strong_components(nodes, tails, heads)
        members: dict[int, list[int]] = {}
        for node in range(nodes):
            members.setdefault(component[node], []).append(node)
        links = [(component[t], component[h]) for t, h in zip(tails, heads)]
        left, entered = ({link[end] for link in links if link[0] != link[1]} for end in (0, 1))
        cyclic = [each for each, group in members.items() if len(group) > 1]
        self._surplus = surpluses(
            nodes, network.tails, network.heads, list(map(sum, zip(low, high)))
        )
        self.is_closed = not left
        """No flow passes between components, so it may as well be a circulation."""
        if self.is_closed:
            first = last = [c for c in cyclic if any(self._surplus[node] for node in members[c])]
        else:
            first = [each for each in cyclic if each in left and each not in entered]
            last = [each for each in cyclic if each in entered and each not in left]
        # An element neither starts nor ends halfway through a node that has a count.
        halves = [(t, h) for t, h in zip(tails, heads) if is_node(network, t, h)] if cyclic else []
        entries, exits = {tail for tail, _ in halves}, {head for _, head in halves}
        ranked = {c: sorted(members[c], key=self._surplus.__getitem__) for c in (*first, *last)}
        self._sources = [[n for n in ranked[c][::-1] if n not in exits] or ranked[c] for c in first]
        self._sinks = [[n for n in ranked[c] if n not in entries] or ranked[c] for c in last]
        self.exist = bool(first or last)

    @property
    def stand_out(self) -> bool:
        """Whether each likeliest terminal is further from balance than noise would explain."""
        tops = [abs(self._surplus[nodes[0]]) for nodes in self._sources + self._sinks]
        return min(tops, default=0) > 2 * (sum(map(abs, self._surplus)) - sum(tops))

    def choices(self, plain: Ends) -> Iterator[Ends]:
        """`plain` with one candidate from each component."""
        for nodes in islice(product(*self._sources, *self._sinks), _MOST_TRIED):
            sources, sinks = nodes[: len(self._sources)], nodes[len(self._sources) :]
            if len(set(nodes)) == len(nodes):
                roles = [(node, "source") for node in sources] + [(node, "sink") for node in sinks]
                named = [f"{self._labels[node]} as a {role}" for node, role in roles[:_MOST_NAMED]]
                note = f"took {' and '.join(named)}" + ", among others" * (len(roles) > _MOST_NAMED)
                yield Ends(plain.sources.union(sources), plain.sinks.union(sinks), note)


def _has_flow(network: FlowNetwork, low: list[int], high: list[int], ends: Ends) -> bool:
    outside, count = len(network.labels), len(ends.sources) + len(ends.sinks)
    tails = [*network.tails, *[outside] * len(ends.sources), *ends.sinks]
    heads = [*network.heads, *ends.sources, *[outside] * len(ends.sinks)]
    bounds = low + [0] * count, high + [sum(high)] * count
    return circulation(outside + 1, tails, heads, *bounds) is not None
