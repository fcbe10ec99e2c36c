"""Alternatives in a run folder, and wherever answers are shown."""

from pathlib import Path

import polars as pl
from commands import block, cli

import flowray

TIED = [("s", "m", 9), ("m", "t", 9)] + [
    (u, v, 2) for x in "abc" for u, v in ((x, "m"), ("m", x * 2))
]
FILE = block("one") + block("tied", TIED)


def run(**settings):
    flowray.run("in.graph", "out", engine="inline", quiet=True, **settings)
    return flowray.load("out")


def listed():
    return pl.read_parquet("out/alternatives/*.parquet")


def test_a_finished_folder_gains_alternatives_and_keeps_them():
    Path("in.graph").write_text(FILE)
    plain, few = run(), run(alternatives=2)
    own = ["status", "weights", "paths", "found_by", "proved_by"]
    assert few.select(own).equals(plain.select(own))
    assert few.select("unique", "alternatives_complete").rows() == [(True, True), (False, False)]
    assert listed().select("index", "rank").rows() == [(0, 0), (1, 0), (1, 1)]
    assert run(alternatives=2).equals(few)
    assert run(time_limit=100).equals(few)
    every = run(alternatives=100)
    assert every.row(1, named=True)["certain"] == [True, False, False, False]
    assert (every["alternatives"].to_list(), listed().height) == ([1, 6], 7)
    assert listed().columns == ["file", "index", "rank", "weights", "paths", "edges"]

    Path("in.graph").write_text(block("new", TIED[:2]) + FILE)
    run()
    assert listed()["index"].unique().sort().to_list() == [1, 2]
    (file,) = Path("out/alternatives").iterdir()
    listed().head(3).write_parquet(file)
    assert "differs from the results" in cli("verify", "out", status=1).stderr
    file.unlink()
    Path("out/alternatives/mine.txt").touch()
    run()
    assert "0 wrong" in cli("verify", "out").stdout
    run(fresh=True)
    assert [each.name for each in Path("out/alternatives").iterdir()] == ["mine.txt"]


def test_a_list_that_was_cut_short_goes_on():
    Path("in.graph").write_text(FILE)
    assert run(alternatives=100, time_limit=1e-9)["stopped_by"][1] == "time-limit"
    assert run(alternatives=100).select("alternatives", "stopped_by").row(1) == (6, None)


def test_verify_checks_each_alternative():
    Path("in.graph").write_text(FILE)
    results = run(alternatives=3)
    wrong = pl.col("other_answers").str.replace("9.0", "8.0", literal=True)
    results.with_columns(wrong).write_parquet("out/results.parquet")
    assert "alternative 1" in cli("verify", "out", status=1).stderr


def test_users_see_what_is_certain():
    Path("in.graph").write_text(FILE)
    Path("in.truth").write_text("# tied\n9 s m t\n")
    printed = cli("solve", "in.graph", "--alternatives", "10").stdout
    assert "size 3, unique" in printed
    assert "one of 6\n9 s m t  # certain\n" in printed
    run(alternatives=10)
    assert cli("export", "out", "--format", "csv").stdout.count("False,True") == 1
    assert 'stroke-dasharray="2 3"' in cli("draw", "out", "--index", "1").stdout
    page = cli("report", "out", "--truth", "in.truth", "-o", "-").stdout
    assert "one of several" in page
    assert "precision of certain paths" in page
