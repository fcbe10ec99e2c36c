"""The counts of a graph beside the loads that its answer puts on them."""

from typing import NamedTuple

from flowray._formats.answers import Row
from flowray._network.flow import FlowNetwork


class Count(NamedTuple):
    observed: float
    fitted: float
    on: str
    """Either "edges" or "nodes"."""


def counts_of(row: Row, network: FlowNetwork) -> list[Count]:
    """A count that two strands share comes once, with the load of both."""
    on_edges, on_nodes = [0.0] * len(network.tails), [0.0] * len(network.labels)
    by_label = {str(label): node for node, label in enumerate(network.labels)}
    for weight, edges, labels in zip(row["weights"], row["edges"], row["paths"]):
        first = network.tails[edges[0]] if edges else by_label[labels[0]]
        is_circle = bool(network.coverage and edges) and network.heads[edges[-1]] == first
        on_nodes[first] += 0 if is_circle else weight
        for edge in edges:
            on_edges[edge] += weight
            on_nodes[network.heads[edge]] += weight
    observed = [(low + high) / 2 for low, high in zip(network.low, network.high)]
    observed += network.node_counts.values()
    loads = on_edges + [on_nodes[node] for node in network.node_counts]
    mirrors = (network.coverage and network.coverage.mirrors) or range(len(loads))
    return [
        Count(
            float(observed[at]),
            sum(loads[each] for each in {at, mirror}),
            "edges" if at < len(on_edges) else "nodes",
        )
        for at, mirror in enumerate(mirrors)
        if at <= mirror and at not in network.uncounted
    ]
