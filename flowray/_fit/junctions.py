"""Junctions of an assembly graph, each as one node.

Where every segment of one group links to every segment of another, and those links have no counts,
it does not matter which one an element takes. As one node, the junction lets elements swap their
ways on, as they can at any other node.
"""

from collections import Counter

from flowray._decompose.prepare.ends import Ends
from flowray._network.components import DisjointSets
from flowray._network.flow import FlowNetwork
from flowray._network.terms import Constraint


class Junctions:
    def __init__(self, network: FlowNetwork, ends: Ends, constraints: list[Constraint]) -> None:
        self._tails, self._heads = network.tails, network.heads
        self.place = list(range(len(network.labels)))
        """By node: the one that stands for it."""
        self.bridges: dict[tuple[int, int], int] = {}
        """The links within junctions, by their ends."""
        if network.uncounted:
            self._find(network, ends.sources | ends.sinks, constraints)

    def _find(
        self, network: FlowNetwork, terminals: set[int], constraints: list[Constraint]
    ) -> None:
        groups, links = DisjointSets(len(self.place)), dict[int, list[int]]()
        for edge in network.uncounted:
            groups.join(network.tails[edge], network.heads[edge])
        for edge in sorted(network.uncounted):
            links.setdefault(groups.find(network.tails[edge]), []).append(edge)
        leaving, entering = Counter(network.tails), Counter(network.heads)
        required = {edge for constraint in constraints for step in constraint for edge in step}
        for group, edges in links.items():
            bridges = {(network.tails[edge], network.heads[edge]): edge for edge in edges}
            tails, heads = {tail for tail, _ in bridges}, {head for _, head in bridges}
            if (
                min(len(tails), len(heads)) > 1
                and len(bridges) == len(tails) * len(heads)
                and all(leaving[tail] == len(heads) for tail in tails)
                and all(entering[head] == len(tails) for head in heads)
                and tails.isdisjoint(heads)
                and terminals.isdisjoint(tails | heads)
                and required.isdisjoint(edges)
            ):
                self.bridges |= bridges
                for node in tails | heads:
                    self.place[node] = group

    def bridged(self, route: list[int]) -> list[int]:
        """`route` with the links that it takes within junctions; a circle's last one too."""
        if not self.bridges:
            return route
        whole = []
        for edge, following in zip(route, route[1:] + route[:1]):
            bridge = self.bridges.get((self._heads[edge], self._tails[following]))
            whole += [edge] if bridge is None else [edge, bridge]
        return whole
