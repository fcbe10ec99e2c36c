"""Routes each list of weights that the cuts allow, or rules it out, in integers.

With its strong components shrunk to nodes the graph is a DAG, in which the source-to-sink elements
of any answer are paths that fill every edge. So weights that have no such paths belong to no
answer. When no list is left, no answer has the size `bound`.
"""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.all_cuts import ALL_CUTS
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.narrow.narrower import Narrower
from flowray._decompose.stages.regroup import complete
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

_MOST_EDGES = 2000
_LARGEST_VALUE = 1 << 18  # a set of sums has a bit for each unit of flow


def _narrow(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph, size = attempt.graph, attempt.bound
    if not attempt.weightings:
        return
    number = {component: at for at, component in enumerate(sorted(set(graph.component)))}
    place = [number[component] for component in graph.component]
    edges = [edge for edge in range(graph.edges) if not graph.on_cycle(edge)]
    arcs = [(place[graph.tails[e]], place[graph.heads[e]], graph.low[e]) for e in edges]
    for weights in list(attempt.weightings):
        if attempt.settled or deadline.expired():
            return
        narrower = Narrower(arcs, weights, attempt.random, deadline)
        paths = narrower.route(100 * effort)
        if narrower.impossible:
            attempt.weightings = [other for other in attempt.weightings if other != weights]
        elif len(number) < graph.nodes:
            return  # the paths skip the components, and more of them would not raise the bound
        elif paths:
            kept = [(weight, [edges[arc] for arc in route]) for weight, route in paths]
            complete(attempt, kept, Joiner(graph, attempt.seed()), 0, deadline)
    if not attempt.weightings:
        attempt.raise_bound(size + 1)
        if not attempt.settled and (attempt.best or size < graph.edges):
            ALL_CUTS(attempt, deadline.share(0.5), effort)
            _narrow(attempt, deadline, effort)


def _suits(graph: Graph) -> bool:
    value = sum(graph.low[edge] for edge in graph.leaving[0])
    small = graph.edges <= _MOST_EDGES and value <= _LARGEST_VALUE
    return small and graph.exact and graph.fits_machine_words


NARROW = Stage("narrow", _narrow, {10: 0.05, 100: 0.1, 300: 0.3}, suits=_suits)
