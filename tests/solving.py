"""Runs flowray's solver on the oracle's cases."""

from math import inf

from flowray._decompose.model.options import Options
from flowray._decompose.schedule import Plan, Step
from flowray._decompose.solver import Solver
from flowray._decompose.stages.intervals import INTERVALS
from flowray._network.conversion import flow_from_edges
from flowray._network.deadline import Deadline

KINDS = ["dag", "paths", "trails", "walks"]
VARIANTS = [
    (),
    ("subpaths",),
    ("intervals",),
    ("weights",),
    ("subpaths", "intervals"),
    ("subpaths", "weights"),
    ("intervals", "weights"),
    ("subpaths", "intervals", "weights"),
]


def question(case, **settings):
    weights = ",".join(map(str, case.weights)) or None
    options = Options(problem=case.problem, weights=weights, **settings)
    return flow_from_edges(case.edges, case.subpaths), options


def only(*stages, effort=1000):
    """Bounds rely on a balanced flow, so intervals that allow none are ruled out first."""
    return Plan([Step(INTERVALS, 0, 1)], [], [Step(stage, effort, 1) for stage in stages])


def outcome_of(case, plan=None, simplify=True, **settings):
    solver = Solver(*question(case, **settings), plan, simplify)
    for _ in solver.deep_pass(Deadline(60)):
        pass
    return solver.outcome()


def assert_sound(case, outcome, optimum):
    if outcome.status == "infeasible":
        assert optimum == inf, case
    else:
        assert outcome.lower_bound <= optimum, case
    if outcome.elements is not None:
        case.assert_answer(outcome.elements)
        assert (outcome.status == "optimal") == (len(outcome.elements) == outcome.lower_bound)


def assert_exact(case, outcome, optimum):
    assert_sound(case, outcome, optimum)
    assert outcome.status == ("infeasible" if optimum == inf else "optimal"), case
