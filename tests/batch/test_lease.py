"""One writer for each run folder: suspended runs, killed runs, and storage without flock."""

import errno
import fcntl
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl
import pytest
from commands import block, easy_blocks, hard_edges, wait_for, write

import flowray

OUT = "s3://bucket/out"
SHORT_LEASE = "from flowray._batch.store import lease; lease.SECONDS = 1"
LOCAL_FLOCK = "import fcntl; fcntl.flock = lambda *_: None"  # as another node's flock looks here


def halting(event, name, number="SIGSTOP"):
    """Code that signals its process just before it first does `event` to a file."""
    return f"""
import os, signal, sys
def halt(event, arguments, done=[]):
    if event == {event!r} and {name!r} in str(arguments) and not done:
        done.append(True)
        os.kill(os.getpid(), signal.{number})
sys.addaudithook(halt)"""


@pytest.fixture
def start():
    """Starts `flowray run a.graph` after some lines of Python, and kills it in the end."""
    processes = []

    def started(out, *lines, within=()):
        code = "\n".join([*lines, "from flowray._cli import main; main()"])
        words = ["run", "a.graph", "-o", out, "--engine", "inline", "--time-limit", "600", "-q"]
        command = [*within, sys.executable, "-c", code, *words]
        processes.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        return processes[-1]

    write("a.graph", block("a"))
    yield started
    for process in processes:
        process.kill()
        process.wait()


def run(out="out"):
    flowray.run(write("b.graph", *easy_blocks(10)), out, engine="inline", quiet=True)
    return flowray.load(out)


def assert_refused(out="out"):
    with pytest.raises(flowray.FlowrayError, match="in use by another run"):
        run(out)


def assert_wakes_to_one_line(process):
    process.send_signal(signal.SIGCONT)
    (line,) = process.communicate(timeout=60)[1].splitlines()
    assert "lost its lease" in line
    assert process.returncode == 1


def wait_until_stopped(process):
    assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])


def local_files():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


def test_a_run_suspended_past_its_lease_on_s3_changes_nothing_more(s3, proxy, start):
    write("a.graph", block("a"), block("hard", hard_edges()))
    process = start(OUT, SHORT_LEASE)
    wait_for(lambda: s3.glob("bucket/out/parts/*"))
    process.send_signal(signal.SIGSTOP)
    time.sleep(1.1)
    rows = run(OUT)
    before = s3.cat(s3.find("bucket/out"))
    assert_wakes_to_one_line(process)
    after = s3.cat(s3.find("bucket/out"))
    assert {name: after[name] for name in after if not name.endswith(".renewal")} == before
    assert rows.height == 12
    assert run(OUT).equals(rows)


@pytest.mark.parametrize("name", ["results.parquet", "run.json"])
def test_a_write_that_was_under_way_does_not_replace_a_later_one(s3, proxy, start, name):
    go_on = threading.Event()

    def suspend():
        process.send_signal(signal.SIGSTOP)
        go_on.wait(60)

    held = proxy.fail(f"PUT .*{name}", suspend, times=1, after=name == "run.json")
    process = start(OUT, SHORT_LEASE)
    wait_for(lambda: held.hits)
    time.sleep(1.1)
    assert run(OUT).height == 11
    before = s3.cat(f"bucket/out/{name}")
    go_on.set()
    assert_wakes_to_one_line(process)
    assert s3.cat(f"bucket/out/{name}") == before


def test_two_nodes_with_local_flocks_exclude_each_other(start):
    process = start("out", LOCAL_FLOCK, halting("os.rename", "results.parquet"))
    wait_until_stopped(process)
    assert_refused()
    process.send_signal(signal.SIGCONT)
    assert process.wait(60) == 0
    assert run().height == 11


def test_a_node_suspended_in_the_middle_of_publishing_changes_nothing_more(start):
    process = start("out", SHORT_LEASE, LOCAL_FLOCK, halting("os.rename", "results.parquet"))
    wait_until_stopped(process)
    time.sleep(1.1)
    assert run().height == 11
    before = local_files()
    assert_wakes_to_one_line(process)
    assert local_files() == before


def test_a_suspended_run_goes_on_if_nobody_took_over(start):
    process = start("out", SHORT_LEASE, halting("os.rename", "results.parquet"))
    wait_until_stopped(process)
    time.sleep(1.1)
    assert_refused()  # by the flock
    process.send_signal(signal.SIGCONT)
    assert process.wait(60) == 0
    assert pl.read_parquet("out/results.parquet").height == 1


def test_renewals_keep_a_lease_beyond_its_span(start):
    write("a.graph", block("hard", hard_edges()))
    start("out", SHORT_LEASE, "lease.SECONDS = 3", LOCAL_FLOCK)
    wait_for(Path("out/run.json").exists)
    time.sleep(3.1)
    assert_refused()


@pytest.mark.parametrize("number", [None, errno.ENOSYS, errno.ENOLCK])
def test_a_killed_run_does_not_block_and_is_swept_with_or_without_flock(start, monkeypatch, number):
    def no_flock(*_):
        raise OSError(number, os.strerror(number))

    process = start("out", halting("os.rename", "results.parquet", "SIGKILL"))
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # which leaves a zombie
    assert list(Path("out/.flowray").rglob("results.parquet"))
    if number:
        monkeypatch.setattr(fcntl, "flock", no_flock)
    assert run().height == 11
    assert not list(Path("out/.flowray").iterdir())


def test_a_container_with_this_hostname_is_not_taken_for_dead(s3, start):
    container = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"]
    if subprocess.run(" ".join([*container, "true"]), shell=True).returncode:
        pytest.skip("process namespaces are not allowed here")
    write("a.graph", block("hard", hard_edges()))
    with subprocess.Popen(["true"]) as gone:
        pass
    start(OUT, f"import os; os.getpid = lambda: {gone.pid}", within=container)
    wait_for(lambda: s3.exists("bucket/out/run.json"))
    assert_refused(OUT)


def test_a_lease_of_the_first_release_is_honoured(s3):
    note = {"host": socket.gethostname(), "pid": os.getpid(), "time": time.time()}
    s3.pipe("bucket/out/.lock", json.dumps(note).encode())
    assert_refused(OUT)


def test_of_two_runs_that_claim_together_only_one_writes(s3, proxy):
    together, refused = threading.Barrier(2), threading.Event()
    proxy.fail("PUT .*claim", lambda: together.wait(60), times=2)
    proxy.fail("PUT .*run.json", lambda: refused.wait(60))
    write("a.graph", block("a"))

    def attempt(_):
        try:
            flowray.run("a.graph", OUT, engine="inline", quiet=True)
        except flowray.FlowrayError as error:
            refused.set()
            return "in use" in str(error) and "refused"
        return "done"

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(attempt, range(2))) == {"done", "refused"}
