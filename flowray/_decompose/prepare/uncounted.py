"""Edges without a count, as intervals that lose no minimum answer."""

from collections.abc import Sequence

from flowray._decompose.prepare.ends import Ends
from flowray._network.components import incidence
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import LARGEST_FLOW
from flowray._network.terms import Constraint

_MOST_SWEEPS = 20


def ample(high: list[int], constraints: list[Constraint], weights: Sequence[int]) -> int:
    """A load that some minimum answer exceeds on no edge.

    Each element passes a count or serves a subpath; one that only serves can be as light as is
    allowed. Between two such passes it need not repeat an edge. So an element uses an edge at most
    twice for each of those passes, and the passes of counts weigh at most their sum.
    """
    steps = sum(map(len, constraints))
    return min(LARGEST_FLOW, 2 * (sum(high) + steps * max(1, *high, *weights[:1])) + 1)


def tighten(network: FlowNetwork, low: list[int], high: list[int], ends: Ends) -> None:
    """Narrow the intervals of the edges without a count, by the balance of the inner nodes.

    An edge carries what the other side of its node does, less what the rest of its own side does.
    Where that leaves no value, the interval stays, and the solver finds that there is no flow.
    """
    nodes, terminals = len(network.labels), ends.sources | ends.sinks
    sides = list(zip(incidence(nodes, network.heads), incidence(nodes, network.tails)))
    inner = [sides[node] for node in range(nodes) if node not in terminals]
    pairs = inner + [(leaving, entering) for entering, leaving in reversed(inner)]
    for _ in range(_MOST_SWEEPS):
        before = low + high
        for other, own in pairs:
            spare = sum(high[edge] for edge in other) - sum(low[edge] for edge in own)
            lack = sum(low[edge] for edge in other) - sum(high[edge] for edge in own)
            for edge in network.uncounted.intersection(own) if spare >= 0 >= lack else ():
                least, most = low[edge], high[edge]
                low[edge], high[edge] = max(least, most + lack), min(most, least + spare)
        if before == low + high:
            return
