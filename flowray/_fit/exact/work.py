"""The stages that work on one piece at one size, in their order."""

from flowray._decompose.model.options import Options
from flowray._fit.exact.piece import Piece
from flowray._fit.exact.search.table import Table, all_paths, suits_search
from flowray._fit.exact.search.tree import Tree
from flowray._network.deadline import Deadline

SEARCH = "search"
_PASSES_A_SECOND = 1_000_000  # about how fast a table is built
_FEW_PASSES = 20_000
_FIRST_NODES = 50
_NODES_PER_ELEMENT = 6  # in a probe
_MOST_PROBES = 10  # after each step


class Work:
    """A piece whose paths can be listed is searched. Any other gets flows, heuristics and SCIP.

    Those stages are imported late: most runs need none of them, nor NumPy.
    """

    def __init__(self, piece: Piece, size: int, tables: dict[Piece, Table]) -> None:
        self.piece, self.size, self.tables = piece, size, tables
        self.passes = (piece.path_count or 0) * min(piece.graph.nodes - 1, 40)
        self.listed = self.passes > 0 and suits_search(piece, size, self.passes)
        self.tree: Tree | None = None
        self.nodes = _FIRST_NODES
        self.pool: list[list[int]] | None = None
        self.rerouted = self.tried_ilp = False

    def advance(self, deadline: Deadline) -> bool:
        """Whether it did a step without SCIP. Each step of the search is longer than the last."""
        piece = self.piece
        if self._searches(deadline):
            if piece not in self.tables:
                self.tables[piece] = Table(piece, all_paths(piece.graph))
            self.tree = self.tree or Tree(piece, self.tables[piece], self.size, SEARCH, True)
            if not self.tree.grow(self.nodes, deadline):
                self._probe(self.tree, deadline)
            self.nodes += self.nodes // 2
        elif self.pool is None:
            self.start(deadline)
        elif not self.rerouted:
            from flowray._fit.exact.reroute import reroute

            has_successor = self.listed or self.wants_ilp()
            reroute(piece, self.size, self.pool, deadline.share(0.3 if has_successor else 1))
            self.rerouted = True
        else:
            return False
        return True

    def _probe(self, tree: Tree, deadline: Deadline) -> None:
        """Probes get about a third as many nodes as the tree, up to a limit."""
        nodes = _NODES_PER_ELEMENT * self.size
        for seed in range(self.nodes, self.nodes + min(_MOST_PROBES, self.nodes // (3 * nodes))):
            if not deadline.expired() and not self.piece.is_settled(self.size):
                tree.probe(nodes, seed, deadline)

    def _searches(self, deadline: Deadline) -> bool:
        """A large table is slow to give a good answer, so the heuristics go first."""
        if not self.listed or self.passes <= _FEW_PASSES:
            return self.listed
        has_time = self.piece in self.tables or self.passes < _PASSES_A_SECOND * deadline.left()
        return self.rerouted and has_time

    def needs_start(self) -> bool:
        answer = self.piece.answer_at(self.size)
        return self.pool is None and (answer is None or not answer.elements)

    def start(self, deadline: Deadline) -> None:
        """Leaves an answer, even if late."""
        from flowray._fit.exact.flows import bound_by_flows
        from flowray._fit.exact.greedy import start

        self.pool = start(self.piece, self.size, bound_by_flows(self.piece), deadline)

    def wants_ilp(self) -> bool:
        from flowray._fit.exact.ilp import suits_ilp

        return not self.tried_ilp and suits_ilp(self.piece, self.size)

    def run_ilp(self, deadline: Deadline, options: Options) -> None:
        from flowray._fit.exact.ilp import solve_by_ilp

        self.tried_ilp, self.rerouted = True, False  # its answer is a new start
        solve_by_ilp(
            self.piece, self.size, deadline, options.memory_limit, not options.exact_proofs
        )
