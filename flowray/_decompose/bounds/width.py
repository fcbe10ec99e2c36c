"""The width bound.

An edge between strong components is used at most once by any element, and by no cycle. No element
uses two edges of an antichain of such edges, so the elements that each of them needs add up.
"""

from itertools import accumulate

from flowray._decompose.attempt import Attempt
from flowray._decompose.bounds.antichain import heaviest_antichain
from flowray._decompose.bounds.cycles import forced_cycles
from flowray._decompose.coins import fewest_within
from flowray._decompose.graph import Graph
from flowray._network.deadline import Deadline
from flowray._network.instance import surpluses


def width(attempt: Attempt, deadline: Deadline) -> None:
    graph = attempt.graph
    needs = _needs(graph)
    if -1 in needs:
        attempt.rule_out("no sum of the given weights fits {edge}", "weights", needs.index(-1))
        return
    cycles = forced_cycles(graph)
    stage = "cycles" if cycles else "width"
    # A cut of one topological order is often widest already, and far cheaper to find.
    sweep = accumulate(surpluses(graph.nodes, *condensed(graph), needs))
    attempt.raise_bound(max(sweep) + cycles, stage)
    if not attempt.settled:
        antichain = antichain_of(graph, needs, deadline)
        attempt.raise_bound(sum(needs[edge] for edge in antichain) + cycles, stage)


def condensed(graph: Graph) -> tuple[list[int], list[int]]:
    """The strong components of each edge's tail and head."""
    if graph.acyclic:
        return graph.tails, graph.heads
    component = graph.component
    return [component[node] for node in graph.tails], [component[node] for node in graph.heads]


def antichain_of(graph: Graph, weights: list[int], deadline: Deadline) -> list[int]:
    """A heaviest antichain among the edges that lie on no cycle."""
    return heaviest_antichain(graph.nodes, *condensed(graph), weights, deadline)


def _needs(graph: Graph) -> list[int]:
    """How often each edge is used at least; -1 where the given weights cannot make it up."""
    if not graph.weights:
        return [1 if low else 0 for low in graph.low]
    uses = (fewest_within(low, high, graph.weights) for low, high in zip(graph.low, graph.high))
    return [-1 if count is None else count for count in uses]
