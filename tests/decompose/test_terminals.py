"""Terminals on cycles, repairs and rounding: what is lost once a flow is not exact."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest
from commands import ROOT
from oracle import Case, random_case, random_dag, seeds

import flowray
from flowray import decompose

THROUGH_THE_SOURCE = [("s", "a", 100), ("a", "s", 10), ("a", "t", 91)]


def fault(name):
    return next(flowray.read(ROOT / "tests/faults" / name))


def mirrored(edges):
    return [(head, tail, *values) for tail, head, *values in edges]


@pytest.mark.parametrize("turn", [list, mirrored])
@pytest.mark.parametrize(
    ("edges", "settings", "change"),
    [
        ([("s", "t", 3, 4), ("t", "t", 1, 1)], {}, None),
        (THROUGH_THE_SOURCE, {"tolerance": "10%"}, None),
        (THROUGH_THE_SOURCE, {"repair": "min-error"}, 1),
        ([("s", "a", 100), ("a", "t", 91), ("t", "s", 10)], {"tolerance": 5}, None),
        ([("s", "a", 100), ("a", "t", 91), ("t", "s", 10)], {"repair": "min-error"}, 9),
        ([("s", "t", 3), ("r", "t", 4), ("t", "t", 0), ("t", "r", 0)], {"tolerance": 1}, None),
    ],
)
def test_a_terminal_on_a_cycle_survives(edges, settings, change, turn):
    result = decompose(turn(edges), **settings)
    assert (result.status, result.size, result.change) == ("optimal", 2, change)


def test_a_guessed_terminal_is_named_and_a_noisy_ring_has_none():
    assert decompose(THROUGH_THE_SOURCE, tolerance="10%").message == "took s as a source"
    ring = [(0, 1, 10), (1, 2, 13), (2, 3, 12), (3, 0, 9)]
    for settings in ({"tolerance": 2}, {"repair": "min-error"}):
        (path,) = decompose(ring, **settings).paths
        assert path[0] == path[-1]


@pytest.mark.parametrize("kind", ["paths", "trails", "walks"])
def test_widening_a_flow_keeps_its_terminals(kind):
    on_cycles = 0
    for seed in seeds(500):
        exact = random_case(seed, kind)
        if exact.has_plain_ends() or not exact.ends()[0]:
            continue
        edges = [(tail, head, 2 * flow, 2 * flow) for tail, head, flow, _ in exact.edges]
        edges[0] = (*edges[0][:3], edges[0][3] + 1)
        if len(edges) > 5:
            continue
        result = decompose(edges, problem=kind, time_limit=0.2)
        on_cycles += 1
        optimum = Case(edges, kind, terminals=exact.ends()).optimum()
        assert (result.lower_bound or float("inf")) <= optimum, edges
    assert on_cycles > 10


@pytest.mark.parametrize(
    ("name", "size", "change"),
    [
        ("repair-empties-subpath.graph", 2, 2),
        ("zero-return-lane.csv", 1, 10),
        ("zero-edge-balanced.csv", 2, 0),
    ],
)
def test_a_repair_keeps_what_is_needed(name, size, change):
    result = decompose(fault(name), repair="min-error")
    assert (result.status, result.size, result.change) == ("optimal", size, change)


def test_an_edge_of_0_never_makes_a_repair_larger():
    for seed in seeds(100):
        rng = random.Random(seed)
        edges = [(tail, head, flow + rng.randint(0, 2)) for tail, head, flow, _ in random_dag(rng)]
        zero = (*rng.sample(sorted({end for edge in edges for end in edge[:2]}, key=str), 2), 0)
        before, after = (decompose(e, repair="min-error").change for e in (edges, [*edges, zero]))
        assert after <= before


@pytest.mark.parametrize("kind", ["dag", "walks"])
def test_a_repaired_flow_has_an_answer_with_its_subpaths(kind):
    answered = 0
    for seed in seeds(150):
        rng, case = random.Random(seed), random_case(seed, kind, ("subpaths",))
        if not case.has_plain_ends() or case.optimum() == float("inf"):
            continue
        edges = [(tail, head, max(1, f + rng.randint(-2, 2))) for tail, head, f, _ in case.edges]
        result = decompose(edges, problem=case.problem, subpaths=case.subpaths, repair="min-error")
        if result.change:
            assert result.status == "optimal", (edges, case.subpaths)
            answered += 1
    assert answered > 20


def test_a_flux_is_rounded_as_a_whole():
    assert decompose(fault("flux-rounding.csv")).size == 3
    for seed in seeds(200):
        rng, flow = random.Random(seed), Counter()
        for _ in range(rng.randint(3, 8)):
            weight = 10 ** rng.uniform(-11, -7)
            for pair in pairwise([0, *sorted(rng.sample(range(1, 7), rng.randint(1, 4))), 7]):
                flow[pair] += weight
        result = decompose([(*pair, value) for pair, value in flow.items()], method="greedy")
        for at, value in enumerate(flow.values()):
            load = sum(w for w, edges in zip(result.weights, result.edges) if at in edges)
            assert abs(load - Fraction(value)) <= 2 * result.unit


def test_parallel_edges_share_what_the_subpaths_need():
    edges = [("s", "a", 1), ("s", "a", 1), ("a", "b", 1), ("a", "c", 1)]
    result = decompose(edges, subpaths=["sab", "sac"], repair="min-error")
    assert (result.size, result.change) == (2, 0)
