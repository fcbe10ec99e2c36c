"""Covers, size limits, named terminals and counts on nodes, against exhaustive search."""

import random
from collections import Counter
from itertools import combinations, pairwise
from math import inf
from pathlib import Path

import networkx as nx
import polars as pl
import pytest
from commands import cli
from oracle import Case, random_case, seeds

import flowray
from flowray import InputError, SettingError, decompose


def fewest_covering(case):
    """Two passes over an edge are enough on graphs this small."""
    twice = Case([(*e[:2], 1, 2 + (len(case.edges) < 6)) for e in case.edges], "walks")
    supports = {frozenset(e for e, n in enumerate(passes) if n) for passes in twice.elements()}
    supports = [each for each in supports if not any(each < other for other in supports)]
    for size in range(1, len(supports) + 1):
        for chosen in combinations(supports, size):
            pairs = [{case.edges[edge][:2] for edge in each} for each in chosen]
            is_held = all(any(set(pairwise(s)) <= p for p in pairs) for s in case.subpaths)
            if is_held and len(frozenset().union(*chosen)) == len(case.edges):
                return size
    return inf


@pytest.mark.parametrize("kind", ["dag", "walks"])
@pytest.mark.parametrize("variants", [(), ("subpaths",)])
def test_a_cover_is_as_small_as_exhaustive_search_finds(kind, variants):
    for seed in seeds(60):
        case = random_case(seed, kind, variants)
        if len(case.edges) > 8 or not case.has_plain_ends():
            continue
        result = decompose([e[:2] for e in case.edges], problem="cover", subpaths=case.subpaths)
        if (best := fewest_covering(case)) == inf and result.status == "infeasible":
            continue
        assert (result.status, result.weights) == ("optimal", [])
        assert {edge for edges in result.edges for edge in edges} == set(range(len(case.edges)))
        assert result.size == best if kind == "dag" else result.size <= best


def test_the_width_as_a_limit():
    for seed in seeds(80):
        case = random_case(seed, "dag")
        if len(case.edges) <= 9:
            result = decompose(case.edges, at_most="width")
            assert (result.status == "infeasible") == (case.optimum() > fewest_covering(case))


def least_by_counts(edges, node_counts, sources, sinks):
    """The fewest paths that give each count exactly. An edge's count may be None."""
    graph = nx.MultiDiGraph()
    graph.add_edges_from((tail, head, at, {}) for at, (tail, head, _) in enumerate(edges))
    starts = {node for node in graph if not graph.in_degree[node]} | set(sources)
    ends = {node for node in graph if not graph.out_degree[node]} | set(sinks)
    counts = {("edge", at): e[2] for at, e in enumerate(edges) if e[2] is not None} | node_counts
    routes = {
        tuple(
            int(key in {start, *(e[1] for e in path), *(("edge", e[2]) for e in path)})
            for key in counts
        )
        for start in starts
        for path in nx.all_simple_edge_paths(graph, start, ends)
    }
    reached, size = {tuple(counts.values())}, 0
    while reached and (0,) * len(counts) not in reached:
        lowered = set()
        for left in reached:
            first = next(at for at, value in enumerate(left) if value)
            for route in (each for each in routes if each[first]):
                for weight in range(1, 1 + min(v for v, used in zip(left, route) if used)):
                    lowered.add(tuple(v - weight * used for v, used in zip(left, route)))
        reached, size = lowered, size + 1
    return size if reached else inf


def test_counts_on_nodes_edges_without_counts_and_named_terminals():
    statuses = Counter()
    for seed in seeds(200):
        rng, case = random.Random(seed), random_case(seed, "dag", ("subpaths",))
        through = Counter()
        for tail, head, flow, _ in case.edges:
            through[tail, 0] += flow
            through[head, 1] += flow
        nodes = list(dict.fromkeys(node for node, _ in through))
        counts = {n: max(through[n, 0], through[n, 1]) for n in nodes if rng.random() < 0.7}
        counts[rng.choice(nodes)] = rng.randint(1, 6)
        edges = [(t, h, flow if rng.random() < 0.3 else None) for t, h, flow, _ in case.edges]
        sources, sinks = (rng.sample(nodes, rng.randint(0, 2)) for _ in range(2))
        result = decompose(edges, node_counts=counts, sources=sources, sinks=sinks)
        best = least_by_counts(edges, counts, sources, sinks)
        statuses[result.status] += 1
        assert (result.status, result.size) in {("optimal", best), ("infeasible", None)}, seed
        assert (result.status == "infeasible") == (best == inf), seed
        loads = Counter()
        for weight, path, route in zip(result.weights, result.paths, result.edges):
            assert [edges[edge][:2] for edge in route] == list(pairwise(path))
            loads.update(dict.fromkeys(path, weight))
        assert best == inf or all(loads[node] == count for node, count in counts.items())
    assert min(statuses["optimal"], statuses["infeasible"]) > 20


@pytest.mark.parametrize(
    "settings",
    [
        {"repair": "min-error"},
        {"tolerance": 2},
        {"fit": "poisson"},
        {"fit": "absolute"},
        {"fit": "slack"},
        {"problem": "cover"},
    ],
)
def test_every_question_takes_counts_on_nodes(settings):
    graph = nx.DiGraph([("s", "a"), ("s", "b"), ("a", "t"), ("b", "t")])
    graph.add_node("alone")
    nx.set_node_attributes(graph, {"s": 31, "a": 20, "b": 10, "t": 29, "alone": 5}, "reads")
    result = decompose(graph, node_counts="reads", **settings)
    assert sorted(result.paths) == [["alone"], ["s", "a", "t"], ["s", "b", "t"]]
    assert "alone: 5" in result.to_svg()


@pytest.mark.parametrize(
    "settings",
    [
        {"fit": "poisson", "repair": "min-error"},
        {"fit": "absolute", "problem": "trails"},
        {"fit": "slack", "problem": "cover"},
        {"fit": "absolute", "price": 3},
        {"fit": "poisson", "price": -1},
        {"fit": "poisson", "method": "ilp"},
        {"problem": "cover", "weights": [1]},
        {"sources": [0], "repair": "terminals"},
        {"at_most": "wide"},
    ],
)
def test_what_has_no_meaning_is_refused(settings):
    with pytest.raises(SettingError):
        decompose([(0, 1, 1)], **settings)


def test_a_terminal_that_is_missing_is_named():
    with pytest.raises(InputError, match="--sinks names the node 'x'"):
        decompose([(0, 1, 1)], sinks="1,x")


NOISY = "# one\ns a 52\ns b 19\na b 9\na t 38\nb t 33\n# loop\ns a 10\na a 21\na t 9\n"


@pytest.mark.parametrize(
    "flags",
    [
        "--fit poisson",
        "--fit absolute --at-most 2",
        "--fit slack",
        "--fit poisson --sources a --sinks a",
        "--problem cover",
        "--problem walks --sources a --sinks a,t --tolerance 4 --at-most 5",
    ],
)
def test_a_run_is_stored_verified_shown_and_not_repeated(flags):
    Path("in.graph").write_text(NOISY)
    cli("run", "in.graph", "-o", "out", *flags.split())
    first = flowray.load("out")
    assert first["size"].null_count() == 0
    cli("run", "in.graph", "-o", "out", "--time-limit", "100", *flags.split())
    assert flowray.load("out").equals(first)
    assert "0 wrong" in cli("verify", "out").stdout
    assert cli("export", "out", "--format", "csv").stdout.count("\n") == first["size"].sum() + 1
    assert "<svg" in cli("draw", "out").stdout
    cli("report", "out")
    if "--fit" in flags:
        assert first["lower_bound"].null_count() == 2
        first.with_columns(pl.col("error") + 1).write_parquet("out/results.parquet")
        assert "the error is" in cli("verify", "out", status=1).stderr


def test_job_files_take_the_new_keys_and_a_folder_keeps_its_question():
    Path("in.graph").write_text(NOISY)
    job = 'inputs = "in.graph"\noutput = "out"\nfit = "absolute"\nat-most = 3\nsinks = ["a"]\n'
    Path("job.toml").write_text(job)
    cli("run", "--job", "job.toml")
    assert flowray.load("out")["error"].null_count() == 0
    assert "holds results for" in cli("run", "in.graph", "-o", "out", status=1).stderr


@pytest.mark.parametrize("count", ["-3", "inf", "nan", ""])
def test_a_bad_count_names_its_line(count):
    Path("in.graph").write_text(f"# one\n3\ns a 5\na t {count}\n")
    assert "invalid: line 4" in cli("solve", "in.graph", "--fit", "poisson", status=3).stdout
