"""The Ray that flowray starts for itself: what it leaves behind, and what happens when it fails."""

import os
import signal
import stat
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import polars as pl
import psutil
import pytest
from commands import block, cli, hard_edges, start, wait_for, write

pytestmark = pytest.mark.xdist_group("embedded ray")

RUN = ("run", "a.graph", "-o", "out", "--engine", "ray", "--workers", 1, "--quiet")


@pytest.fixture
def temporary(monkeypatch):
    """Ray's temporary folder. The home is a file, so that not even root can write into it."""
    monkeypatch.setenv("HOME", str(write("home")))
    for name in ("RAY_AUTH_MODE", "RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH", "RAY_TMPDIR"):
        monkeypatch.delenv(name, raising=False)
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        monkeypatch.setenv("TMPDIR", folder)
        yield Path(folder)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def run_at_work(temporary):
    """The run and Ray's processes, once rows are saved. Afterwards nothing may be left of them."""
    write("a.graph", block("easy"), block("hard", hard_edges()))
    run, family = start(*RUN, "--time-limit", 600), []
    try:
        wait_for(lambda: run.poll() is not None or list(Path("out/parts").glob("*")))
        assert run.poll() is None, run.communicate()
        family = psutil.Process(run.pid).children(recursive=True)
        yield run, family
        wait_for(lambda: not any(map(is_alive, family)))
        assert not list(temporary.iterdir())
    finally:
        run.kill()
        for process in filter(is_alive, family):
            process.kill()


def published():
    return pl.read_parquet("out/results.parquet").select("status", "time_limit").rows()


@pytest.mark.parametrize("victim", ["raylet", "gcs_server"])
def test_a_run_that_loses_ray_publishes_and_says_why(temporary, monkeypatch, victim):
    monkeypatch.setenv("RAY_gcs_rpc_server_reconnect_timeout_s", "3")
    monkeypatch.setenv("RAY_health_check_period_ms", "500")
    with run_at_work(temporary) as (run, family):
        next(each for each in family if each.name() == victim).kill()
        _, errors = run.communicate(timeout=100)
    assert run.returncode == 1
    (line,) = errors.splitlines()
    assert line.startswith("error: lost the embedded Ray")
    assert published() == [("optimal", 0), ("feasible", 0)]
    cli("run", "a.graph", "-o", "out", "--time-limit", 0.1)
    assert published() == [("optimal", 0), ("feasible", 0.1)]


def test_ray_is_private_and_is_gone_after_a_killed_driver(temporary):
    with run_at_work(temporary) as (run, family):
        (folder,) = temporary.iterdir()
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        head = next(each for each in family if each.name() == "gcs_server").environ()
        assert head["RAY_AUTH_MODE"] == "token"
        assert len(head["RAY_AUTH_TOKEN"]) >= 32
        run.kill()
        run.communicate()


def test_a_sigterm_to_every_process_is_an_orderly_stop(temporary):
    """As Slurm and systemd send it."""
    with run_at_work(temporary) as (run, family):
        for process in (run, *family):
            with suppress(ProcessLookupError):
                os.kill(process.pid, signal.SIGTERM)
        _, errors = run.communicate(timeout=100)
    assert run.returncode == 128 + signal.SIGTERM, errors
    assert published() == [("optimal", 0), ("feasible", 0)]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", "has no attribute"),
        ("class util: get_node_ip_address = lambda: '192.0.2.1'", "would listen beyond loopback"),
    ],
)
def test_a_ray_that_differs_is_one_line(monkeypatch, source, cause):
    other = write("other/ray.py", "__version__ = '9.9'\n", source)
    monkeypatch.setenv("PYTHONPATH", str(other.parent))
    write("a.graph", block("a"))
    (line,) = cli(*RUN, status=1).stderr.splitlines()
    assert line.startswith("error: could not start Ray")
    assert cause in line
