"""Cycles that every decomposition into paths and cycles contains.

A simple path passes a node once, so the paths bring a node or an edge no more than what enters its
strong component. The rest lies on cycles. A cycle stays in one component and passes a node once,
so overloaded edges with a common tail, or a common head, each have a cycle of their own.
A loop is a cycle by itself.
"""

from flowray._network.graph import Graph


def forced_cycles(graph: Graph) -> int:
    if graph.acyclic or graph.shape != "paths":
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
