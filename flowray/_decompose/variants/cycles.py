"""Gives pieces of a cyclic flow the shape that the problem asks for."""

from collections import Counter

from flowray._decompose.variants.given_weights import change
from flowray._decompose.variants.trails import exchanged
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import LONGEST_ANSWER, Element

_MOST_TURNS = 100_000  # of one cycle, beyond those that its heaviest host would need


def shaped(graph: Graph, pieces: list[Element], deadline: Deadline) -> list[Element] | None:
    """Elements with the same flow as `pieces`, which are walks, open or closed. None if stuck."""
    if graph.acyclic:
        return pieces
    if graph.shape != "walks":
        pieces = merged([part for piece in pieces for part in _untangled(graph, piece)])
    if graph.shape == "paths":
        return pieces
    return _Splicer(graph, pieces).finish(deadline)


def merged(elements: list[Element]) -> list[Element]:
    """One element for each route."""
    weights: dict[tuple[int, ...], int] = {}
    for weight, edges in elements:
        route = tuple(edges)
        weights[route] = weights.get(route, 0) + weight
    return [(weight, list(route)) for route, weight in weights.items()]


def _untangled(graph: Graph, piece: Element) -> list[Element]:
    """`piece` as simple cycles and at most one simple path. A trail stays whole among trails."""
    weight, edges = piece
    if graph.shape == "trails" and len(set(edges)) == len(edges):
        return [piece]
    parts: list[Element] = []
    route: list[int] = []
    left_at: dict[int, int] = {}
    for edge in edges:
        left_at[graph.tails[edge]] = len(route)
        route.append(edge)
        if (start := left_at.get(graph.heads[edge])) is not None:
            cycle = route[start:]
            del route[start:]
            for passed in cycle:
                del left_at[graph.tails[passed]]
            first = cycle.index(min(cycle))
            parts.append((weight, cycle[first:] + cycle[:first]))
    return [*parts, (weight, route)] if route else parts


class _Host:
    """A source-to-sink walk that can take up closed ones."""

    def __init__(self, graph: Graph, weight: int, edges: list[int]) -> None:
        self.weight, self.edges = weight, edges
        self.nodes = {graph.heads[edge] for edge in edges}


class _Splicer:
    def __init__(self, graph: Graph, pieces: list[Element]) -> None:
        self.graph = graph
        self.cycles = [piece for piece in pieces if graph.is_closed(piece[1])]
        self.hosts = [_Host(graph, w, edges) for w, edges in pieces if not graph.is_closed(edges)]
        self.room = LONGEST_ANSWER
        self.most_hosts = len(self.hosts) + 4 * len(self.cycles)

    def finish(self, deadline: Deadline) -> list[Element] | None:
        """Splice for free while that works; split a host only when it does not."""
        while self.cycles:
            waiting, self.cycles = self.cycles, []
            for cycle in waiting:
                if deadline.expired() or self.room < 0:
                    return None
                if not self._splice_whole(*cycle):
                    self.cycles.append(cycle)
            if len(self.cycles) == len(waiting) and not self._split_a_host():
                break
        elements = [(host.weight, host.edges) for host in self.hosts]
        if self.cycles and self.graph.shape == "trails":
            return exchanged(self.graph, elements, self.cycles, deadline)
        return None if self.cycles or self.room < 0 else elements

    def _hosts_for(self, cycle: list[int]) -> list[_Host]:
        nodes = {self.graph.heads[edge] for edge in cycle}
        touching = [host for host in self.hosts if not nodes.isdisjoint(host.nodes)]
        if self.graph.shape == "walks":
            return touching
        used = set(cycle)
        return [host for host in touching if used.isdisjoint(host.edges)]

    def _splice_whole(self, weight: int, cycle: list[int]) -> bool:
        hosts = self._hosts_for(cycle)
        if self.graph.shape == "walks":
            by_weight = {host.weight: host for host in hosts}
            turns = change(weight, sorted(by_weight)) or Counter()
            chosen = [(by_weight[coin], times) for coin, times in turns.items()]
            if turns.total() > _MOST_TURNS + _fewest_turns(weight, hosts):
                return False
        else:
            chosen = [(host, 1) for host in _summing_to(weight, hosts)]
        for host, times in chosen:
            self._insert(host, cycle, times)
        return bool(chosen)

    def _split_a_host(self) -> bool:
        options = [self._hosts_for(cycle) for _, cycle in self.cycles]
        if not any(options):
            return False
        if self.graph.shape == "walks":
            host = Counter(host for hosts in options for host in hosts).most_common(1)[0][0]
            weight = max(w for (w, _), hosts in zip(self.cycles, options) if host in hosts)
            # A walk of weight 1 takes up every cycle that it touches, but a large one in too many
            # turns. Then the share that must go round once more than the rest is split off.
            share = 1 if weight % host.weight <= _MOST_TURNS else weight % host.weight
            if host.weight == 1 or len(self.hosts) > self.most_hosts:
                return False
            self._split(host, share)
            return True
        # The cycle with the least to spare goes first, before others use up its hosts.
        at = min(
            (at for at in range(len(options)) if options[at]),
            key=lambda at: sum(host.weight for host in options[at]) - self.cycles[at][0],
        )
        weight, cycle = self.cycles.pop(at)
        for host in sorted(options[at], key=lambda host: -host.weight):
            if weight:
                taker = self._split(host, weight) if host.weight > weight else host
                self._insert(taker, cycle, 1)
                weight -= taker.weight
        if weight:
            self.cycles.append((weight, cycle))
        return True

    def _split(self, host: _Host, weight: int) -> _Host:
        host.weight -= weight
        self.hosts.append(_Host(self.graph, weight, host.edges))
        return self.hosts[-1]

    def _insert(self, host: _Host, cycle: list[int], times: int) -> None:
        self.room -= len(cycle) * times
        if self.room < 0:
            return
        tails, heads = self.graph.tails, self.graph.heads
        start = next(at for at, edge in enumerate(cycle) if tails[edge] in host.nodes)
        after = 1 + [heads[edge] for edge in host.edges].index(tails[cycle[start]])
        turn = cycle[start:] + cycle[:start]
        host.edges = host.edges[:after] + turn * times + host.edges[after:]
        host.nodes.update(heads[edge] for edge in cycle)


def _fewest_turns(weight: int, hosts: list[_Host]) -> int:
    return weight // max([1, *(host.weight for host in hosts)])


def _summing_to(weight: int, hosts: list[_Host]) -> list[_Host]:
    """Some of `hosts` whose weights add up to `weight`, or none if a short search finds none."""
    sums: dict[int, list[_Host]] = {0: []}
    for host in hosts:
        for total, chosen in list(sums.items())[:500]:
            if total + host.weight == weight:
                return [*chosen, host]
            if total + host.weight < weight:
                sums.setdefault(total + host.weight, [*chosen, host])
    return []
