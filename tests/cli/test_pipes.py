"""A reader that goes away, as `head` does."""

import os
import subprocess

import pytest
from commands import FLOWRAY, block, easy_blocks, hard_edges, start, wait_for, write

import flowray


def unread(*words, streams=("stdout",)):
    """The finished command, whose `streams` went to a pipe without a reader."""
    reading, writing = os.pipe()
    os.close(reading)
    pipes = {"stderr": subprocess.PIPE} | dict.fromkeys(streams, writing)
    try:
        return subprocess.run([FLOWRAY, *words], text=True, timeout=60, **pipes)
    finally:
        os.close(writing)


@pytest.mark.parametrize(
    "command",
    [
        "--version",
        "run --help",
        "solve a.graph",
        "export out --format jsonl",
        "export out --format jsonl -o /dev/stdout",
        "status out",
        "verify out",
        "draw out",
        "datasets list",
    ],
)
def test_a_closed_pipe_is_no_error(command):
    flowray.run(write("a.graph", *easy_blocks(300)), "out")
    done = unread(*command.split())
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_costs_no_work_and_hides_no_verdict(monkeypatch, unbuffered):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    both = ("stdout", "stderr")
    write("a.graph", block("good"), block("bad", [(0, 1, "x")]))
    assert unread("run", "a.graph", "-o", "out", streams=both).returncode == 3
    assert flowray.load("out")["status"].to_list() == ["optimal", "invalid"]
    write("a.graph", block("good", [(0, 1, 9)]))
    assert unread("verify", "out", streams=both).returncode == 1


def test_watching_ends_with_its_reader():
    write("a.graph", block("hard", hard_edges()))
    run = start("run", "a.graph", "-o", "out", "--engine", "inline", "--time-limit", 600)
    try:
        wait_for(lambda: os.path.exists("out/run.json"))  # noqa: PTH110
        assert unread("status", "out", "--watch").returncode == 0
        assert run.poll() is None
    finally:
        run.kill()
        run.communicate()
