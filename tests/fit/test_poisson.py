"""The Poisson fit: its error, its bound, and what it recovers."""

import random
from collections import Counter
from itertools import combinations, pairwise
from math import log

import networkx as nx
import pytest
from oracle import random_cyclic, random_dag, seeds

from flowray import InputError, decompose
from flowray._datasets.generate import Recipe, flow_of, measured, planted

PURE = {"fit": "poisson", "dispersion": 1, "price": 3}


def deviance(counts, loads):
    return sum(2 * (m - c + (c * log(c / m) if c else 0)) for c, m in zip(counts, loads))


def loads_of(weights, routes, edge_count):
    loads = [0] * edge_count
    for weight, route in zip(weights, routes):
        for edge in route:
            loads[edge] += weight
    return loads


def least_error(edges, price):
    """Over all sets of up to four paths, each with its weights by plain EM."""
    graph, counts = nx.MultiDiGraph(), [count for *_, count in edges]
    graph.add_edges_from((tail, head, at, {}) for at, (tail, head, _) in enumerate(edges))
    sinks = [node for node in graph if not graph.out_degree[node]]
    sources = [node for node in graph if not graph.in_degree[node]]
    paths = [[e[2] for e in p] for s in sources for p in nx.all_simple_edge_paths(graph, s, sinks)]
    if len(paths) > 7:
        return None
    best = float("inf")
    for chosen in (each for size in range(len(paths) + 1) for each in combinations(paths, size)):
        if all(any(at in path for path in chosen) for at, count in enumerate(counts) if count):
            weights = [1.0] * len(chosen)
            for _ in range(60):
                loads = loads_of(weights, chosen, len(edges))
                weights = [
                    max(1e-12, weight * sum(counts[e] / loads[e] for e in path) / len(path))
                    for weight, path in zip(weights, chosen)
                ]
            loads = loads_of(weights, chosen, len(edges))
            best = min(best, deviance(counts, loads) + price * len(chosen))
    return best


def noisy(rng, edges):
    return [(tail, head, max(0, 4 * flow + rng.randint(-4, 4))) for tail, head, flow, _ in edges]


def test_the_bound_holds_and_the_search_nearly_always_finds_the_optimum():
    tried = missed = 0
    for seed in seeds(150):
        edges = noisy(rng := random.Random(seed), random_dag(rng))
        if (best := least_error(edges, 3)) is not None:
            result = decompose(edges, **PURE)
            assert result.error_bound <= best + 1e-4
            assert (result.status == "optimal") == (result.error == result.error_bound)
            tried, missed = tried + 1, missed + (result.error > best + 0.1)
    assert tried > 50
    assert missed <= tried // 25


@pytest.mark.parametrize("make", [random_dag, random_cyclic])
def test_the_error_adds_up_and_subpaths_are_held(make):
    answered = 0
    for seed in seeds(150):
        edges = noisy(rng := random.Random(seed), make(rng))
        first = rng.choice(edges)
        subpaths = [[*first[:2], edge[1]] for edge in edges if edge[0] == first[1]]
        result = decompose(edges, subpaths=subpaths, **PURE)
        if result.status != "infeasible":
            answered += 1
            loads = loads_of(result.weights, result.edges, len(edges))
            counts = [count for *_, count in edges]
            assert result.error == pytest.approx(deviance(counts, loads) + 3 * result.size, 1e-5)
            for subpath in subpaths:
                assert any(set(pairwise(subpath)) <= set(pairwise(p)) for p in result.paths)
            assert result.paths == decompose(edges, subpaths=subpaths, **PURE).paths
    assert answered > 90


def recovery(kind, depth, variation, **settings):
    tally = Counter()
    for index, answer in enumerate(planted(Recipe(kind, 20, 4, 30), 1, 30)):
        edges = flow_of([(depth * weight, route) for weight, route in answer])
        result = decompose(measured(edges, variation, str(index)), **settings)
        true, found = (
            {tuple(sorted(pairwise(r))) for r in rs}
            for rs in ([r for _, r in answer], result.paths)
        )
        tally.update(true=len(true), found=result.size, both=len(true & found))
    return tally


@pytest.mark.parametrize("kind", ["splice", "cyclic"])
def test_it_finds_more_true_routes_than_a_repair_and_fewer_false_ones(kind):
    fit = recovery(kind, 3, 0, fit="poisson")
    repair = recovery(kind, 3, 0, repair="min-error", problem="walks", method="greedy")
    assert fit["both"] > repair["both"]
    assert fit["found"] <= 1.1 * fit["true"] < repair["found"]


def test_deep_and_uneven_coverage_sprouts_no_paths():
    estimated = recovery("splice", 1000, 0.1, fit="poisson")
    assumed = recovery("splice", 1000, 0.1, fit="poisson", dispersion=1)
    assert estimated["found"] <= 1.1 * estimated["true"] < assumed["found"]


CROSSING = [("s", "a", 100), ("s", "b", 30), ("a", "m", 104), ("b", "m", 29)]
CROSSING += [("m", "c", 70), ("m", "d", 61), ("c", "t", 68), ("d", "t", 60)]


def test_the_price_and_the_limit_set_the_size():
    assert decompose(CROSSING, fit="poisson").size == 3
    assert decompose(CROSSING, fit="poisson", price=1000).size == 2
    assert decompose(CROSSING, fit="poisson", at_most="width").size == 2
    assert decompose(CROSSING, fit="poisson", at_most=1).status == "infeasible"


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
def test_no_price_and_no_scale_loses_a_subpath(scale):
    edges = [(tail, head, count * scale) for tail, head, count in CROSSING]
    subpaths = [["a", "m", "c"], ["a", "m", "d"], ["b", "m", "d"]]
    assert decompose(edges, fit="poisson", price=1e9, dispersion=1, subpaths=subpaths).size == 3


def test_a_fit_of_paths_refuses_cycles():
    with pytest.raises(InputError, match="--problem walks"):
        decompose([(0, 1, 5), (1, 1, 9), (1, 2, 4)], fit="poisson", problem="paths")
