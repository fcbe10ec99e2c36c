"""Every method, model and variant against exhaustive search."""

from math import inf

import pytest
from oracle import random_case, seeds
from solving import KINDS, VARIANTS, assert_exact, assert_sound, outcome_of, question

from flowray._decompose.schedule import ILP, ILP_PLAIN, INTERVALS, Plan, Step
from flowray._decompose.solver import Solver
from flowray._fit.solvers import solve
from flowray._network.deadline import Deadline


@pytest.mark.parametrize("variants", VARIANTS, ids="+".join)
@pytest.mark.parametrize("kind", KINDS)
def test_auto_is_exact_with_and_without_contraction(kind, variants):
    for seed in seeds(40 if variants else 150):
        case = random_case(seed, kind, variants)
        optimum = case.optimum()
        assert_exact(case, outcome_of(case), optimum)
        assert_exact(case, outcome_of(case, simplify=False), optimum)


@pytest.mark.parametrize("variants", VARIANTS, ids="+".join)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("tight", [True, False], ids=["tight", "plain"])
def test_the_models_are_exact_with_no_help_from_heuristics(tight, kind, variants):
    # The plain model takes minutes to notice that the intervals allow no flow at all.
    first = [] if tight else [Step(INTERVALS, 0, 1)]
    alone = Plan(first, [], [Step(ILP if tight else ILP_PLAIN, 1, 1)])
    for seed in seeds(25 if not variants else 6 if tight else 3):
        case = random_case(seed, kind, variants)
        outcome = outcome_of(case, alone, simplify=tight and seed % 2 == 0)
        assert_exact(case, outcome, case.optimum())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "settings",
    [
        {"method": "ilp"},
        {"method": "ilp", "search": "doubling", "trail_model": "reachability"},
        {"method": "ilp-plain", "trail_model": "reachability"},
        {"method": "ilp-plain", "search": "doubling"},
    ],
    ids=str,
)
def test_the_ilp_methods_are_exact(kind, settings):
    for seed in seeds(20):
        case = random_case(seed + 1000, kind)
        assert_exact(case, outcome_of(case, **settings), case.optimum())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["greedy", "bfs", "heuristic"])
def test_heuristics_answer_wherever_an_answer_exists(method, kind):
    for seed in seeds(60 if method == "heuristic" else 150):
        case = random_case(seed, kind)
        outcome, optimum = outcome_of(case, method=method), case.optimum()
        assert_sound(case, outcome, optimum)
        assert (outcome.elements is not None) == (optimum < inf), case


@pytest.mark.parametrize("variants", [(), ("intervals",), ("weights",)], ids="+".join)
@pytest.mark.parametrize("kind", KINDS)
def test_at_most_and_exactly_agree_with_exhaustive_search(kind, variants):
    for seed in seeds(15):
        case, size = random_case(seed, kind, variants), 1 + seed % 5
        most = solve(*question(case, at_most=size), Deadline(60))
        assert (most.status != "infeasible") == (case.optimum() <= size), case
        exactly = solve(*question(case, exactly=size), Deadline(60))
        assert (exactly.status != "infeasible") == case.has_size(size), case
        if most.status != "infeasible":
            case.assert_answer(most.elements)
            assert len(most.elements) <= size
        if exactly.status != "infeasible":
            case.assert_answer(exactly.elements)
            assert len(exactly.elements) == size


@pytest.mark.parametrize("kind", KINDS)
def test_a_resumed_solver_starts_from_the_stored_answer_and_bound(kind):
    for seed in seeds(100):
        case = random_case(seed, kind)
        earlier = outcome_of(case)
        if earlier.status == "optimal":
            solver = Solver(*question(case))
            solver.resume(earlier)
            assert all(attempt.best for attempt in solver.attempts), case
            solver.quick_pass(Deadline(0))
            assert all(attempt.settled for attempt in solver.attempts)
            assert_exact(case, solver.outcome(), len(earlier.elements))
