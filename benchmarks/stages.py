"""What each stage adds, and which choice of anchors serves the ILP better."""

import time
from unittest.mock import patch

import flowray
from benchmarks.cyclic import RECIPES
from benchmarks.tools import data, one_core
from flowray._datasets.generate import flow_of, planted
from flowray._decompose.model.options import Options
from flowray._decompose.schedule import PLANS, Plan
from flowray._decompose.solver import Solver
from flowray._decompose.stages.exclusion import anchors as anchoring
from flowray._network.conversion import flow_from_edges
from flowray._network.deadline import Deadline

AUTO = PLANS["auto"]
SECONDS = 2


def gap(network, options, plan):
    solver = Solver(network, options, plan)
    for _ in solver.deep_pass(Deadline(SECONDS)):
        pass
    outcome = solver.outcome()
    return len(outcome.elements) - outcome.lower_bound if outcome.elements else 1


def cell(networks, options, plan):
    started = time.perf_counter()
    gaps = [gap(network, options, plan) for network in networks]
    return f"{sum(map(bool, gaps))}, {sum(gaps)}, {time.perf_counter() - started:.1f} s"


def samples():
    """The graphs that greedy and the width leave open."""

    def read(name, step):
        return list(flowray.read(data(f"{name}.graph.gz")))[1::step]

    cyclic = [flow_from_edges(flow_of(answer)) for answer in planted(RECIPES[-1], 1, 12)]
    for name, networks, options in [
        ("mouse", read("mouse", 1), Options()),
        ("simulated", read("simulated", 8), Options()),
        ("genomes", read("genomes", 4), Options(problem="walks")),
        ("genomes as paths", read("genomes", 8), Options()),
        ("cyclic", cyclic, Options()),
        ("salmon, 5%", read("salmon", 2), Options(tolerance="5%")),
    ]:
        left = [each for each in networks if gap(each, options, PLANS["greedy"])]
        yield f"{name} ({len(left):,})", left, options


def stages():
    sets = list(samples())
    print(
        f"| without | {' | '.join(title for title, *_ in sets)} |\n"
        + "| --- " * (len(sets) + 1)
        + "|"
    )
    names = [s.stage.name for s in AUTO.quick + AUTO.deep if s.stage.name != "given-weights"]
    for name in ["(nothing)", *dict.fromkeys(names)]:
        quick, deep = (
            [s for s in group if s.stage.name != name] for group in (AUTO.quick, AUTO.deep)
        )
        with one_core():
            cells = [cell(networks, o, Plan(AUTO.first, quick, deep)) for _, networks, o in sets]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def anchors():
    networks = list(flowray.read(data("salmon.graph.gz")))
    left = [each for each in networks if gap(each, Options(), PLANS["greedy"])]
    for title, most_compared in (("exact choice (Lemma 8)", 10**9), ("along an antichain", 0)):
        with one_core(), patch.object(anchoring, "_MOST_COMPARED", most_compared):
            print(f"{title}, {len(left)} graphs: {cell(left, Options(method='ilp'), None)}")
