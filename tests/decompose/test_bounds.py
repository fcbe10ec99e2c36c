"""Each bound on its own: never above the optimum, and sometimes of use."""

import random
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, product

import networkx as nx
import pytest
from oracle import Case, random_case, seeds
from solving import KINDS, assert_exact, assert_sound, only, outcome_of, question

from flowray._decompose.schedule import (
    ALL_CUTS,
    BEAM,
    BFS,
    CYCLES,
    EXCLUSION,
    JOIN,
    NARROW,
    REACHABILITY,
    REGROUP,
    REROUTE,
    SEARCH,
    TWO_CUTS,
    WEIGHTS,
    WIDTH,
)
from flowray._decompose.solver import Solver
from flowray._decompose.stages.all_cuts.refinements import may_fill, refinements
from flowray._decompose.stages.exclusion import anchors
from flowray._decompose.stages.narrow.narrower import Narrower
from flowray._decompose.stages.two_cuts.groups import Linker
from flowray._decompose.stages.width.antichain import heaviest_antichain
from flowray._decompose.variants.given_weights import change, fewest
from flowray._network.deadline import Deadline

BOUNDS = {
    "width": [WEIGHTS, CYCLES, WIDTH],
    "two-cuts": [TWO_CUTS],
    "exclusion": [EXCLUSION],
    "all-cuts": [ALL_CUTS],
    "narrow": [ALL_CUTS, NARROW],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", BOUNDS)
def test_a_bound_never_exceeds_the_optimum(name, kind):
    raised = 0
    for seed, variants in product(seeds(40), [(), ("subpaths",), ("intervals",), ("weights",)]):
        case = random_case(seed, kind, variants)
        outcome = outcome_of(case, only(*BOUNDS[name]), simplify=seed % 2 == 0)
        assert_sound(case, outcome, case.optimum())
        raised += (outcome.lower_bound or 0) > 1 and seed % 2
    assert raised


@pytest.mark.parametrize("kind", ["trails", "walks"])
def test_obstacles_are_real(kind):
    statuses = Counter()
    for seed, variants in product(seeds(150), [(), ("intervals",)]):
        case = random_case(seed, kind, variants)
        outcome = outcome_of(case, only(REACHABILITY))
        assert_sound(case, outcome, case.optimum())
        statuses[outcome.status] += 1
    assert statuses["infeasible"] > 10


def stacked_cuts(rng):
    """A chain of bundles of parallel edges: small, but its optimum is often above all bounds."""
    total, edges = rng.randint(7, 15), []
    for node in range(rng.randint(2, 4)):
        marks = [0, *sorted(rng.sample(range(1, total), rng.randint(1, 2))), total]
        edges += [(node, node + 1, b - a, b - a) for a, b in pairwise(marks)]
    return Case(edges)


def test_the_exact_search_alone_finds_the_optimum():
    search = only(BFS, SEARCH, effort=10**6)
    for seed in seeds(200):
        case = stacked_cuts(random.Random(seed)) if seed % 2 else random_case(seed, "dag")
        assert_exact(case, outcome_of(case, search, simplify=seed % 3 > 0), case.optimum())


def test_narrowing_routes_just_the_weights_that_can_be_routed():
    verdicts = Counter()
    for seed in seeds(400):
        rng = random.Random(seed)
        weights, flows = [rng.randint(1, 6) for _ in range(rng.randint(2, 5))], Counter()
        for weight in weights:
            nodes = [0, *sorted(rng.sample(range(1, 6), rng.randint(1, 4))), 6]
            flows.update(dict.fromkeys(pairwise(nodes), weight))
        if weights[0] > 1:
            weights[0] -= 1
            weights[1] += 1
        routes = list(nx.all_simple_edge_paths(nx.DiGraph(list(flows)), 0, 6))
        states = {tuple(flows.values())}
        for weight in weights:
            after = (
                tuple(left - weight * (edge in route) for edge, left in zip(flows, state))
                for state, route in product(states, routes)
            )
            states = {state for state in after if min(state) >= 0}
        arcs = [(*edge, flow) for edge, flow in flows.items()]
        narrower = Narrower(arcs, tuple(weights), rng, Deadline(60))
        paths = narrower.route(10**6)
        assert (paths is not None, narrower.impossible) == (bool(states), not states), seed
        if paths:
            assert all([arcs[arc][:2] for arc in route] in routes for _, route in paths)
            loads = [sum(w for w, route in paths if arc in route) for arc in range(len(arcs))]
            assert loads == list(flows.values())
        for tries, seconds in [(0, 60), (10**6, 0)]:
            stopped = Narrower(arcs, tuple(weights), rng, Deadline(seconds))
            stopped.route(tries)
            assert not (stopped.impossible and states)
        verdicts[bool(states)] += 1
    assert min(verdicts[True], verdicts[False]) > 50


def test_narrowing_alone_finds_the_optimum_of_a_dag():
    for seed in seeds(100):
        case = stacked_cuts(random.Random(seed)) if seed % 2 else random_case(seed, "dag")
        outcome = outcome_of(case, only(BFS, ALL_CUTS, NARROW), simplify=seed % 3 > 0)
        assert_exact(case, outcome, case.optimum())


def test_the_search_tries_weights_that_no_edge_shows():
    weights = {"a": 1, "b": 10, "c": 100, "d": 1000}
    bundles = [("ab", "cd"), ("ac", "bd"), ("ad", "bc")]
    flows = [(at, sum(map(weights.get, side))) for at, pair in enumerate(bundles) for side in pair]
    case = Case([(at, at + 1, flow, flow) for at, flow in flows])
    outcome = outcome_of(case, only(BFS, SEARCH, effort=10**6))
    assert (outcome.status, len(outcome.elements)) == ("optimal", 4)


@cache
def most_groups(values):
    if not values:
        return 0
    first, rest = values[0], values[1:]
    return 1 + max(
        most_groups(tuple(v for at, v in enumerate(rest) if at not in chosen))
        for size in range(1, len(rest) + 1)
        for chosen in combinations(range(len(rest)), size)
        if first + sum(rest[at] for at in chosen) == 0
    )


def test_groups_are_counted_exactly_and_safely_when_cut_short():
    for seed in seeds(400):
        rng = random.Random(seed)
        total = rng.choice([12, 25, 60])
        one, other = (
            [b - a for a, b in zip([0, *marks], [*marks, total])]
            for marks in (sorted(rng.sample(range(1, total), rng.randint(0, 6))) for _ in "ab")
        )
        truth = len(one) + len(other) - most_groups((*one, *(-value for value in other)))
        assert Linker(20).fewest(one, other, 0, 10**7) == truth
        assert Linker(20).fewest(one, other, 0, 3) <= truth


def test_the_antichain_is_heaviest():
    for seed in seeds(150):
        rng = random.Random(seed)
        edges = [tuple(sorted(rng.sample(range(6), 2))) for _ in range(8)]
        weights = [rng.randint(0, 5) for _ in edges]
        graph = nx.DiGraph(edges)
        antichains = [
            chosen
            for size in range(len(edges) + 1)
            for chosen in combinations(range(len(edges)), size)
            if not any(nx.has_path(graph, edges[a][1], edges[b][0]) for a in chosen for b in chosen)
        ]
        tails, heads = map(list, zip(*edges))
        found = heaviest_antichain(6, tails, heads, weights, Deadline(60))
        assert tuple(found) in antichains
        assert sum(weights[e] for e in found) == max(sum(weights[e] for e in c) for c in antichains)
        assert tuple(heaviest_antichain(6, tails, heads, weights, Deadline(0))) in antichains


@pytest.mark.parametrize("kind", KINDS)
def test_both_choices_of_anchors_are_held_by_different_elements(kind):
    for seed in seeds(100):
        case = random_case(seed, kind)
        solver = Solver(*question(case, method="bfs"), simplify=False)
        solver.quick_pass(Deadline(60))
        graph, answer = solver.attempts[0].graph, solver.attempts[0].best
        routes = anchors.safe_routes(graph, Deadline(60))
        choices = [
            choose(graph, routes, Deadline(60))
            for choose in (anchors.along_antichain, anchors.by_comparison)
        ]
        for chosen in choices if answer else []:
            holders = [
                {
                    at
                    for at, (_, edges) in enumerate(answer)
                    if all(s & set(edges) for s in a.steps) and a.allowed.issuperset(edges)
                }
                for a in chosen
            ]
            assert all(holders), case
            assert len(set().union(*holders)) >= len(chosen), case
        if kind == "dag":
            lengths = [(len(chosen), sum(len(a.steps) for a in chosen)) for chosen in choices]
            assert lengths[1] >= lengths[0]


def test_coins_match_dynamic_programming():
    for seed in seeds(100):
        rng = random.Random(seed)
        coins = sorted(rng.sample(range(1, 20), rng.randint(1, 4)))
        best = {0: 0}
        for value in range(1, 450):
            if counts := [best[value - coin] + 1 for coin in coins if value - coin in best]:
                best[value] = min(counts)
        for value in rng.sample(range(450), 25):
            assert fewest(value, coins) == best.get(value)
            assert value not in best or sum(change(value, coins).elements()) == value


def partitions(total, size, least=1):
    if size == 1:
        yield (total,)
    for first in range(least, total // size + 1 if size > 1 else 0):
        yield from ((first, *rest) for rest in partitions(total - first, size - 1, first))


def groups_into(weights, flows):
    return any(
        all(sum(w for w, to in zip(weights, places) if to == at) == f for at, f in enumerate(flows))
        for places in product(range(len(flows)), repeat=len(weights))
    )


def test_refinements_are_all_listed():
    for seed in seeds(60):
        rng = random.Random(seed)
        total, size = rng.randint(6, 16), rng.randint(2, 5)
        one, other = (rng.choice(list(partitions(total, rng.randint(1, 3)))) for _ in "ab")
        fitting = {weights for weights in partitions(total, size) if groups_into(weights, one)}
        assert fitting == {w for w in partitions(total, size) if may_fill(w, one, 10**6)}
        both = {weights for weights in fitting if groups_into(weights, other)}
        assert refinements(one, other, size, Deadline(60)) == both


def test_all_cuts_can_beat_any_two():
    gains = 0
    for seed in seeds(150):
        case = stacked_cuts(random.Random(seed))
        outcome = outcome_of(case, only(ALL_CUTS))
        assert_sound(case, outcome, case.optimum())
        gains += outcome.lower_bound > outcome_of(case, only(*BOUNDS["two-cuts"])).lower_bound
    assert gains


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("heuristic", [REROUTE, REGROUP, JOIN, BEAM], ids=lambda stage: stage.name)
def test_a_heuristic_keeps_its_answers_valid(heuristic, kind):
    for seed in seeds(60):
        case = random_case(seed, kind)
        plan = only(BFS, ALL_CUTS, heuristic, effort=1)
        assert_sound(case, outcome_of(case, plan, simplify=seed % 2 == 0), case.optimum())


def test_the_antichain_of_no_nodes_is_empty():
    """It is asked for when time runs out before the first anchor."""
    assert heaviest_antichain(0, [], [], [], Deadline(0)) == []
