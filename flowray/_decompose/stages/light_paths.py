"""A bound for DAGs with many paths of small weights, by a model that does not grow with the size.

The paths of one weight form a flow, which counts them on each edge. So do all paths from some
weight up, each of which puts on an edge at least that weight, and at most that of the widest path
through the edge. Every answer gives such flows, so their least total value is a bound.

To keep the numbers small, an edge with more than the trusted flow needs only that much, and has
no upper limit. No edge needs more paths than the best answer has.
"""

from math import ceil

from flowray._decompose.ilp.layers import Slot
from flowray._decompose.ilp.model import is_too_large
from flowray._decompose.ilp.scip import TRUSTED_FLOW, Program
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph

_LIGHT = 4  # the most that the median weight may be
_HEAVY = {10: 3, 100: 5, 1000: 9}  # by effort: the weight from which paths share a flow
_MANY = 100  # paths; with fewer, the exact stages get another round first


def _count_by_weight(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph, heavy = attempt.graph, _HEAVY[effort]
    weights = sorted(weight for weight, _ in attempt.best or ())
    size = len(weights)
    if not 0 < size <= TRUSTED_FLOW or weights[size // 2] > _LIGHT or attempt.options.exact_proofs:
        return
    if effort < 100 and size < _MANY:
        return
    if is_too_large([Slot(1, heavy, range(graph.edges))] * heavy, deadline):
        return
    with Program(deadline, attempt.options.memory_limit) as program:
        counts = []
        for flow, widest in zip(graph.low, _widest_through(graph)):
            program.checkpoint()
            classes = range(1, min(heavy, widest) + 1)
            paths = {weight: program.integer(min(size, flow // weight)) for weight in classes}
            load = program.total(weight * count for weight, count in paths.items())
            if flow <= TRUSTED_FLOW:
                program.require(load <= flow)
            beyond = (min(widest, TRUSTED_FLOW) - heavy) * paths.get(heavy, 0)
            program.require(load + beyond >= min(flow, TRUSTED_FLOW))
            program.require(program.total(paths.values()) >= 1)
            counts.append(paths)
        for node in range(1, graph.sink):
            program.checkpoint()
            for weight in range(1, heavy + 1):
                arriving, departing = (
                    program.total(counts[edge].get(weight, 0) for edge in edges)
                    for edges in (graph.entering[node], graph.leaving[node])
                )
                program.require(arriving == departing)
        program.minimise(
            program.total(count for e in graph.leaving[SOURCE] for count in counts[e].values())
        )
        if program.solve() != "impossible":  # the best answer shows that it is possible
            attempt.raise_bound(ceil(program.dual_bound - 1e-3))


def _widest_through(graph: Graph) -> list[int]:
    """By edge, the greatest weight of a path through it."""
    edges = list(zip(graph.tails, graph.heads, graph.low))
    before, after = [0] * graph.nodes, [0] * graph.nodes
    before[SOURCE] = after[graph.sink] = max(graph.low)
    for tail, head, flow in edges:
        before[head] = max(before[head], min(before[tail], flow))
    for tail, head, flow in reversed(edges):
        after[tail] = max(after[tail], min(after[head], flow))
    return [min(before[tail], flow, after[head]) for tail, head, flow in edges]


LIGHT_PATHS = Stage(
    "light-paths",
    _count_by_weight,
    {10: 0.4, 100: 0.3, 1000: 0.3},
    suits=lambda graph: graph.acyclic and graph.exact and not graph.weights,
    uses_scip=True,
    seeks="bounds",
)
