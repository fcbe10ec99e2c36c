"""The exact search as a stage."""

from flowray._decompose.attempt import Attempt
from flowray._decompose.bounds.two_cuts import sample_cuts
from flowray._decompose.heuristics.fitting import fitted, propose
from flowray._decompose.search.branching import Brancher
from flowray._network.deadline import Deadline

_DEEPEST = 700  # calls on the stack: a path adds one for each of its nodes, and three more
_MOST_CUTS = 12


def exhaust(attempt: Attempt, deadline: Deadline, visits: int) -> None:
    """The search ignores subpaths and given weights, which only remove answers: its bounds hold."""
    graph = attempt.graph
    if not (attempt.best and graph.acyclic and graph.exact and graph.fits_machine_words):
        return
    most = len(attempt.best) - 1
    if most * (graph.nodes + 3) > _DEEPEST:
        return
    if not (cuts := sample_cuts(graph, attempt.random, 4, deadline)[:_MOST_CUTS]):
        return
    brancher = Brancher(graph, cuts, most)
    while not attempt.settled and brancher.search(attempt.bound, visits, deadline):
        if brancher.answer:
            propose(attempt, fitted(attempt, brancher.answer, deadline), "search")
            return
        attempt.raise_bound(attempt.bound + 1, "search")
