"""What is not flowray's stays as it is, and a lost terminal loses no work."""

import os
import pty
import signal
import subprocess
from pathlib import Path

import polars as pl
import pytest
from commands import FLOWRAY, block, cli, hard_edges, start, wait_for, write

import flowray

EDGES = pl.DataFrame({"from": ["s"], "to": ["t"], "flow": [1]})


def run(inputs, **settings):
    flowray.run(inputs, "out", engine="inline", quiet=True, **settings)
    return flowray.load("out")


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("run.json", '{"epochs": 3}'),
        ("run.json", '{"format_version": 1, "epochs": 3}'),
        ("run.json", "not JSON"),
        ("results.parquet", "not Parquet"),
        ("results.parquet", None),
    ],
)
def test_a_foreign_file_is_refused_and_nothing_is_touched(name, content, fresh):
    file = write(f"out/{name}", content or "")
    if content is None:
        EDGES.write_parquet(file)
    graphs = write("a.graph", block("a"))
    before = everything()
    for inputs in (graphs, file):
        with pytest.raises(flowray.FlowrayError, match="not flowray's") as refusal:
            run(inputs, fresh=fresh)
        assert "--fresh" not in str(refusal.value)
    assert everything() == before


@pytest.mark.parametrize("damage", [lambda b: b[:50], lambda b: b"", lambda b: bytes(len(b))])
def test_a_damaged_manifest_of_flowrays_own_yields_to_fresh(damage):
    run(file := write("a.graph", block("a")))
    Path("out/run.json").write_bytes(damage(Path("out/run.json").read_bytes()))
    with pytest.raises(flowray.FlowrayError, match="--fresh"):
        run(file)
    assert run(file, fresh=True).height == 1


def test_no_command_writes_over_an_input_a_run_or_an_unnamed_file():
    run(write("a.graph", block("a")))
    Path("link.svg").symlink_to("a.graph")
    write("out/report.html", "mine")
    write("b.truth", "# a\n1 s t\n")
    (part,) = Path("out/parts").iterdir()
    before = everything()
    for words in (
        "export out --to csv -o a.graph",
        f"export out --to csv -o {part}",
        "report out",
        "report out -o out/results.parquet",
        "report out --truth b.truth -o b.truth",
        "draw a.graph -o link.svg",
        "draw out -o a.graph",
        "datasets generate splice -o a.graph",
        "datasets generate splice -o b.graph",
    ):
        assert "left alone" in cli(*words.split(), status=1).stderr
    assert everything() == before


def test_flowrays_own_report_and_generated_files_are_written_again():
    for count in (1, 2):
        cli("datasets", "generate", "splice", "-o", "a.graph", "--count", count)
        assert run("a.graph").height == count
        cli("report", "out")


SLOW = "run", "a.graph", "-o", "out", "--engine", "inline", "--time-limit", "600"


def test_a_closed_terminal_ends_the_run_with_its_work_saved():
    write("a.graph", block("easy"), block("hard", hard_edges()))
    master, terminal = pty.openpty()
    process = subprocess.Popen([FLOWRAY, *SLOW], preexec_fn=lambda: os.login_tty(terminal))
    try:
        os.close(terminal)
        wait_for(lambda: list(Path("out/parts").glob("*.parquet")))
        os.close(master)
        assert process.wait(60) == 128 + signal.SIGHUP
    finally:
        process.kill()
    assert pl.read_parquet("out/results.parquet")["status"].to_list() == ["optimal", "feasible"]


def test_a_run_under_nohup_goes_on():
    write("a.graph", block("hard", hard_edges()))
    process = start(*SLOW, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    wait_for(Path("out/run.json").exists)
    process.send_signal(signal.SIGHUP)
    process.terminate()
    process.communicate(timeout=60)
    assert process.returncode == 128 + signal.SIGTERM
