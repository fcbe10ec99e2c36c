"""The exact search for intervals, against exhaustive search, planted answers and other searches."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from oracle import Case, random_case, seeds
from solving import assert_exact, assert_sound, only, outcome_of

from flowray._decompose.schedule import GREEDY, RANGES, SEARCH


def small_cases(count, *variants):
    cases = (random_case(seed, "dag", variants) for seed in seeds(count))
    return [case for case in cases if len(case.edges) <= 8]


def planted(seed, paths, heaviest):
    """Light and heavy paths through a few layers, with slack on most edges."""
    rng, flow = random.Random(seed), Counter()
    for _ in range(paths):
        weight = rng.randint(1, rng.choice([3, heaviest, heaviest]))
        for pair in pairwise([0, *(node for node in range(1, 4) if rng.random() < 0.85), 4]):
            flow[*pair, rng.randrange(2)] += weight
    slack = {edge: rng.randint(0, 1 + value // 8) for edge, value in flow.items()}
    return Case([(*e[:2], value - slack[e], value + slack[e]) for e, value in flow.items()])


@pytest.mark.parametrize("simplify", [False, True])
def test_it_finds_the_optimum(simplify):
    credits = Counter()
    for case in small_cases(300, "intervals"):
        outcome = outcome_of(case, only(GREEDY, RANGES, SEARCH), simplify)
        assert_exact(case, outcome, case.optimum())
        credits.update(found=outcome.found_by == "ranges", proved=outcome.proved_by == "ranges")
    assert credits["found"]
    assert credits["proved"]


@pytest.mark.parametrize("variant", ["subpaths", "weights"])
def test_its_bound_holds_under_further_conditions(variant):
    for case in small_cases(100, variant, "intervals"):
        assert_sound(case, outcome_of(case, only(GREEDY, RANGES)), case.optimum())


@pytest.mark.parametrize("heaviest", [20, 1000, 10**9])
def test_it_agrees_with_the_search_over_routes(heaviest):
    compared = 0
    for seed in seeds(60):
        paths = 3 + seed % 3
        case = planted(seed, paths, heaviest)
        ours, theirs = (outcome_of(case, only(GREEDY, s, effort=30)) for s in (RANGES, SEARCH))
        case.assert_answer(ours.elements)
        assert ours.lower_bound <= min(paths, len(theirs.elements)), case
        assert theirs.lower_bound <= len(ours.elements), case
        compared += ours.status == theirs.status == "optimal"
    assert compared > 40
