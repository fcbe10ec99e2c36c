# cython: boundscheck=False, wraparound=False, cdivision=True
"""The first stages for a plain flow, from arrays to arrays. They settle most real graphs."""

from flowray._decompose.options import Options
from flowray._decompose.prepare.balance import Balance
from flowray._decompose.reduce.splitting import Splitter
from flowray._decompose.stages.greedy.peeler import Peeler
from flowray._decompose.stages.width.antichain import Antichains
from flowray._network.arrays import zeros
from flowray._network.check import Checker
from flowray._network.elements import Elements
from flowray._network.graph import Graph

_MOST_EDGES = 2000  # in a part; these stages look at no clock


def suits(options: Options) -> bool:
    """Whether the options leave a balanced whole flow as it is, and start with greedy."""
    changes_flow = options.weights or options.tolerance or options.repair or options.unit
    return not changes_flow and options.method not in ("bfs", "ilp-plain")


class Settler:
    """Runs the kernels that a `Solver` starts with, without making any object for the graph."""

    def __init__(self) -> None:
        self.balance, self.splitter, self.peeler = Balance(), Splitter(), Peeler()
        self.antichains, self.checker = Antichains(), Checker()
        self.ones = zeros(_MOST_EDGES)
        for edge in range(_MOST_EDGES):
            self.ones[edge] = 1
        self.parts = 0  # of the last graph

    def settle(self, graph: Graph) -> Elements | None:
        """A checked, ranked and minimum answer, if contraction, greedy and the width give one."""
        splitter, part, answer = self.splitter, self.splitter.part, self.splitter.forced
        if self.balance.stray_node(graph) >= 0 or not splitter.reduce(graph, graph.lower, True):
            return None
        self.parts = splitter.split()
        for piece in range(self.parts):
            splitter.take(piece, graph.shape)
            if not part.acyclic or part.edges > _MOST_EDGES:
                return None
            pieces = self.peeler.peel(part, part.lower, True, None)
            if self.antichains.weigh(part, self.ones, pieces.count, None) != pieces.count:
                return None
            answer.expand(pieces, splitter.routes, 1)
        if self.checker.fault(graph, answer) is not None:
            return None
        answer.rank()
        return answer
