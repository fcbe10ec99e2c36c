"""Races whose lead runs in the caller's process, on an embedded Ray."""

from contextlib import suppress
from dataclasses import replace

import psutil
import pytest
from commands import DIAMOND, block, cli, hard_edges, wait_for, write

import flowray
from flowray._decompose.model.stage import Stage
from flowray._decompose.racing.board import Board
from flowray._decompose.schedule import PLANS, Step

pytestmark = pytest.mark.xdist_group("ray")


def helpers():
    found = []
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            found += [child] if "Flowray" in child.name() else []
    return found


def test_a_killed_helper_is_replaced_and_what_it_shared_stays(monkeypatch):
    edges, sizes, hear = hard_edges(), [], Board.hear
    greedy = flowray.decompose(edges, method="greedy")

    def overhear(board, findings):
        sizes.extend(len(finding.best) for finding in findings.values())
        hear(board, findings)

    def kill_and_wait(attempt, deadline, effort):
        wait_for(lambda: min(sizes, default=greedy.size) < len(attempt.best) or not deadline.left())
        (first,) = helpers()
        first.kill()
        wait_for(lambda: set(helpers()) - {first})

    # Only in this process: the lead gets no further than greedy.
    idle = [Step(Stage("idle", kill_and_wait, {}), 1, 1)]
    monkeypatch.setitem(PLANS, "auto", replace(PLANS["auto"], quick=[], deep=idle))
    monkeypatch.setattr(Board, "hear", overhear)
    result = flowray.decompose(edges, workers=2, time_limit=100)
    assert result.size < greedy.size
    assert result.found_by not in ("greedy", "idle")
    for at, (*_, flow) in enumerate(edges):
        assert sum(w * own.count(at) for w, own in zip(result.weights, result.edges)) == flow
    wait_for(lambda: not helpers())


def test_an_easy_graph_starts_no_ray(monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", "not an address")
    assert flowray.decompose(DIAMOND, workers=4).status == "optimal"
    done = cli("solve", write("a.graph", block("a")), "--workers", 4)
    assert "optimal" in done.stdout
    assert "one worker" not in done.stderr


def test_without_ray_the_lead_goes_on_alone(monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", "not an address")
    file = write("a.graph", block("hard", hard_edges()))
    done = cli("solve", file, "--workers", 2, "--time-limit", 3)
    assert "feasible" in done.stdout
    assert "going on with one worker: could not reach" in done.stderr
