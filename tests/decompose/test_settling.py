"""The kernels' own way from a block to its rows."""

from itertools import pairwise

import pytest
from commands import DIAMOND, block, write
from oracle import random_case, seeds

import flowray
from flowray._decompose.settling import Settler
from flowray._formats import graph_parser
from flowray._formats.graph_parser import GraphParser


def settled(settler, edges, problem="paths"):
    parser, data = GraphParser(), block("g", [edge[:3] for edge in edges]).encode()
    parser.begin(data, "")
    parser.read(0, len(data), 1)
    assert parser.is_plain()
    parser.graph.shape = problem
    answer = settler.settle(parser.graph, True)
    return answer and answer.to_list()


@pytest.mark.parametrize("kind", ["dag", "paths", "trails", "walks"])
def test_what_the_settler_answers_is_minimum(kind):
    settler, answered = Settler(), 0
    for seed in seeds(200):
        case = random_case(seed, kind)
        if answer := settled(settler, case.edges, case.problem):
            case.assert_answer(answer)
            assert len(answer) == case.optimum(), seed
            answered += 1
    assert answered >= (100 if kind == "dag" else 5)


@pytest.mark.parametrize("route", ["st", "sat", "sabt"])
def test_2000_parallel_edges_of_the_largest_flow_do_not_wrap(route):
    edges = [(*pair, 2**53) for pair in pairwise(route) for _ in range(2000)]
    answer = settled(Settler(), edges)
    assert answer is None or [weight for weight, _ in answer] == [2**53] * 2000
    flowray.run(write("wide.graph", block("wide", edges)), "out", engine="inline")
    row = flowray.load("out").row(0, named=True)
    assert (row["status"], row["weights"]) == ("optimal", [2**53] * 2000)


def test_a_surplus_of_2_to_the_64_is_not_taken_for_balance():
    edges = [("s", "a", 2**53)] * 2049 + [("a", "t", 2**53)]
    assert settled(Settler(), edges) is None
    flowray.run(write("wide.graph", block("wide", edges)), "out", engine="inline")
    assert flowray.load("out")["status"].to_list() == ["invalid"]


def test_an_exception_in_a_kernel_is_one_error_row(monkeypatch):
    def broken(*edge):
        raise ZeroDivisionError("a slip")

    monkeypatch.setattr(graph_parser, "check_edge", broken)  # called for odd numbers only
    file = write("a.graph", block("a"), block("b", [*DIAMOND, ("s", "t", "1e1")]), block("c"))
    flowray.run(file, "out", engine="inline")
    assert flowray.load("out").select("name", "status", "message").rows() == [
        ("a", "optimal", None),
        ("b", "error", "ZeroDivisionError: a slip"),
        ("c", "optimal", None),
    ]
