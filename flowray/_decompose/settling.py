# cython: boundscheck=False, wraparound=False, cdivision=True
"""The first stages for a plain flow, from arrays to arrays. They settle most real graphs."""

from flowray._decompose.model.attempt import CONTRACTION
from flowray._decompose.model.options import Options
from flowray._decompose.prepare.balance import Balance
from flowray._decompose.reduce.splitting import Splitter
from flowray._decompose.stages.greedy import GREEDY
from flowray._decompose.stages.greedy.peeler import Peeler
from flowray._decompose.stages.join import JOIN
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.width import WIDTH
from flowray._decompose.stages.width.antichain import Antichains
from flowray._network.arrays import zeros
from flowray._network.check import Checker
from flowray._network.deadline import Deadline
from flowray._network.elements import Elements
from flowray._network.graph import Graph

_MOST_EDGES = 2000  # in a part; greedy and the width look at no clock here
_JOIN_SECONDS = 0.02

CREDITS = [(CONTRACTION, CONTRACTION), (GREEDY.name, WIDTH.name), (JOIN.name, WIDTH.name)]
"""The stages that can have found a settled answer, and proved it."""


def suits(options: Options) -> bool:
    """Whether the options leave a balanced whole flow as it is, and start with greedy."""
    changes_flow = options.weights or options.tolerance or options.repair or options.unit
    asks_more = (
        options.fit or options.alternatives or options.cover or options.sources or options.sinks
    )
    is_plain = not (changes_flow or asks_more) and options.at_most is None
    return is_plain and options.method not in ("bfs", "ilp-plain")


class Settler:
    """Runs the kernels that a `Solver` starts with. Only `join` makes objects for the graph."""

    def __init__(self) -> None:
        self.balance, self.splitter, self.peeler = Balance(), Splitter(), Peeler()
        self.antichains, self.checker = Antichains(), Checker()
        self.ones = zeros(_MOST_EDGES)
        for edge in range(_MOST_EDGES):
            self.ones[edge] = 1
        self.credit = 0  # for the last answer, as a place in CREDITS

    def settle(self, graph: Graph, may_join: bool) -> Elements | None:
        """A checked, ranked and minimum answer, if contraction, greedy or join meet the width."""
        splitter, part, answer = self.splitter, self.splitter.part, self.splitter.forced
        if self.balance.stray_node(graph) >= 0 or not splitter.reduce(
            graph, graph.lower, True, True
        ):
            return None
        parts = splitter.split()
        self.credit = 1 if parts else 0
        for piece in range(parts):
            splitter.take(piece, graph.shape)
            if not part.acyclic or part.edges > _MOST_EDGES:
                return None
            pieces = self.peeler.peel(part, part.lower, True, None)
            width = self.antichains.weigh(part, self.ones, pieces.count, None)
            if pieces.count > width and not (may_join and self._join(part.copy(), width, pieces)):
                return None
            answer.expand(pieces, splitter.routes, 1)
        if self.checker.fault(graph, answer) is not None:
            return None
        answer.rank()
        return answer

    def _join(self, part: Graph, width: int, pieces: Elements) -> bool:
        """Whether `pieces` are now as few as the width."""
        if not JOIN.suits(part):
            return False
        joined = Joiner(part, 0).decompose(list(part.low), Deadline(_JOIN_SECONDS))
        if joined is None or len(joined) != width:
            return False
        pieces.load(joined)
        self.credit = 2
        return True
