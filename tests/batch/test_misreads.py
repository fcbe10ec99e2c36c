"""The folder in `misread` was written by flowray 0.1, from inputs under /flowray-example."""

import shutil
from pathlib import Path

import polars as pl
from commands import ROOT

import flowray
from flowray._batch import misreads, review, spellings  # noqa: F401 - or it keeps the patch below
from flowray._formats import local


def test_only_misread_graphs_are_solved_again_and_the_run_says_so(monkeypatch, capsys):
    shutil.copytree(ROOT / "tests/batch/misread", ".", dirs_exist_ok=True)
    monkeypatch.setattr(local, "name_of", lambda path: f"/flowray-example/{path}")
    looked_at = []
    for module in (misreads, review):
        monkeypatch.setattr(
            module, "parse", lambda r, parse=module.parse: looked_at.append(r.text) or parse(r)
        )
    before = flowray.load("folder")
    flowray.run("in", "folder", engine="inline", quiet=True)
    told, after = capsys.readouterr().err, flowray.load("folder")
    assert "flowray 0.1 read /flowray-example/in/cost-table.csv and 4 more in another way" in told
    assert "edges.parquet is one table in parts" in told
    rows = [(Path(file).name, *rest) for file, *rest in after.select("file", "name", "size").rows()]
    assert rows == [
        ("cost-table.csv", "", None),
        ("edges.parquet", "g1", 1),
        ("edges.parquet", "g2", 1),
        ("hash-tail.edgelist", "", 2),
        ("no-header-numbered.tsv", "", 2),
        ("source-column.csv", "", 1),
        ("three.graph", "plain", 1),
        ("three.graph", "twins", 1),
        ("three.graph", "halves", 1),
    ]
    is_right = pl.col("name").is_in(["plain", "halves"])
    assert after.filter(is_right).equals(before.filter(is_right))
    assert after.filter(~is_right)["version"].null_count() == 0
    assert looked_at
    assert not any("plain" in text for text in looked_at)
    flowray.run("in", "folder", engine="inline", quiet=True)
    assert not capsys.readouterr().err
