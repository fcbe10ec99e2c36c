"""Which solver answers a question: a fit, or else a decomposition."""

from collections.abc import Iterator
from typing import Protocol

from flowray._decompose.exact_size import of_exact_size
from flowray._decompose.model.options import Options
from flowray._decompose.model.outcome import Outcome
from flowray._decompose.racing.board import Board
from flowray._decompose.racing.lanes import lead
from flowray._decompose.solver import Solver
from flowray._network.deadline import Deadline
from flowray._network.flow import FlowNetwork


class AnySolver(Protocol):
    def resume(self, earlier: Outcome) -> None:
        """Go on from an outcome of the same question, unless its answer fails the check."""

    def quick_pass(self, deadline: Deadline) -> None: ...

    def deep_pass(self, deadline: Deadline) -> Iterator[None]:
        """Includes the quick pass. Pauses whenever the outcome is worth saving."""

    def outcome(self) -> Outcome:
        """The best so far, checked."""


def solver_for(network: FlowNetwork, options: Options) -> AnySolver:
    """`network` has all its counts on edges. Raises InputError where it does not suit `options`."""
    if options.fit in ("absolute", "slack"):
        from flowray._fit.exact.solver import ExactFit
        from flowray._fit.problem import pose_fit

        return ExactFit(pose_fit(network, options))
    if options.fit == "poisson":
        from flowray._fit.poisson import PoissonFit

        return PoissonFit(network, options)
    return Solver(network, options)


def deep_pass(solver: AnySolver, deadline: Deadline, board: Board | None) -> Iterator[None]:
    """The solver's deep pass. With a `board`, a decomposition leads a race."""
    if board and isinstance(solver, Solver):
        return lead(solver, board, deadline)
    return solver.deep_pass(deadline)


def solve(
    network: FlowNetwork, options: Options, deadline: Deadline, board: Board | None = None
) -> Outcome:
    """The outcome for one network, from start to end."""
    solver = solver_for(network, options)
    for _ in deep_pass(solver, deadline, board):
        pass
    return of_exact_size(network, options, solver.outcome(), deadline)
