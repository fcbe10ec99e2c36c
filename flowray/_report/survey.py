"""What `flowray inspect` counts in the graphs of a file, and what it concludes."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from operator import ne

from flowray._network.components import strong_components
from flowray._network.cost import CostNetwork
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import Number, clipped, decimal_places, spelled

_MOST_NAMED = 5
_ROUNDING = 1000  # a node that is off by less than this part of its flow may only be rounded


@dataclass
class Survey:
    counts: Counter[str] = field(default_factory=Counter)
    sources: list[str] = field(default_factory=list)
    """Those of the first graph, like `sinks`."""
    sinks: list[str] = field(default_factory=list)
    worst: Number = 0
    worst_at: str = ""
    is_rounding: bool = True
    """Whether every imbalance is tiny beside its node's flow."""
    first_fault: str = ""

    def add_fault(self, message: str) -> None:
        self.counts["invalid"] += 1
        self.first_fault = self.first_fault or message

    def add(self, network: FlowNetwork | CostNetwork) -> None:
        counts, tails, heads = self.counts, network.tails, network.heads
        component = strong_components(len(network.labels), tails, heads)
        counts.update(graphs=1, nodes=len(network.labels), edges=len(tails))
        counts["cyclic"] += any(component[t] == component[h] for t, h in zip(tails, heads))
        if isinstance(network, CostNetwork):
            counts["cost networks"] += 1
            sources = [node for node, supply in enumerate(network.supplies) if supply > 0]
            sinks = [node for node, supply in enumerate(network.supplies) if supply < 0]
        else:
            sources, sinks = self._add_flow(network)
        counts.update(sources=len(sources), sinks=len(sinks))
        if counts["graphs"] == 1:
            self.sources = [str(network.labels[node]) for node in sources]
            self.sinks = [str(network.labels[node]) for node in sinks]

    def _add_flow(self, network: FlowNetwork) -> tuple[list[int], list[int]]:
        """The sources and the sinks. An imbalance is what no value within the intervals mends."""
        nodes, uncounted = range(len(network.labels)), network.uncounted
        self.counts.update(
            {
                "edges without a count": len(uncounted),
                "edges with an interval": sum(map(ne, network.low, network.high)),
                "nodes with a count": len(network.node_counts),
                "subpaths": len(network.subpaths),
            }
        )
        entering, leaving = _Side(len(nodes)), _Side(len(nodes))
        for edge, (tail, head) in enumerate(zip(network.tails, network.heads)):
            if network.high[edge] or edge in uncounted:
                limits = [network.high[edge]]
                if edge in uncounted:  # it carries no more than passes its ends
                    limits = [
                        network.node_counts[n] for n in (tail, head) if n in network.node_counts
                    ]
                for side, node in ((leaving, tail), (entering, head)):
                    side.add(node, network.low[edge], min(limits, default=None))
                    side.linked[node] |= tail != head
        sources = [n for n in nodes if leaving.linked[n] and not entering.linked[n]]
        sinks = [n for n in nodes if entering.linked[n] and not leaving.linked[n]]
        gaps = {}
        for node in nodes:
            ranges = [side.range(node) for side in (entering, leaving) if side.linked[node]]
            ranges += [(network.node_counts[node],) * 2] if node in network.node_counts else []
            least = max((low for low, _ in ranges), default=0)
            most = min((high for _, high in ranges if high is not None), default=least)
            if least > most:
                gaps[node] = least - most, least
        if not uncounted and network.low == network.high:
            # A flow's one source and one sink may lie on cycles.
            gains = [leaving.low[node] - entering.low[node] for node in nodes]
            ends = [n for n in nodes if gains[n] > 0], [n for n in nodes if gains[n] < 0]
            is_hidden = all(found in ([], end) for found, end in zip((sources, sinks), ends))
            if is_hidden and len(ends[0]) == len(ends[1]) == 1 and not network.node_counts:
                return ends
        self._add_gaps(network, gaps)
        return sources, sinks

    def _add_gaps(self, network: FlowNetwork, gaps: dict[int, tuple[Number, Number]]) -> None:
        self.counts["unbalanced"] += bool(gaps)
        for node, (gap, flow) in gaps.items():
            self.is_rounding &= _ROUNDING * gap <= flow and gap.denominator > 1
            if gap > self.worst:
                graph = f" of {clipped(network.name)}" if network.name else ""
                self.worst = gap
                self.worst_at = f"node {clipped(network.labels[node])}{graph}"
                self.worst_at += f", whose flow is {spelled(flow)}"

    def lines(self) -> list[str]:
        """The findings, each as "key: value"."""
        counts = self.counts
        graphs = counts["graphs"]
        lines = [f"graphs: {graphs + counts['invalid']:,}"]
        if counts["invalid"]:
            lines.append(f"invalid: {counts['invalid']:,}; the first: {self.first_fault}")
        if not graphs:
            return lines
        lines += [f"{key}: {counts[key]:,}" for key in ("nodes", "edges")]
        extras = ("nodes with a count", "edges without a count", "edges with an interval")
        rare = (*extras, "subpaths", "cost networks")
        lines += [f"{key}: {counts[key]:,}" for key in rare if counts[key]]
        for key, labels in (("sources", self.sources), ("sinks", self.sinks)):
            named = ", ".join(
                [*map(clipped, labels[:_MOST_NAMED]), *["..."] * bool(labels[_MOST_NAMED:])]
            )
            lines.append(f"{key}: {counts[key]:,}" + f" ({named})" * bool(named and graphs == 1))
        cyclic = "yes" if graphs == 1 else f"in {counts['cyclic']:,} of the graphs"
        lines.append(f"cycles: {cyclic if counts['cyclic'] else 'none'}")
        if counts["cost networks"] < graphs:
            worst = f"{spelled(self.worst)} at {self.worst_at}" if self.worst else "none"
            others = f"; {counts['unbalanced']:,} of the graphs are unbalanced"
            lines.append(f"worst imbalance: {worst}" + others * bool(self.worst and graphs > 1))
        return lines

    def flags(self) -> list[str]:
        """The question that suits the graphs."""
        counts = self.counts
        has_counts = (
            counts["nodes with a count"] or counts["edges without a count"] < counts["edges"]
        )
        if not has_counts:
            return ["--problem", "cover"]
        if not self.worst or counts["edges with an interval"]:
            return []
        if self.is_rounding and (places := decimal_places([self.worst])):
            unit: Number = Fraction(1, 10**places)
            while unit <= 2 * self.worst:
                unit *= 10
            return ["--unit", spelled(unit)]
        return ["--fit", "poisson"]


class _Side:
    """By node, the sums of the edges that enter it, or of those that leave it."""

    def __init__(self, nodes: int) -> None:
        self.low: list[Number] = [0] * nodes
        self._high: list[Number] = [0] * nodes
        self._is_open, self.linked = [False] * nodes, [False] * nodes

    def add(self, node: int, low: Number, high: Number | None) -> None:
        self.low[node] += low
        self._high[node] += high or 0
        self._is_open[node] |= high is None

    def range(self, node: int) -> tuple[Number, Number | None]:
        return self.low[node], None if self._is_open[node] else self._high[node]
