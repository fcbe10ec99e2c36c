"""Proofs that a flow has no trails, or no walks."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST, Stage
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph
from flowray._network.maxflow import Residual


def _find_obstacle(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    """Whatever uses an edge must get there from the source.

    A trail uses the edge once, so the trails through it are a flow of that size from the source to
    its tail. If the graph cannot carry so much there, it has no trails.
    """
    graph = attempt.graph
    if attempt.best is not None:
        return
    reached = _network(graph)
    reached.explore(SOURCE)
    for edge, tail in enumerate(graph.tails):
        if graph.low[edge] and not reached.reaches(tail):
            attempt.rule_out("no source reaches {edge}, which has flow", edge)
            return
    if graph.shape == "walks":
        return
    fullest = (max(edges, key=graph.low.__getitem__) for edges in graph.leaving if edges)
    for edge in sorted(filter(graph.on_cycle, fullest), key=lambda edge: -graph.low[edge]):
        if deadline.expired():
            return
        if _network(graph).push(SOURCE, graph.tails[edge]) < graph.low[edge]:
            reason = (
                "{edge} carries more than can reach it from the sources, and no trail repeats it"
            )
            attempt.rule_out(reason, edge)
            return


def _network(graph: Graph) -> Residual:
    residual = Residual(graph.nodes)
    for tail, head, high in zip(graph.tails, graph.heads, graph.high):
        residual.add(tail, head, high)
    return residual


REACHABILITY = Stage(
    "reachability", _find_obstacle, {FIRST: 0.2}, suits=lambda graph: graph.shape != "paths"
)
