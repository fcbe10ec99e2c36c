import csv
import random
import shutil
from fractions import Fraction
from itertools import islice, product
from math import factorial
from pathlib import Path

import networkx as nx
import polars as pl
import pytest
from commands import cli, write
from oracle import seeds

import flowray
from flowray._api.costs import costs_from_networkx
from flowray._formats.dimacs import parse
from flowray._formats.record import Record
from flowray._mincost.changeable import changeable_arcs
from flowray._mincost.counting import count_flows
from flowray._mincost.optimum import first_optimum
from flowray._network import cheapest


def random_network(seed):
    """With parallel and opposite arcs, loops, lower bounds, and several components."""
    rng, graph = random.Random(seed), nx.MultiDiGraph()
    graph.add_nodes_from(range(rng.randint(1, 5)), demand=0)
    for _ in range(rng.randint(0, 7)):
        tail, head = rng.choices(list(graph), k=2)
        low = rng.choice([0, 0, 0, 1, -1])
        high, cost = low + rng.randint(0, 3), rng.choice([0, 0, 0, 1, 2, 5, -1, -3])
        graph.add_edge(tail, head, lower=low, capacity=high, weight=cost)
        flow = rng.randint(low, high) + (rng.random() < 0.05)
        graph.nodes[tail]["demand"] -= flow
        graph.nodes[head]["demand"] += flow
    return graph


def every_flow(graph):
    arcs, flows = list(graph.edges(data=True)), {}
    for flow in product(*(range(data["lower"], data["capacity"] + 1) for *_, data in arcs)):
        lacking = dict(graph.nodes(data="demand"))
        for (tail, head, _), value in zip(arcs, flow):
            lacking[tail] += value
            lacking[head] -= value
        if not any(lacking.values()):
            flows[flow] = sum(value * data["weight"] for (*_, data), value in zip(arcs, flow))
    return flows


def assignment(size):
    graph = nx.DiGraph()
    graph.add_nodes_from(range(size), demand=-1)
    graph.add_nodes_from(range(size, 2 * size), demand=1)
    graph.add_edges_from(product(range(size), range(size, 2 * size)), capacity=1)
    return graph


def dimacs(graph):
    lines = [f"p min {len(graph)} {graph.number_of_edges()}\n"]
    lines += [f"n {node + 1} {-demand}\n" for node, demand in graph.nodes(data="demand")]
    return "".join(lines + [f"a {tail + 1} {head + 1} 0 1 0\n" for tail, head in graph.edges])


def test_the_lists_and_the_counts_match_exhaustive_search():
    for seed in seeds(600):
        graph = random_network(seed)
        flows = every_flow(graph)
        optimal = [flow for flow in flows if flows[flow] == min(flows.values())]
        assert sorted(each.flow for each in flowray.optimal_flows(graph)) == optimal
        best = list(flowray.best_flows(graph))
        assert [each.cost for each in best] == sorted(flows.values())
        assert {each.flow: each.cost for each in best} == flows
        optimum = first_optimum(costs_from_networkx(graph))
        assert (optimum is None) == (not flows)
        for at_no_cost, listed in ((True, optimal), (False, flows)) if flows else ():
            count = count_flows(optimum, at_no_cost)
            assert count.at_least <= len(listed) <= count.at_most
            assert (count.at_most == 1) == (count.at_least == 1) == (len(listed) == 1)
            varying = [arc for arc, values in enumerate(zip(*listed)) if len(set(values)) > 1]
            assert changeable_arcs(optimum, at_no_cost) == varying


def test_no_capacity_is_like_a_large_one():
    for seed in seeds(150):
        limited = random_network(seed)
        unlimited = limited.copy()
        for tail, head, key, data in limited.edges(keys=True, data=True):
            if data["weight"] > 0:
                data["capacity"] = 10**30
                del unlimited.edges[tail, head, key]["capacity"]
        costs = [[each.cost for each in flowray.best_flows(g, 20)] for g in (limited, unlimited)]
        assert costs[0] == costs[1]


@pytest.mark.parametrize("size", [1, 4, 7])
def test_an_assignment_without_costs_has_every_permutation(size):
    flows = [each.flow for each in flowray.optimal_flows(assignment(size))]
    assert len(flows) == len(set(flows)) == factorial(size)


def test_cycles_without_capacity_are_named():
    graph = nx.DiGraph([(0, 1), (1, 0)])
    with pytest.warns(UserWarning, match="never end"):
        assert len({each.flow for each in islice(flowray.optimal_flows(graph), 5000)}) == 5000
    graph.edges[0, 1]["weight"] = -1
    with pytest.raises(flowray.InputError, match="negative cost has no capacity"):
        flowray.best_flows(graph)


@pytest.mark.parametrize("cost", [2**31 - 1, 10**30, Fraction(1, 10)])
def test_costs_are_exact(cost):
    graph = nx.MultiDiGraph([(0, 1, {"weight": cost}), (0, 1, {"weight": 3 * cost})])
    nx.set_node_attributes(graph, {0: -(2**40), 1: 2**40}, "demand")
    assert [each.cost for each in flowray.best_flows(graph, 2)] == [
        2**40 * cost,
        (2**40 + 2) * cost,
    ]


def test_a_listed_flow_decomposes_from_supplies_to_demands():
    graph = nx.path_graph(3, nx.DiGraph)
    nx.set_node_attributes(graph, {0: -5, 1: 2, 2: 3}, "demand")
    result = flowray.decompose(next(flowray.optimal_flows(graph)))
    assert (result.weights, result.paths) == ([3, 2], [[0, 1, 2], [0, 1]])


@pytest.mark.parametrize(
    ("text", "status", "cause"),
    [
        ("p min 2 1\nn 1 3\na 1 2 0 5 1\n", "invalid", "sum to 3"),
        ("p min 2 1\na 1 2 6 5 1\n", "invalid", "line 2: arc 1 -> 2 has low 6 above high 5"),
        ("p min 2 1\na 1 3 0 5 1\n", "invalid", "line 2: node 3 is outside"),
        ("p min 2 2\na 1 2 0 5 1\n", "invalid", "announces 2 arcs, but there are 1"),
        ("p max 2 1\na 1 2 5\n", "invalid", "only 'min'"),
        ("p min 2 1\nn 1 9\nn 2 -9\na 1 2 0 5 1\n", "infeasible", "no flow meets"),
        ("p min 1 1\na 1 1 0 inf 0\n", "feasible", "never end"),
    ],
)
def test_bad_networks_are_rows(text, status, cause):
    flowray.run(write("one.min", text), "out")
    row = flowray.load("out").row(0, named=True)
    assert (row["status"], row["problem"]) == (status, "optimal-flows")
    assert cause in row["message"]


def test_flows_are_stored_in_pieces_and_never_twice():
    file = write("all.min", dimacs(assignment(8)))
    flowray.run(file, "out", max_flows=10**5, time_limit=1e-6)
    row = flowray.load("out").row(0, named=True)
    assert (row["status"], row["size"], row["unique"]) == ("feasible", 1, False)
    assert "cut short by the time limit" in row["message"]
    flowray.run(file, "out", max_flows=10**5, engine="inline")
    row, flows = flowray.load("out").row(0, named=True), pl.read_parquet("out/flows/*.parquet")
    assert (row["status"], row["size"], row["cost"]) == ("optimal", factorial(8), 0)
    assert int(row["optimal_flows_at_least"]) <= factorial(8) <= int(row["optimal_flows_at_most"])
    assert flows["rank"].to_list() == list(range(factorial(8)))
    assert flows["flow"].n_unique() == factorial(8)
    assert len(list(Path("out/flows").iterdir())) > 1
    shutil.rmtree("out/flows")
    flowray.run(file, "out", max_flows=10**5, engine="inline")
    assert pl.read_parquet("out/flows/*.parquet").equals(flows)
    write("all.min", "p min 2 1\nn 1 9\nn 2 -9\na 1 2 0 5 1\n")
    flowray.run(file, "out", max_flows=10**5)
    assert not list(Path("out/flows").iterdir())


def test_a_resumed_list_never_gets_shorter():
    file, sizes = write("all.min", dimacs(assignment(12))), []
    for settings in (
        {"time_limit": 0.2},
        {"time_limit": 0.201},
        {"time_limit": 9, "max_runtime": 0.05},
    ):
        flowray.run(file, "out", max_flows=10**9, engine="inline", **settings)
        sizes.append(flowray.load("out")["size"][0])
        assert pl.read_parquet("out/flows/*.parquet")["rank"].to_list() == list(range(sizes[-1]))
    assert sizes == sorted(sizes)


def test_a_list_cut_short_says_so_and_verify_reads_the_flows():
    file = write("all.min", dimacs(assignment(3)))
    assert "cut short by --max-flows after 4" in cli("solve", file, "--max-flows", 4).stdout
    assert cli("solve", file, "--max-flows", 6).stdout.count("cost 0:") == 6
    flowray.run(file, "out", problem="best-flows", max_flows=4)
    assert flowray.load("out")["status"].to_list() == ["optimal"]
    cli("verify", "out")
    (piece,) = Path("out/flows").iterdir()
    pl.read_parquet(piece).with_columns(pl.col("flow").first()).write_parquet(piece)
    assert "flow 1 is a repeat" in cli("verify", "out", status=1).stderr


def test_the_reference_networks(data):
    with (data / "mincost/reference.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            (network,) = flowray.read(data / "mincost" / row["file"])
            count = int(row["optimal_flows"])
            flows = list(
                islice(flowray.optimal_flows(network), count + (row["count_is"] == "exact"))
            )
            assert len({each.flow for each in flows}) == len(flows) == count
            assert {each.cost for each in flows} == {int(row["minimum_cost"])}
            if row["costs_of_100_best"]:
                costs = [each.cost for each in flowray.best_flows(network, 100)]
                assert ",".join(map(str, costs)) == row["costs_of_100_best"]


def test_flows_beyond_64_bits_are_listed():
    graph = nx.MultiDiGraph([(0, 1, {"lower": 10**30}), (0, 1)])
    nx.set_node_attributes(graph, {0: -(10**30) - 2, 1: 10**30 + 2}, "demand")
    flows = sorted(each.flow for each in flowray.optimal_flows(graph))
    assert flows == [(10**30 + extra, 2 - extra) for extra in range(3)]


@pytest.mark.parametrize("odd", ["", "1 2 0 inf 1.5", "1 10 0 1 1", "0 1 0 1 1", "1 2 3 2 1"])
def test_runs_of_plain_arcs_are_read_like_single_lines(odd):
    rng = random.Random(odd)
    arcs = [
        f"{rng.randint(1, 9)} {rng.randint(1, 9)} -1 {at} {rng.randint(-(10**17), 10**17)}"
        for at in range(90)
    ]
    arcs[50] = odd or arcs[50]
    text, outcomes = "p min 9 90\nn 7 0\n" + "".join(f"a {arc}\n" for arc in arcs), []
    for spelling in (text, text.replace(" ", "\t")):
        try:
            outcomes.append(parse(Record("dimacs", spelling, 1, "")))
        except flowray.InputError as error:
            outcomes.append(str(error))
    assert outcomes[0] == outcomes[1]


def test_a_list_in_another_order_is_written_again(monkeypatch):
    file, real = write("all.min", dimacs(assignment(5))), cheapest._by_lemon
    shifted = [int(head == (tail + 2) % 5) for tail in range(5) for head in range(5)]
    monkeypatch.setattr(cheapest, "_by_lemon", lambda *a: (shifted, [0] * 10))
    flowray.run(file, "out", time_limit=1e-6, engine="inline")
    (before,) = pl.read_parquet("out/flows/*.parquet")["flow"].to_list()
    monkeypatch.setattr(cheapest, "_by_lemon", real)
    flowray.run(file, "out", engine="inline")
    flows = pl.read_parquet("out/flows/*.parquet")
    assert flows["flow"][0].to_list() != before
    assert flows["rank"].to_list() == list(range(flows["flow"].n_unique())) == list(range(120))


@pytest.mark.parametrize("text", ["p min 0 0\n", f"p min 1 1\na 1 1 1 1 {10**30}\n"])
def test_stored_flows_have_one_schema(text):
    flowray.run(write("one.min", text), "out", engine="inline")
    flows, whole = pl.read_parquet("out/flows/*.parquet"), pl.Int64
    assert flows.dtypes == [pl.String, whole, whole, whole, pl.List(whole)]
    assert flows.row(0)[1:] == ((0, 0, None, [1]) if "a" in text else (0, 0, 0, []))
