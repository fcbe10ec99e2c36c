"""The two-cut bound.

Every source-to-sink element crosses a cut of the condensation exactly once, and no cycle crosses
it, so the elements link the flows of any two such cuts. Likewise the simple paths and cycles
through a node link its in-edges to its out-edges.
"""

from itertools import combinations
from random import Random

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK, Stage
from flowray._decompose.stages.cycles import forced_cycles
from flowray._decompose.stages.two_cuts.groups import Linker
from flowray._decompose.stages.width import condensed
from flowray._network.components import incidence
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

WIDEST_CUT = 300  # the search for groups recurses once for each flow


def _link_cuts(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph, orders, steps = attempt.graph, min(2 * effort, 30), 2000 * effort
    linker = Linker(2 * WIDEST_CUT)
    if graph.has_cycle_elements:
        for entering, leaving in zip(graph.entering, graph.leaving):
            if entering and leaving and max(len(entering), len(leaving)) <= WIDEST_CUT:
                flows = [graph.low[e] for e in entering], [graph.low[e] for e in leaving]
                attempt.raise_bound(linker.fewest(*flows, attempt.bound, steps))
    cycles = forced_cycles(graph)
    cuts = sample_cuts(graph, attempt.random, orders, deadline.share(0.3))
    lists = flows_across(graph, cuts)
    for one, other in combinations([list(flows) for flows in lists[: 20 + 10 * orders]], 2):
        if attempt.settled or deadline.expired():
            return
        paths = linker.fewest(one, other, attempt.bound - cycles, steps)
        attempt.raise_bound(paths + cycles)


def flows_across(graph: Graph, cuts: list[list[int]]) -> list[tuple[int, ...]]:
    """The distinct lists of flows, each ascending."""
    return list(dict.fromkeys(tuple(sorted(graph.low[edge] for edge in cut)) for cut in cuts))


def sample_cuts(graph: Graph, random: Random, orders: int, deadline: Deadline) -> list[list[int]]:
    """The cuts met along some random topological orders of the condensation, widest first."""
    tails, heads = condensed(graph)
    bridges = [edge for edge in range(len(tails)) if tails[edge] != heads[edge]]
    leaving = incidence(graph.nodes, [tails[edge] for edge in bridges])
    entering = incidence(graph.nodes, [heads[edge] for edge in bridges])
    cuts: dict[frozenset[int], None] = {}
    for _ in range(orders):
        waiting = [len(edges) for edges in entering]
        ready, cut = [graph.component[0]], set[int]()
        while ready and not deadline.expired():
            node = ready.pop(random.randrange(len(ready)))
            cut.difference_update(entering[node])
            cut.update(leaving[node])
            if 0 < len(cut) <= WIDEST_CUT:
                cuts[frozenset(cut)] = None
            for at in leaving[node]:
                waiting[heads[bridges[at]]] -= 1
                if not waiting[heads[bridges[at]]]:
                    ready.append(heads[bridges[at]])
    return [[bridges[at] for at in cut] for cut in sorted(cuts, key=len, reverse=True)]


TWO_CUTS = Stage(
    "two-cuts",
    _link_cuts,
    dict.fromkeys([QUICK, 10, 100, 1000], 0.15),
    suits=lambda graph: graph.exact and graph.fits_machine_words,
    seeks="bounds",
)
