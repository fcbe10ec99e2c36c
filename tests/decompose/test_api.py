"""What `flowray.decompose` promises, case by case."""

import random
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from commands import DIAMOND, hard_edges
from oracle import Case, random_dag, seeds

import flowray
from flowray import InputError, SettingError, decompose
from flowray._datasets.generate import flow_of


def test_labels_of_any_kind_and_parallel_edges_survive():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, (1, "x"), 2), (0, (1, "x"), 3), ((1, "x"), "[t]", 5)], "f")
    result = decompose(graph, flow="f")
    assert (result.weights, result.edges) == ([3, 2], [[1, 2], [0, 2]])
    assert result.paths == [[0, (1, "x"), "[t]"]] * 2


def test_a_chain_of_100000_nodes_needs_no_recursion():
    chain = [(node, node + 1, 7) for node in range(100_000)]
    assert decompose(chain).paths == [list(range(100_001))]
    assert decompose(chain, method="ilp-plain").weights == [7]


def test_a_time_out_keeps_the_answer_and_the_bound():
    result = decompose(hard_edges(), time_limit=0.001)
    assert result.status == "feasible"
    assert 1 <= result.lower_bound < result.size == len(result.paths)


@pytest.mark.parametrize(
    ("edges", "sizes"),
    [
        ([("a", "a", 3)], (1, None, None)),
        ([("a", "b", 2), ("b", "a", 2)], (1, None, None)),
        ([("s", "t", 1), ("a", "b", 2), ("b", "a", 2)], (2, None, None)),
        ([("s", "a", 1), ("a", "a", 2), ("a", "t", 1)], (2, None, 1)),
        ([("s", "a", 2), ("a", "s", 1), ("a", "t", 1)], (2, None, 1)),
        ([("s", "a", 2), ("a", "b", 2), ("b", "a", 2), ("a", "t", 2)], (2, 1, 1)),
        ([("s", "t", 0)], (0, 0, 0)),
    ],
)
def test_odd_cyclic_graphs(edges, sizes):
    for problem, size in zip(("paths", "trails", "walks"), sizes):
        result = decompose(edges, problem=problem)
        assert (result.status, result.size) == ("infeasible" if size is None else "optimal", size)
        assert size is not None or "edge" in result.message


@pytest.mark.parametrize(
    ("edges", "settings", "cause"),
    [
        ([(0, 1, 5), (1, 2, 3)], {}, "node 1 does not balance: 5 flows in and 3 out; use --fit"),
        ([(0, 1, -1)], {}, "negative"),
        ([(0, 1, "x")], {}, "edge 0 -> 1: 'x' is not a number"),
        ([(0, 1, float("nan"))], {}, "not a finite number"),
        ([(0, 1, 3, 2)], {}, "low 3 above high 2"),
        ([(0, 1, 2**53 + 1)], {}, "2\\^53"),
        ([(0, 1)], {}, "is not \\(tail, head, flow\\)"),
        ([], {}, "no edges"),
        (nx.Graph([(0, 1)]), {}, "undirected"),
        (nx.DiGraph([(0, 1)]), {}, "no attribute 'flow'"),
        (DIAMOND, {"subpaths": [["s", "t"]]}, "edge s -> t, which is missing"),
        ([(0, 1, 1, 2)], {"repair": "min-error"}, "--repair is not supported"),
        ([(0, 1, 1, 2)], {"tolerance": 1}, "--tolerance is not supported"),
    ],
)
def test_bad_graphs_name_the_cause(edges, settings, cause):
    with pytest.raises(InputError, match=cause):
        decompose(edges, **settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"problem": "best-flows"},
        {"method": "fast"},
        {"weights": "0,1"},
        {"weights": "powers-of-1"},
        {"tolerance": "-3"},
        {"unit": 0},
        {"time_limit": 0},
        {"at_most": 1, "exactly": 1},
    ],
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(SettingError):
        decompose(DIAMOND, **settings)


def test_subpaths_can_cost_paths_and_can_be_ignored():
    cross = [("s", "m", 1), ("r", "m", 2), ("m", "t", 1), ("m", "u", 2)]
    assert decompose(cross, subpaths=[["s", "m", "u"]]).size == 3
    assert decompose(cross, subpaths=[["s", "m", "u"]], ignore_subpaths=True).size == 2
    assert decompose(cross, subpaths=[["s", "m", "u"], ["s", "m", "t"]]).status == "infeasible"


def test_named_sets_of_weights():
    assert decompose([(0, 1, 13)], weights="powers-of-two").weights == [8, 4, 1]
    assert decompose([(0, 1, 13)], weights="powers-of-3").weights == [9, 3, 1]
    assert decompose([(0, 1, 13)], weights="auto").weights == [13]
    assert "edge 0 -> 1" in decompose([(0, 1, 13)], weights=[2, 4]).message


def test_a_weight_above_every_flow_changes_nothing():
    edges = [("s", 0, 1), (0, 1, 5), (1, 2, 5), (2, "t", 5), ("s", 0, 7), (0, "t", 3)]
    for huge in (10**12, 10**21):
        settings = {"subpaths": [["s", 0], [1, 2], ["t"]], "weights": [1, 3, 4, huge]}
        assert decompose(edges, method="ilp", **settings).size == 3
    assert decompose([(0, 1, 0.3)], weights=[0.1, 0.2, 10**16]).size == 2
    assert decompose([(0, 1, 3)], weights=[5]).status == "infeasible"


def test_given_weights_on_large_flows():
    assert decompose([(0, 1, 200_001)], weights=[4, 6]).status == "infeasible"
    assert decompose([(0, 1, 10**6)], weights=[3, 7]).status == "optimal"
    assert decompose([(0, 1, 1 / 3)], weights=[1 / 3]).size == 1


def test_a_tolerance_absorbs_noise():
    noisy = [("s", "a", 100), ("a", "b", 95), ("b", "t", 104)]
    assert 94 <= decompose(noisy, tolerance="10%").weights[0] <= 104
    assert decompose(noisy, tolerance=5).size == 1
    assert decompose(noisy, tolerance=4).status == "infeasible"


def test_min_error_is_the_least_change():
    for seed in seeds(60):
        rng = random.Random(seed)
        pairs = [edge[:2] for edge in random_dag(rng)][:5] + [(1, 1), (2, 1)][: seed % 3]
        edges = [(tail, head, rng.randint(0, 2)) for tail, head in pairs]
        surplus = [sum(f * ((t == n) - (h == n)) for t, h, f in edges) for n in {*sum(pairs, ())}]
        if sum(map(bool, surplus)) == 2:
            continue  # one source and one sink: balanced as it is
        if not Case([(*edge, edge[2]) for edge in edges]).has_plain_ends():
            continue
        inner = {tail for tail, _ in pairs} | {head for _, head in pairs}
        for links in (pairs, [edge[:2] for edge in edges if edge[2]]):
            inner -= {t for t, h in links if t != h} ^ {h for t, h in links if t != h}
        least = min(
            sum(abs(new - edge[2]) for new, edge in zip(flow, edges))
            for flow in product(range(4), repeat=len(edges))
            if not any(
                sum(f * ((t == n) - (h == n)) for (t, h), f in zip(pairs, flow)) for n in inner
            )
        )
        result = decompose(edges, repair="min-error")
        used = [
            sum(w * e.count(at) for w, e in zip(result.weights, result.edges))
            for at in range(len(edges))
        ]
        assert result.change == least == sum(abs(u - edge[2]) for u, edge in zip(used, edges))


def test_terminals_let_paths_start_and_end_anywhere():
    result = decompose([("a", "b", 5), ("b", "c", 2), ("c", "d", 6)], repair="terminals")
    assert list(zip(result.weights, map("".join, result.paths))) == [
        (4, "cd"),
        (3, "ab"),
        (2, "abcd"),
    ]


def test_decimals_are_exact_or_rounded_aloud():
    exact = decompose([(0, 1, 1.75), (1, 2, 0.5), (1, 2, 1.25)])
    assert (exact.weights, exact.unit, exact.message) == ([1.25, 0.5], Fraction(1, 100), None)
    assert decompose([(0, 1, "1.2e3"), (1, 2, "1200.00")]).unit == 1
    noisy = decompose([(0, 1, 7074.9000000000015), (1, 2, 7074.9)])
    assert noisy.weights == [Fraction(70749, 10)]
    assert "rounded to multiples of 0.1" in noisy.message
    assert decompose([(0, 1, 7074.9)], unit=100).weights == [7100]


def test_rounding_keeps_nodes_in_balance():
    thirds = decompose([(0, 1, 1.0), *[(1, end, 1 / 3) for end in "abc"]])
    assert (thirds.status, sum(thirds.weights)) == ("optimal", 1)


@pytest.mark.parametrize("scale", [10**6, 10**9, 10**12, 2**50])
@pytest.mark.parametrize("method", ["auto", "ilp"])
def test_large_values_are_exact_and_never_proved_by_scip(scale, method):
    for seed in seeds(6):
        rng = random.Random(seed)
        weights = [scale + rng.randrange(scale // 2) for _ in range(4)]
        routes = [
            [
                0,
                *(
                    3 * at + rng.choice([1, 2]) if half else 3 * at + 3
                    for at in range(4)
                    for half in (1, 0)
                ),
            ]
            for _ in weights
        ]
        edges = flow_of(list(zip(weights, routes)))
        result = decompose(edges, method=method, time_limit=0.5)
        for at, (_, _, flow) in enumerate(edges):
            assert sum(w for w, used in zip(result.weights, result.edges) if at in used) == flow
        assert result.lower_bound <= 4
        assert result.proved_by not in ("ilp", "light-paths", "given-weights")
        assert result.status == "optimal" or "too large for a proof" in result.message


def test_a_memory_limit_stops_scip_and_keeps_the_answer():
    result = decompose(hard_edges(), method="ilp", memory_limit=1, time_limit=200)
    assert (result.status, result.message) == ("feasible", "SCIP reached the memory limit")


def test_values_that_differ_by_one_are_told_apart():
    big = 2**52
    edges = [(0, 1, big), (0, 1, big - 3), (1, 2, big - 1), (1, 2, big - 2)]
    assert (decompose(edges).status, decompose(edges).size) == ("optimal", 3)


def test_the_public_names_are_the_documented_ones():
    from commands import ROOT

    manual = (ROOT / "docs/api.md").read_text()
    assert {name for name in vars(flowray) if name[0] != "_"} | {"__version__"} == set(
        flowray.__all__
    )
    assert [name for name in flowray.__all__ if f"`{name}" not in manual] == []
