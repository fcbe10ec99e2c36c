"""The fewest walks that cover every edge, as a decomposition: each weighs 1, each edge needs 1."""

from flowray._decompose.prepare.ends import Ends
from flowray._network.cheapest import cheapest_flow
from flowray._network.flow import FlowNetwork


def least_flow(network: FlowNetwork, ends: Ends) -> list[int] | None:
    """A flow of least value with 1 or more on each edge, or None if some edge lies on no route.

    Among those flows it is the shortest, so that its walks take no needless turns.
    """
    outside, edges = len(network.labels), len(network.tails)
    sources, sinks = sorted(ends.sources), sorted(ends.sinks)
    helpers = len(sources) + len(sinks)
    found = cheapest_flow(
        [0] * (outside + 1),
        [*network.tails, *[outside] * len(sources), *sinks],
        [*network.heads, *sources, *[outside] * len(sinks)],
        # Circles alone could cover a graph whose only source lies on one.
        needs_of(network) + [int(len(sources) == 1)] * len(sources) + [0] * len(sinks),
        [None] * (edges + helpers),
        [1] * edges + [edges + 1] * len(sources) + [0] * len(sinks),
    )
    return None if found is None else found.flow[:edges]


def needs_of(network: FlowNetwork) -> list[int]:
    """By edge, 1. But 0 for those that only let a walk start or end at a named node."""
    return [int(edge not in network.optional) for edge in range(len(network.tails))]
