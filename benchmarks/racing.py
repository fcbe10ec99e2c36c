"""Two workers against one, on a single graph at a time."""

import os
import time
from pathlib import Path
from statistics import geometric_mean

import polars as pl

import flowray
from benchmarks.tools import LIMIT, data
from flowray._batch.helpers import Helpers
from flowray._batch.settings import Settings
from flowray._datasets.generate import Recipe, flow_of, planted
from flowray._fit.solvers import solve
from flowray._network.conversion import flow_from_edges
from flowray._network.deadline import Deadline

SETTINGS = Settings(workers=2)
LEAST = 1  # seconds


def candidates(count):
    """FLOWRAY_RACING_GRAPHS lists indices, as in 5,17, or names a run folder of `simulated`."""
    if not (given := os.environ.get("FLOWRAY_RACING_GRAPHS")):
        return range(count)
    if not Path(given).is_dir():
        return [int(word) for word in given.split(",")]
    is_slow = (pl.col("status") == "optimal") & (pl.col("seconds") >= 0.8 * LEAST)
    return flowray.load(given).filter(is_slow)["index"].to_list()


def timed(network, board=None, limit=LIMIT):
    started = time.perf_counter()
    outcome = solve(network, SETTINGS.options, Deadline(limit), board)
    return time.perf_counter() - started, outcome


def racing():
    networks = list(flowray.read(data("simulated.graph.gz")))
    alone = {}
    for index in candidates(len(networks)):
        seconds, outcome = timed(networks[index])
        if outcome.status == "optimal" and seconds >= LEAST:
            alone[index] = seconds, outcome.lower_bound
    ratios = []
    with Helpers(SETTINGS, print) as helpers:
        # Ray and its worker start during a race that cannot end early.
        endless = flow_from_edges(flow_of(next(planted(Recipe("transport", 51, 40, 0), 0, 1))))
        timed(endless, helpers.next_board(), limit=15)
        for index, (seconds, size) in alone.items():
            raced, outcome = timed(networks[index], helpers.next_board())
            assert outcome.lower_bound <= size <= len(outcome.elements), index
            ratios.append(seconds / raced)
            print(f"graph {index}: {seconds:.2f} s alone, {raced:.2f} s raced, {outcome.status}")
    speedup = f"{geometric_mean(ratios):.2f} times as fast" if ratios else "not measured"
    print(f"{len(ratios)} graphs take one worker {LEAST} to {LIMIT} s; two are {speedup}")
