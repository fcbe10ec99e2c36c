"""The searches for answers on graphs that are too dense or too long for `join`."""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest
from oracle import Case, random_case, seeds
from solving import KINDS, assert_sound, only, outcome_of, question

from flowray._decompose.schedule import ANNEAL, BFS, SWEEP, TWO_CUTS, WIDTH, Plan, Step
from flowray._decompose.solver import Solver
from flowray._decompose.stages.anneal.sampler import Sampler
from flowray._decompose.stages.sweep.opening import Opened
from flowray._decompose.stages.sweep.sweeper import Sweeper
from flowray._network.deadline import Deadline
from flowray._network.terms import totals


def case_of(walks, problem="paths"):
    flows = Counter()
    for weight, nodes in walks:
        for edge in pairwise(nodes):
            flows[edge] += weight
    return Case([(*edge, flow, flow) for edge, flow in flows.items()], problem)


def dense(rng, paths, nodes):
    routes = (sorted(rng.sample(range(1, nodes), nodes // 2)) for _ in range(paths))
    return [(rng.randint(1, 5000), [0, *route, nodes]) for route in routes]


def strains(rng, paths, sites):
    """Each site has two variants. The first strain also goes through some sites a second time."""
    walks = []
    for _ in range(paths):
        variants = [(3 * site, 3 * site + rng.choice([1, 1, 2])) for site in range(sites)]
        walks.append((rng.randint(5, 90), [*(n for pair in variants for n in pair), 3 * sites]))
    weight, nodes = walks[0]
    return [(weight, nodes[:30] + nodes[20:]), *walks[1:]]


def after_bounds(stage, effort):
    return Plan([], [], [*only(BFS, WIDTH, TWO_CUTS, effort=2).deep, Step(stage, effort, 1)])


def parts(kind, count):
    for seed in seeds(count):
        yield from Solver(*question(random_case(seed, kind)), simplify=False).attempts


def test_annealing_finds_the_planted_size_of_a_dense_graph():
    for seed in range(3):
        case = case_of(dense(random.Random(seed), 12, 30))
        outcome = outcome_of(case, after_bounds(ANNEAL, 200))
        assert totals(outcome.elements, len(case.edges)) == [edge[2] for edge in case.edges]
        assert (len(outcome.elements) <= 12, outcome.found_by) == (True, "anneal")


def test_sampled_paths_fit_into_the_flow():
    sampled = 0
    for attempt in parts("dag", 60):
        graph, flow = attempt.graph, attempt.flow
        paths = Sampler(graph, flow, 3, 1).sample(1, 2.0, 30.0, 1.4, 100, Deadline(60))
        assert all(used <= value for used, value in zip(totals(paths, len(flow)), flow))
        for _, edges in paths:
            assert [0, *(graph.heads[e] for e in edges)] == [
                *(graph.tails[e] for e in edges),
                graph.sink,
            ]
        sampled += len(paths)
    assert sampled > 30


def test_sweeps_find_the_planted_size_of_long_walks():
    for seed in range(3):
        case = case_of(strains(random.Random(seed), 6, 60), "walks")
        outcome = outcome_of(case, after_bounds(SWEEP, 200))
        assert totals(outcome.elements, len(case.edges)) == [edge[2] for edge in case.edges]
        assert (len(outcome.elements) <= 6, outcome.found_by) == (True, "sweep")


@pytest.mark.parametrize("kind", ["dag", "walks"])
def test_a_sweep_from_either_end_fills_every_arc(kind):
    for seed, attempt in enumerate(parts(kind, 80)):
        opened = Opened(attempt.graph, attempt.flow)
        flows = [flow for _, _, flow in opened.arcs]
        paths = [(sum(flow for tail, _, flow in opened.arcs if tail == 0), [])]
        for arcs in (opened.arcs, opened.reversed_arcs()) if flows else ():
            paths = Sweeper(arcs, 200, seed).sweep(paths, 200, 3, 50, Deadline(60))
            assert totals(paths, len(flows)) == flows
            assert all(arcs[a][1] == arcs[b][0] for _, route in paths for a, b in pairwise(route))


@pytest.mark.parametrize("kind", KINDS)
def test_sweeps_give_answers_to_every_variant(kind):
    anywhere = replace(SWEEP, suits=lambda graph: not graph.has_cycle_elements)
    for seed in seeds(40):
        case = random_case(seed, kind, ("subpaths",) * (seed % 2))
        outcome = outcome_of(case, only(BFS, anywhere, effort=12), simplify=seed % 3 > 0)
        assert_sound(case, outcome, case.optimum())
