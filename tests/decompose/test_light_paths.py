"""The bound by one flow for each small weight."""

import random
from collections import Counter

import pytest
from oracle import Case, random_case, seeds
from solving import assert_sound, only, outcome_of

from flowray._decompose.schedule import GREEDY, LIGHT_PATHS, SEARCH, WIDTH


@pytest.mark.parametrize("effort", [100, 1000])
def test_it_never_exceeds_the_optimum_and_can_beat_the_width(effort):
    raised = 0
    for seed in seeds(60):
        case = random_case(seed, "dag")
        plan = only(GREEDY, WIDTH, LIGHT_PATHS, effort=effort)
        outcome = outcome_of(case, plan, simplify=seed % 2 == 0)
        assert_sound(case, outcome, case.optimum())
        raised += outcome.proved_by == "light-paths"
    assert raised


def test_it_agrees_with_the_exact_search_beside_large_flows():
    raised = 0
    for seed in seeds(60):
        rng, flow = random.Random(seed), Counter()
        for weight in [*rng.choices(range(1, 5), k=5), *rng.choices([600, 999, 1001, 10**6], k=2)]:
            flow.update({(node, node + 1, rng.randrange(3)): weight for node in range(3)})
        case = Case([(*edge[:2], value, value) for edge, value in flow.items()])
        outcome = outcome_of(case, only(GREEDY, WIDTH, LIGHT_PATHS, effort=100))
        assert outcome.lower_bound <= len(outcome_of(case, only(GREEDY, SEARCH)).elements), case
        raised += outcome.proved_by == "light-paths"
    assert raised


def test_many_paths_get_the_bound_in_an_early_round():
    flows = [(0, 1, 2), (0, 1, 2), (1, 2, 1), (1, 2, 3)] * 40
    case = Case([(tail, head, flow, flow) for tail, head, flow in flows])
    assert outcome_of(case, only(GREEDY, WIDTH, LIGHT_PATHS, effort=10)).lower_bound == 120


def test_it_is_a_proof_by_the_solver():
    flows = [(0, 1, 2), (0, 1, 2), (1, 2, 1), (1, 2, 3)]
    case = Case([(tail, head, flow, flow) for tail, head, flow in flows])
    plan = only(GREEDY, WIDTH, LIGHT_PATHS)
    proved, refused = (outcome_of(case, plan, exact_proofs=exact) for exact in (False, True))
    assert (proved.lower_bound, proved.proof) == (3, "solver")
    assert (refused.lower_bound, refused.proof) == (2, "exact")
