"""Cycles that every decomposition into paths and cycles contains.

A simple path passes a node once, so the paths bring a node or an edge no more than what enters its
strong component. The rest lies on cycles. A cycle stays in one component and passes a node once,
so overloaded edges with a common tail, or a common head, each have a cycle of their own.
A loop is a cycle by itself.
"""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST, Stage
from flowray._decompose.stages.width import paths_needed
from flowray._network.arrays import UNLIMITED
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph


def forced_cycles(graph: Graph) -> int:
    if not graph.has_cycle_elements:
        return 0
    inflow = [0] * graph.nodes
    for edge, head in enumerate(graph.heads):
        if not graph.on_cycle(edge):
            inflow[graph.component[head]] += graph.high[edge]
    cycles = [0] * graph.nodes
    for node in range(1, graph.sink):
        component = graph.component[node]
        for edges in (graph.leaving[node], graph.entering[node]):
            flows = [graph.low[e] for e in edges if graph.tails[e] != graph.heads[e]]
            overloaded = max(
                sum(flow > inflow[component] for flow in flows), sum(flows) > inflow[component]
            )
            cycles[component] = max(cycles[component], overloaded)
    loops = sum(
        low > 0 for tail, head, low in zip(graph.tails, graph.heads, graph.low) if tail == head
    )
    return sum(cycles) + loops


def _count(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    if cycles := forced_cycles(attempt.graph):
        attempt.raise_bound(cycles + paths_needed(attempt.graph, UNLIMITED, deadline))


CYCLES = Stage("cycles", _count, {FIRST: 0.2}, suits=lambda graph: graph.has_cycle_elements)
