"""The stages for paths and cycles without a short answer: `drain` and `residues`."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from oracle import Case, random_case, seeds
from solving import assert_sound, only, outcome_of

from flowray._decompose.schedule import DRAIN, GREEDY, RESIDUES, TWO_CUTS


def traffic(rng, nodes, trips, cycles, heaviest):
    """Cycles, and trips whose totals at each terminal are round. Four trips form rings."""
    flow, shift, other = Counter(), rng.randint(1, heaviest - 1), rng.randrange(2)
    routes = [
        ([f"s{a * other}", *rng.sample(range(nodes), rng.randint(1, nodes)), f"t{b}"], weight)
        for a, b in [(0, 0), (1, 1), (0, 1), (1, 0)][:trips]
        for weight in [heaviest if trips < 4 else shift if a == b else heaviest - shift]
    ]
    for _ in range(cycles):
        cycle = rng.sample(range(nodes), rng.randint(1, nodes))
        routes.append(([*cycle, cycle[0]], rng.randint(1, heaviest)))
    for route, weight in routes:
        flow.update(dict.fromkeys(pairwise(route), weight))
    return Case([(*pair, value, value) for pair, value in flow.items()])


@pytest.mark.parametrize("variants", [(), ("subpaths",)])
def test_both_agree_with_exhaustive_search(variants):
    credits = Counter()
    for seed in seeds(80):
        case = random_case(seed, "paths", variants)
        outcome = outcome_of(case, only(RESIDUES, DRAIN), simplify=seed % 2 == 0)
        assert_sound(case, outcome, case.optimum())
        credits.update([outcome.found_by, outcome.proved_by])
    assert credits["drain"]
    assert credits["residues"]


def test_remainders_never_exceed_the_optimum_with_round_terminals():
    for seed in seeds(30):
        rng = random.Random(seed)
        case = traffic(rng, 3, rng.choice([1, 2, 4]), rng.randint(1, 2), 3)
        assert_sound(case, outcome_of(case, only(RESIDUES), seed % 2 == 0), case.optimum())


def test_remainders_never_exceed_a_planted_size_and_can_beat_two_cuts():
    better = 0
    for seed in seeds(150):
        rng = random.Random(seed)
        trips, cycles = rng.choice([0, 1, 2, 4, 4]), rng.randint(1, 5)
        case = traffic(rng, 25, trips, cycles, 1000)
        bound = outcome_of(case, only(RESIDUES), seed % 2 == 0).lower_bound
        assert bound <= trips + cycles, case
        better += bound > outcome_of(case, only(TWO_CUTS, effort=1), seed % 2 == 0).lower_bound
    assert better


def test_drain_beats_greedy_on_dense_traffic():
    case = traffic(random.Random(0), 14, 4, 300, 100)
    drained, greedy = (outcome_of(case, only(stage)).elements for stage in (DRAIN, GREEDY))
    assert len(drained) < 0.8 * len(greedy)
