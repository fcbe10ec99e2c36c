"""The folder `spellings` was written by release 0.1.0, in three runs.

Two read a.graph, depot.min and g from a web server, each time with a password and a new signature.
The third read a zip archive, a file:// URL, and an S3 folder that held a hidden one and answered
503 in the middle of cut.graph.
"""

import shutil
import zipfile
from pathlib import Path

import polars as pl
import pytest
from commands import ROOT, block, cli, write
from web import serving

import flowray

HOST = "127.0.0.1:48765"


@pytest.fixture
def stored():
    shutil.copytree(ROOT / "tests/batch/spellings", "out")
    write("local.graph", block("local"))
    return flowray.load("out")


def run(inputs):
    flowray.run(inputs, "out", engine="inline", quiet=True)
    return flowray.load("out")


def zipped(name, graph):
    with zipfile.ZipFile(name, "w") as archive:
        archive.writestr("x.graph", block(graph))
    return f"zip://x.graph::{name}"


def assert_no_secret_is_left():
    for file in filter(Path.is_file, Path("out").rglob("*")):
        text = pl.read_parquet(file).write_json() if file.suffix == ".parquet" else file.read_text()
        assert "hunter2" not in text, file


def test_the_same_inputs_resume_with_one_row_for_each_graph(stored, s3, monkeypatch):
    cut = block("early") + block("padded") + "\n" * 600_000 + block("late")
    files = {"a": block("stored"), ".old/a": block("stored"), "cut": cut}
    s3.pipe({f"bucket/in/{name}.graph": text.encode() for name, text in files.items()})
    run(["s3://bucket/in", "local.graph", zipped("b.zip", "other"), zipped("a.zip", "zipped")])
    with serving() as web:
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name)
        monkeypatch.setenv("http_proxy", web.url)
        web.files["/a.graph"] = (block("a") + block("b")).encode()
        web.files["/depot.min"] = (ROOT / "datasets/depot.min").read_bytes()
        urls = [f"http://me:hunter2@{HOST}{path}?sig=hunter2-3" for path in web.files]
        results = run(urls)
        assert run(urls).equals(results)
    kept = set(stored.filter(status="optimal")["name"])
    assert sorted(results["name"]) == sorted([*kept, "other", "padded", "late"])
    assert set(results.filter(pl.col("name").is_in(kept))["seconds"]) <= set(stored["seconds"])
    flows = pl.read_parquet("out/flows/*.parquet")
    assert flows["file"].to_list() == [f"http://{HOST}/depot.min"] * 4
    assert_no_secret_is_left()


def test_rows_of_an_unknown_archive_stay(stored):
    results = run(zipped("b.zip", "other"))
    assert results.filter(name="zipped")["file"].to_list() == ["zip://x.graph"]
    assert_no_secret_is_left()


def test_an_export_of_an_older_folder_holds_no_secret(stored):
    exported = cli("export", "out", "--to", "jsonl").stdout
    assert exported.count("\n") == stored.height
    assert "hunter2" not in exported
