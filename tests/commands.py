"""Runs the installed command, and writes inputs for it."""

import subprocess
import sys
import time
from pathlib import Path

from flowray._datasets.generate import Recipe, flow_of, planted
from flowray._formats import block as blocks

ROOT = Path(__file__).parents[1]
FLOWRAY = str(Path(sys.executable).with_name("flowray"))
DIAMOND = [("s", "a", 5), ("s", "b", 2), ("a", "b", 1), ("a", "t", 4), ("b", "t", 3)]


def cli(*words, status=0, **settings):
    done = subprocess.run(
        [FLOWRAY, *map(str, words)], capture_output=True, text=True, timeout=240, **settings
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def start(*words, **settings):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [FLOWRAY, *map(str, words)], start_new_session=True, **pipes, **settings
    )


def wait_for(condition):
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up, "the condition never came true"
        time.sleep(0.05)


def block(name, edges=DIAMOND):
    return f"# {name}\n4\n" + "".join(" ".join(map(str, edge)) + "\n" for edge in edges)


def easy_blocks(count, seed=0):
    answers = planted(Recipe("splice", 14, 4, 24), seed, count)
    return [block(f"easy-{seed}-{at}", flow_of(answer)) for at, answer in enumerate(answers)]


def hard_edges(seed=0):
    """Forty paths across a small grid: no method proves this in minutes."""
    return flow_of(next(planted(Recipe("transport", 51, 40, 0), seed, 1)))


def write(name, *blocks):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(blocks), encoding="utf-8")
    return path.resolve()


def small_blocks(monkeypatch):
    """Cuts blocks of a few graphs each, in this process."""
    monkeypatch.setattr(blocks, "LEAST_BYTES", 500)
    monkeypatch.setattr(blocks, "MOST_BYTES", 1500)
