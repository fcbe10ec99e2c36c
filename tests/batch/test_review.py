"""Stored claims that can no longer stand. The folders in `spoiled` were written by flowray 0.1."""

import os
import shutil

import polars as pl
import pytest
from commands import ROOT, block, cli, write

import flowray

SQUARE = [(0, 1, 2), (0, 1, 5), (0, 1, 10), (1, 2, 3), (1, 2, 6), (1, 2, 8)]


@pytest.mark.parametrize(
    ("name", "flags", "mended"),
    [
        ("weights", ["--weights", "2,14413,14414,14416"], {"false": (10, 9)}),
        ("plain", ["--method", "ilp"], {"large": (5, 5), "loop": (None, 2)}),
        ("repair", ["--repair", "min-error"], {"return lane": (0, 1), "repaired": (None, 2)}),
    ],
)
def test_only_spoiled_rows_are_reopened(name, flags, mended):
    shutil.copytree(ROOT / "tests/batch/spoiled" / name, "out")
    file = shutil.copy(ROOT / f"tests/batch/spoiled/{name}.graph", ".")
    before = flowray.load("out")
    assert f"reopened {len(mended)} row" in cli("run", file, "-o", "out", *flags).stderr
    after = flowray.load("out").filter(pl.col("file") == os.path.abspath(file))  # noqa: PTH100
    for old, new in zip(*(rows.drop("file").to_dicts() for rows in (before, after)), strict=True):
        if old["name"] in mended:
            assert (old["size"], new["size"]) == mended[old["name"]]
            assert (new["status"], new["proof"]) == ("optimal", "exact")
        else:
            assert new == old
    assert "reopened" not in cli("run", file, "-o", "out", *flags).stderr


def test_exact_proofs_reopens_what_rests_on_scip_and_the_other_way_round():
    file = write("a.graph", block("easy"), block("square", SQUARE))

    def claims(**settings):
        flowray.run(file, "out", method="ilp-plain", engine="inline", **settings)
        return flowray.load("out").select("status", "size", "proof").row(1)

    assert claims() == ("optimal", 5, "solver")
    cli("report", "out")
    assert "SCIP, in floating point" in (file.parent / "out/report.html").read_text()
    assert claims(exact_proofs=True) == ("feasible", 5, "exact")
    assert claims() == ("optimal", 5, "solver")


def test_a_failing_stage_shows_in_the_summary_and_is_tried_again():
    write("broken/pyscipopt.py", "class Model: pass\n")
    words = ("run", write("a.graph", block("square", SQUARE)), "-o", "out", "--method", "ilp")
    done = cli(*words, status=3, env=os.environ | {"PYTHONPATH": "broken"})
    assert "1 feasible; a stage failed on 1" in done.stdout
    assert "AttributeError" in done.stderr
    assert "1 optimal\n" in cli(*words).stdout
