"""What a proof may rest on, and the limits and small cases around it."""

from itertools import product

import pytest
from campaign import trial
from commands import DIAMOND
from planting import FAILURES

from flowray import decompose

SQUARE = [(0, 1, 2), (0, 1, 5), (0, 1, 10), (1, 2, 3), (1, 2, 6), (1, 2, 8)]
"""Its width is 3, and it needs 5 paths."""


def scaled(edges, factor):
    return [(tail, head, flow * factor) for tail, head, flow in edges]


@pytest.mark.parametrize("first", range(0, 2000, 500))
def test_no_bound_exceeds_a_planted_answer(first):
    assert [fault for *_, fault in map(trial, range(first, first + 500)) if fault] == []


@pytest.mark.parametrize("method", ["auto", "ilp"])
def test_what_scip_got_wrong_is_proved_in_integers(method):
    for case, large in product([c for c in FAILURES if c.problem == "paths"], [3001, 14413, 10**8]):
        case = case.shifted(large)
        result = decompose(case.edges(), method=method, **case.settings())
        assert (result.status, result.proof) == ("optimal", "exact")
        assert result.size <= len(case.routes)
        assert decompose(case.edges(), at_most=result.size, **case.settings()).size == result.size


def test_a_result_says_what_its_proof_rests_on():
    assert decompose(DIAMOND).proof == "exact"
    assert decompose([(0, 1, 3)], weights=[2]).proof == "exact"
    by_scip = decompose(SQUARE, method="ilp")
    assert (by_scip.status, by_scip.proved_by, by_scip.proof) == ("optimal", "ilp", "solver")
    for edges, exact_proofs in ((SQUARE, True), (scaled(SQUARE, 1000), False)):
        result = decompose(edges, method="ilp", exact_proofs=exact_proofs)
        assert (result.status, result.size, result.proof) == ("optimal", 5, "exact")
        plain = decompose(edges, method="ilp-plain", exact_proofs=exact_proofs)
        assert (plain.status, plain.size, plain.proof) == ("feasible", 5, "exact")
        assert "proof by SCIP" in plain.message


def test_many_light_weights_beside_a_heavy_one():
    edges = [("s", "t", 129_999 - at) for at in range(10)]
    result = decompose(edges, weights=[2, 3, 65000], time_limit=1)
    assert result.status == "optimal"
    assert result.size == sum(1 - (65000 - flow) // 3 for *_, flow in edges)


def test_a_common_factor_is_divided_out():
    assert decompose([(0, 1, 28 * 10**6)], weights=[7 * 10**6, 10**7]).weights == [7 * 10**6] * 4
    result = decompose(scaled(SQUARE, 10**8), weights=[10**8, 2 * 10**8], method="ilp-plain")
    assert (result.status, result.size) == ("optimal", 9)


@pytest.mark.parametrize(("loop", "size"), [(3 * 10**9, 2), (4 * 10**9, 1), (10**9 + 7, 2)])
def test_a_heavy_loop_takes_few_turns(loop, size):
    edges = [("s", "a", 2 * 10**9), ("a", "a", loop), ("a", "t", 2 * 10**9)]
    result = decompose(edges, problem="walks")
    assert (result.status, result.size) == ("optimal", size)
    assert max(map(len, result.paths)) < 10


def test_a_size_that_given_weights_cannot_make_is_infeasible():
    edges, weights = [(0, 1, 200_000)], [1, 100_000]
    assert decompose(edges, weights=weights, exactly=3).status == "infeasible"
    assert "in time" not in decompose(edges, weights=weights, exactly=50).message


@pytest.mark.parametrize("limit", [float("inf"), 1e30])
def test_a_memory_limit_beyond_scips_is_none(limit):
    assert decompose(SQUARE, method="ilp", memory_limit=limit).status == "optimal"


@pytest.mark.parametrize("large", [36, 41, 50, 146])
def test_presolving_loses_no_walks_in_small_numbers(large):
    case = FAILURES[-1].shifted(large)
    result = decompose(case.edges(), method="ilp", **case.settings())
    assert (result.status, result.size) == ("optimal", len(case.routes))
