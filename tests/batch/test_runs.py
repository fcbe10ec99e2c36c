"""Runs in one process: resuming, reprocessing and the run folder."""

import gzip
import json
import os
import resource
import shutil
import signal
from pathlib import Path
from unittest.mock import patch

import polars as pl
import pytest
from commands import ROOT, block, cli, easy_blocks, hard_edges, small_blocks, start, wait_for, write

import flowray
from flowray._batch import answering

CONTRACT = {
    "file": pl.String,
    "index": pl.Int64,
    "name": pl.String,
    "problem": pl.String,
    "status": pl.String,
    "size": pl.Int64,
    "lower_bound": pl.Int64,
    "weights": pl.List(pl.Float64),
    "paths": pl.List(pl.List(pl.String)),
    "edges": pl.List(pl.List(pl.Int64)),
    "cost": pl.Int64,
    "found_by": pl.String,
    "proved_by": pl.String,
    "seconds": pl.Float64,
    "message": pl.String,
}


def run(inputs, **settings):
    flowray.run(inputs, "out", engine="inline", quiet=True, **settings)
    return pl.read_parquet("out/results.parquet")


def times(results):
    """A graph that was solved again has another time."""
    return dict(zip(results["name"], results["seconds"]))


def test_bad_graphs_are_rows_and_the_others_are_solved():
    bad = {
        "unbalanced": [(0, 1, 2), (1, 2, 3)],
        "negative": [(0, 1, -1)],
        "short": [(0, 1)],
        "empty": [],
    }
    file = write("a.graph", block("good"), *(block(*item) for item in bad.items()), block("last"))
    assert "node 1 does not balance" in cli("run", file, "-o", "out", status=3).stderr
    results = pl.read_parquet("out/results.parquet")
    assert list(results.schema.items())[: len(CONTRACT)] == list(CONTRACT.items())
    assert results["name"].to_list() == ["good", *bad, "last"]
    assert results["status"].to_list() == ["optimal", *["invalid"] * 4, "optimal"]
    assert results["message"][1:5].str.contains(r"line \d+").all()
    assert results["paths"][0].to_list() == [list("sat"), list("sbt"), list("sabt")]
    cli("run", file, "-o", "out", status=3)


@pytest.mark.parametrize("content", [None, b"\x1f\x8bnot gzip at all"])
def test_a_missing_or_unreadable_input_is_one_line(content):
    if content:
        Path("a.graph.gz").write_bytes(content)
    lines = cli("run", "a.graph.gz", "-o", "out", status=1).stderr.splitlines()
    assert len(lines) == 1
    assert "a.graph.gz" in lines[0]


def test_a_large_graph_is_prepared_once_and_keeps_its_place():
    chain = [(f"from-{at}", f"from-{at + 1}", 7) for at in range(20_000)]
    write("a.graph", block("first"), block("large", chain + hard_edges()), block("last"))
    with patch.object(answering, "parse", wraps=answering.parse) as parse:
        results = run("a.graph", time_limit=0.5)
    assert parse.call_count == 1  # the kernels settle the two small ones
    assert results["status"].to_list() == ["optimal", "feasible", "optimal"]
    assert times(run("a.graph", time_limit=0.5)) == times(results)
    cli("verify", "out")


def test_only_new_and_edited_graphs_are_solved_again(monkeypatch):
    small_blocks(monkeypatch)
    blocks = easy_blocks(30)
    write("in/b.graph", block("other"))
    write("in/a.graph", *blocks)
    before = times(run("in"))
    write("in/a.graph", block("new"), *blocks[:10], block("easy-0-10"), *blocks[20:25])
    after = run("in/a.graph")
    kept = [f"easy-0-{at}" for at in (*range(11), *range(20, 25))]
    assert after["name"].to_list() == ["new", *kept, "other"]
    assert after["index"].to_list() == [*range(17), 0]
    assert [name for name, took in times(after).items() if took != before.get(name)] == [
        "new",
        "easy-0-10",
    ]
    cli("verify", "out")


def test_a_rerun_with_nothing_to_do_writes_no_results_and_starts_no_ray():
    file = write("a.graph", *easy_blocks(5))
    run(file)
    written = Path("out/results.parquet").stat().st_mtime_ns
    assert "Ray" not in cli("run", "./a.graph", "-o", "out", "--engine", "ray").stderr
    assert Path("out/results.parquet").stat().st_mtime_ns == written
    Path("out/results.parquet").unlink()
    assert run(file).height == 5


def test_open_graphs_go_on_only_with_more_time_or_a_stronger_method():
    file = write("a.graph", block("easy"), block("hard", hard_edges()))
    first = run(file, method="greedy", time_limit=0.2)
    assert first["status"].to_list() == ["optimal", "feasible"]
    assert run(file, method="greedy", time_limit=0.1).equals(first)
    second = run(file, time_limit=0.2)
    third = run(file, time_limit=0.3)
    for earlier, later in ((first, second), (second, third)):
        assert later.row(0) == earlier.row(0)
        assert later["seconds"][1] > earlier["seconds"][1]
        assert later["size"][1] <= earlier["size"][1]
        assert later["lower_bound"][1] >= earlier["lower_bound"][1]
    assert len(list(Path("out/parts").iterdir())) == 1


def test_another_question_is_refused_until_fresh():
    file = write("a.graph", block("a"))
    run(file)
    run(file, problem="paths")
    message = cli("run", file, "-o", "out", "--weights", "1", status=1).stderr
    assert "--weights 1" in message
    assert "--fresh" in message
    write("out/notes.txt", "mine")
    assert run(file, weights=[1], fresh=True)["size"].to_list() == [7]
    assert Path("out/notes.txt").exists()


@pytest.mark.parametrize(
    "damage", [lambda b: b[: len(b) // 2], lambda b: b[:99] + b"torn" + b[103:], None]
)
def test_a_torn_or_lost_part_is_redone(damage):
    file = write("a.graph", *easy_blocks(20))
    sizes = run(file)["size"]
    (part,) = Path("out/parts").iterdir()
    Path("out/results.parquet").unlink()
    part.write_bytes(damage(part.read_bytes())) if damage else part.unlink()
    assert run(file)["size"].equals(sizes)
    cli("verify", "out")


def test_a_lost_journal_comes_back_from_the_results():
    before = run([write("a.graph", block("a")), write("b.graph", block("b"))])
    shutil.rmtree("out/parts")
    assert run("a.graph").equals(before)


def test_a_file_that_is_half_copied_loses_no_answer():
    packed, file = gzip.compress("".join(easy_blocks(200)).encode()), Path("a.graph.gz")
    file.write_bytes(packed)
    before = run(file)
    file.write_bytes(packed[: len(packed) // 2])
    assert run(file)["status"][-1] == "invalid"
    file.write_bytes(packed)
    assert run(file).equals(before)


def test_a_known_file_is_not_skipped_once_it_is_broken():
    write("in/a.csv", "from,to,flow\na,b,1\n")
    run("in")
    write("in/a.csv", "frm,too,flow\na,b,1\n")
    assert run("in")["status"].to_list() == ["invalid"]


def test_the_inputs_may_lie_in_the_run_folder():
    write("out/a.graph", block("a"))
    assert run("out").equals(run("out"))


def test_a_newer_format_is_refused():
    file = write("a.graph", block("a"))
    run(file)
    write("out/run.json", json.dumps({"format_version": 99}))
    for words in (("run", file, "-o", "out"), ("status", "out")):
        assert "format version 99" in cli(*words, status=1).stderr


@pytest.mark.parametrize(
    "fixture", sorted((ROOT / "tests/batch/formats").iterdir()), ids=lambda p: p.name
)
def test_stored_run_folders_open_and_resume(fixture):
    shutil.copytree(fixture / "out", "out")
    stored = flowray.load("out")
    assert stored["status"].to_list() == ["optimal", "invalid", "feasible", "optimal"]
    assert json.loads(cli("status", "out", "--json").stdout)["rows"] == 4
    resumed = run(fixture / "flows.graph", time_limit=5)
    here = resumed.filter(pl.col("file") == str((fixture / "flows.graph").resolve()))
    assert here["status"].to_list() == ["optimal", "invalid", "optimal"]
    assert here["seconds"][0] == stored["seconds"][0]
    assert (
        resumed.filter(pl.col("file").is_in(stored["file"].to_list()))
        .select(stored.columns)
        .equals(stored)
    )
    assert pl.read_parquet("out/flows/*.parquet").height == stored["size"][3]


def slow_run(*words):
    """Returns once the easy graphs are in the journal, and a hard one is being solved."""
    write("a.graph", *easy_blocks(50), block("hard", hard_edges()))
    process = start("run", "a.graph", "-o", "out", "--time-limit", 600, *words)
    wait_for(lambda: list(Path("out/parts").glob("*.parquet")))
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_the_work_and_says_how_to_resume(number):
    process = slow_run("--engine", "inline", "--fresh")
    os.killpg(process.pid, number)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 128 + number
    assert errors.endswith(
        "To resume: flowray run a.graph -o out --time-limit 600 --engine inline\n"
    )
    assert pl.read_parquet("out/results.parquet")["size"].is_not_null().sum() == 51
    assert run("a.graph", time_limit=0.1)["time_limit"][50] == 0.1


def test_a_live_run_holds_the_lock_and_a_killed_one_does_not():
    process = slow_run("--engine", "inline")
    try:
        assert (
            "in use by another run"
            in cli("run", "a.graph", "-o", "out", "--fresh", status=1).stderr
        )
        live = json.loads(cli("status", "out", "--json").stdout)
        assert (live["state"], live["counts"]["optimal"]) == ("running", 50)
    finally:
        process.kill()
        process.communicate()
    assert cli("status", "out").stdout.startswith("interrupted, 51 rows")
    saved = flowray.load("out")
    assert run("a.graph", time_limit=0.1).head(50).equals(saved.head(50))


def test_max_runtime_ends_a_run_cleanly():
    write("a.graph", block("easy"), block("hard", hard_edges()))
    done = cli("run", "a.graph", "-o", "out", "--max-runtime", 1, "--time-limit", 600)
    assert "To resume" in done.stderr
    assert flowray.load("out")["status"].to_list() == ["optimal", "feasible"]


def test_a_full_disk_loses_nothing_that_was_saved():
    write("in/a.graph", block("first"))
    before = run("in")
    write("in/b.graph", *easy_blocks(2000))

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    failed = cli("run", "in", "-o", "out", status=1, preexec_fn=small_disk)
    assert "cannot write" in failed.stderr
    assert pl.read_parquet("out/results.parquet").equals(before)
    assert run("in").height == 2001


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (pl.col("weights").list.eval(pl.element() + 1), "gets"),
        (pl.col("weights").list.eval(pl.element() + 0.25), "no multiple of the unit"),
        (pl.col("paths").list.reverse(), "different routes"),
        (pl.col("lower_bound") - 1, "optimal with size 3 and lower bound 2"),
        (pl.lit("infeasible").alias("status"), "differs from the journal"),
        (pl.col("index") * 0, "has no row"),
    ],
)
def test_verify_fails_on_a_tampered_answer(change, cause):
    run(write("a.graph", block("a"), block("b"))).with_columns(change).write_parquet(
        "out/results.parquet"
    )
    assert cause in cli("verify", "out", status=1).stderr


def test_verify_notices_an_edited_input():
    run(write("a.graph", block("a")))
    write("a.graph", block("b"))
    assert "has changed" in cli("verify", "out", status=1).stderr
