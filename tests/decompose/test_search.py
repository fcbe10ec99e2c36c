"""The searches over listed routes, and the models in small numbers, against exhaustive search."""

from collections import Counter
from dataclasses import replace
from itertools import product
from math import inf

import pytest
from oracle import random_case, seeds
from solving import KINDS, VARIANTS, assert_sound, only, outcome_of

from flowray._decompose.ilp import model, small
from flowray._decompose.schedule import ILP, SEARCH


@pytest.mark.parametrize("variants", VARIANTS, ids="+".join)
@pytest.mark.parametrize("kind", KINDS)
def test_the_search_alone_is_exact(kind, variants):
    statuses = Counter()
    for seed in seeds(40 if variants else 150):
        case = random_case(seed, kind, variants)
        outcome = outcome_of(case, only(SEARCH, effort=3000), simplify=seed % 2 == 0)
        assert_sound(case, outcome, case.optimum())
        statuses[outcome.status] += 1
    # A few graphs have too many walks to list.
    assert statuses["unknown"] <= statuses.total() * (kind == "walks") // 4
    assert statuses["optimal"]


@pytest.mark.parametrize("kind", ["dag", "paths", "trails"])
def test_flows_beyond_the_prime_are_told_apart(kind):
    """Scaling keeps every answer, so it never raises the optimum."""
    for seed, factor in product(seeds(40), [2**31 - 1, 2**45 + 1]):
        case = random_case(seed, kind, ("subpaths",))
        large = replace(case, edges=[(*e[:2], factor * e[2], factor * e[3]) for e in case.edges])
        outcome = outcome_of(large, only(SEARCH, effort=30))
        assert (inf if outcome.status == "infeasible" else outcome.lower_bound) <= case.optimum()


@pytest.mark.parametrize("largest", [2, 4])
def test_the_small_models_never_exceed_the_optimum(largest, monkeypatch):
    for module in (model, small):
        monkeypatch.setattr(module, "TRUSTED_FLOW", largest)
    proofs = 0
    for seed, kind, variants in product(seeds(25), KINDS, VARIANTS[:4]):
        case = random_case(seed, kind, variants)
        if case.optimum() < inf:
            outcome = outcome_of(case, only(ILP), simplify=False)
            assert_sound(case, outcome, case.optimum())
            proofs += outcome.proof == "solver" and max(edge[3] for edge in case.edges) > largest
    assert proofs
