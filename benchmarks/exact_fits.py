"""The absolute and the slack fit on the raw mouse graphs, at the width."""

import polars as pl

import flowray
from benchmarks.peer import run_peer
from benchmarks.tools import LIMIT, credit, data, one_core, run, scratch, summary, write_graphs

MODELS = {"absolute": "kLeastAbsErrors", "slack": "kMinPathError"}
STEPS = {"slack": 16, "absolute": 64}
"""Samples that cost flowpaths a minute or two. On fewer graphs, start-up is most of our time."""


def exact_fits():
    for fit in MODELS:
        took, results = run(f"mouse-raw-{fit}", data("mouse-raw.graph.gz"), "--fit", fit)
        rows = results.filter(pl.col("status") != "optimal").select("index", "error_bound", "error")
        gaps = ", ".join(f"{index} ({bound:g}-{error:g})" for index, bound, error in rows.rows())
        print(f"{fit}: {took}; {summary(results)}; open: {gaps or 'none'}\n{credit(results)}")


def exact_fits_beside_flowpaths():
    networks = list(flowray.read(data("mouse-raw.graph.gz")))
    for fit, step in STEPS.items():
        print(f"every {step}th graph:")
        _beside_flowpaths(fit, networks[::step])


def _beside_flowpaths(fit, networks):
    with scratch("exact-fits-input") as folder:
        sample = write_graphs(folder / "sample.graph", networks)
        runs = [run(f"sample-{fit}", sample, "--fit", fit) for _ in range(3)]
    ours, results = sorted(runs, key=lambda each: each[0].cpu_seconds)[1]
    print(f"{fit}: {ours}, CPU {ours.cpu_seconds:.2f} s; {summary(results)}")
    with one_core():
        peer = run_peer(networks, _least_error, MODELS[fit], LIMIT)
    rows = zip(networks, results["error_bound"], results["error"], peer.values)
    differing = [
        network.name
        for network, bound, error, theirs in rows
        if theirs is not None and not bound <= theirs <= error
    ]
    unsolved = peer.values.count(None)
    print(f"{MODELS[fit]}: {peer.seconds:.1f} s, CPU {peer.cpu_seconds:.1f} s; {unsolved} unsolved")
    print(
        f"ratio: {peer.seconds / ours.seconds:.0f}; "
        f"by CPU time: {peer.cpu_seconds / ours.cpu_seconds:.0f}; "
        f"errors that disagree: {differing or 'none'}",
        flush=True,
    )


def _least_error(flowpaths, graph, subpaths, name, settings):
    """Without a k, flowpaths takes the width."""
    model = getattr(flowpaths, name)(graph, "flow", k=None, **settings)
    model.solve()
    return round(model.get_objective_value()) if model.is_solved() else None
