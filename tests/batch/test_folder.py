"""What a run may delete in its folder, and what passing faults of the storage cost."""

import errno
import os
import shutil
from pathlib import Path

import polars as pl
import pytest
from commands import block, easy_blocks, write

import flowray
from flowray._formats import retries

OUT = "s3://bucket/out"


@pytest.fixture(autouse=True)
def _short_pauses(monkeypatch):
    monkeypatch.setattr(retries, "PAUSES", (0, 0, 0))


def run(file, out="out", **settings):
    flowray.run(file, out, engine="inline", quiet=True, **settings)
    return flowray.load(out)


def first_run(out="out"):
    """Its input is gone afterwards, so a lost row cannot come back by being solved again."""
    rows = run(write("a.graph", *easy_blocks(5)), out)
    Path("a.graph").unlink()
    write("b.graph", block("b"))
    return rows


@pytest.mark.parametrize("fresh", [False, True])
def test_foreign_files_stay(fresh):
    names = [".scratch/a", ".scratch/tmpabcd1234/new", ".lock", ".flowray/a.claim"]
    names += [".flowray/a.scratch/new", "parts/part-0.parquet", "flows/1.parquet"]
    files = [write(f"out/{name}", "mine") for name in names]
    first_run()
    with pytest.raises(flowray.FlowrayError, match="holds results for"):
        run("b.graph", weights=[1])
    assert run("b.graph", fresh=fresh).height == (1 if fresh else 6)
    assert [file.read_text() for file in files] == ["mine"] * len(files)


@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo, lambda at: Path(at).symlink_to("../there")])
def test_a_lock_that_is_no_file_is_left_alone(make):
    Path("out").mkdir()
    make("out/.lock")
    before = os.lstat("out/.lock")
    assert first_run().height == 5
    assert os.lstat("out/.lock")[:2] == before[:2]
    assert not Path("there").exists()


@pytest.mark.parametrize("content", [b"[1]", b'{"pid": 1}', b"\xff"])
def test_a_foreign_lock_on_s3_is_left_alone(s3, content):
    s3.pipe("bucket/out/.lock", content)
    assert first_run(OUT).height == 5
    assert s3.cat("bucket/out/.lock") == content


@pytest.mark.parametrize("name", ["results.parquet", "run.json"])
def test_a_link_is_not_replaced(name):
    first_run()
    kept = Path("out", name).rename("kept").resolve()
    before = kept.read_bytes()
    Path("out", name).symlink_to(kept)
    with pytest.raises(flowray.FlowrayError, match=f"{name} is a link"):
        run("b.graph")
    assert Path("out", name).is_symlink()
    assert kept.read_bytes() == before


@pytest.mark.parametrize(
    "spoil", [lambda at: os.truncate(at, 500), pl.DataFrame({"mine": [1]}).write_parquet]
)
def test_results_that_cannot_restore_the_journal_are_not_overwritten(spoil):
    first_run()
    shutil.rmtree("out/parts")
    spoil("out/results.parquet")
    before = Path("out/results.parquet").read_bytes()
    with pytest.raises(flowray.FlowrayError, match="move it away"):
        run("b.graph")
    assert Path("out/results.parquet").rename("away").read_bytes() == before
    assert run("b.graph").height == 1


@pytest.mark.parametrize("request_", [r"GET .*results\.parquet", "PUT .*parts/000000002"])
def test_a_503_while_the_journal_is_restored_stops_the_run(s3, proxy, request_):
    before = first_run(OUT)
    s3.rm("bucket/out/parts", recursive=True)
    results = s3.cat("bucket/out/results.parquet")
    proxy.fail(request_)
    with pytest.raises(flowray.FlowrayError, match=r"\.parquet: cannot (read|write): .*resumes$"):
        run("b.graph", OUT)
    assert s3.cat("bucket/out/results.parquet") == results
    proxy.mend()
    assert run("b.graph", OUT).head(5).equals(before)


def test_passing_faults_of_every_request_are_retried(s3, proxy):
    before = first_run(OUT)
    made = [
        proxy.fail(f"{method} .*{name}", how, times=1)
        for name in ("claim", "run.json", "parts/", "results")
        for method, how in (("PUT", 503), ("PUT", "lost"), ("GET", 503), ("GET", "cut"))
    ]
    made += [proxy.fail(request, times=2) for request in ("DELETE", "list-type", "HEAD")]
    after = run("b.graph", OUT)
    assert (after.height, after.head(5).equals(before)) == (6, True)
    assert all(fault.hits for fault in made)
    assert not s3.exists("bucket/out/.flowray")


@pytest.mark.parametrize(
    "request_",
    ["GET .*parts/0", "list-type.*parts", "GET .*run.json", "PUT .*results", "DELETE"],
)
def test_a_lasting_503_costs_no_row(s3, proxy, request_):
    before = first_run(OUT)
    run(write("b.graph", block("earlier")), OUT)  # so that the next run has a part to delete
    write("b.graph", block("b"))
    proxy.fail(request_)
    with pytest.raises(flowray.FlowrayError, match=r"^s3://bucket/out/.*: cannot .*resumes$"):
        run("b.graph", OUT)
    proxy.mend()
    after = run("b.graph", OUT)
    assert (after.height, after.head(5).equals(before)) == (6, True)


def test_a_store_without_conditional_writes_works(s3, proxy):
    refusal = proxy.fail("PUT .*run.json", 501, times=1)
    assert first_run(OUT).height == 5
    assert refusal.hits == 1


@pytest.mark.parametrize("torn", [True, False])
def test_a_part_that_is_damaged_or_lost_during_a_run_costs_no_row(s3, proxy, torn):
    before = first_run(OUT)
    (part,) = s3.ls("bucket/out/parts")
    proxy.fail("PUT .*parts/", lambda: s3.pipe(part, b"torn") if torn else s3.rm(part), times=1)
    with pytest.raises(flowray.FlowrayError, match="is damaged"):
        run("b.graph", OUT)
    assert run("b.graph", OUT).head(5).equals(before)


def eio(_content):
    raise OSError(errno.EIO, os.strerror(errno.EIO))


@pytest.mark.parametrize("spoil", [eio, lambda content: content[:100]])
def test_one_bad_read_of_a_part_is_no_damage(monkeypatch, spoil):
    before = first_run()
    Path("out/results.parquet").unlink()
    read, spoilers = Path.read_bytes, [spoil]

    def bad_once(path):
        return spoilers.pop()(read(path)) if spoilers and "parts" in path.parts else read(path)

    monkeypatch.setattr(Path, "read_bytes", bad_once)
    assert run("b.graph").head(5).equals(before)
    assert not spoilers


@pytest.mark.parametrize(
    "url",
    ["s3://key:hunter2@bucket/out", f"{OUT}?X-Amz-Signature=hunter2", "http://me:hunter2@{}/out"],
)
def test_a_secret_in_the_folders_url_is_not_shown_or_stored(s3, proxy, url):
    url = url.format(proxy.url.removeprefix("http://"))
    for action in (first_run, flowray.load):
        with pytest.raises(flowray.FlowrayError, match="/out") as refusal:
            action(url)
        assert "hunter2" not in str(refusal.value)
    assert not s3.find("bucket")


def test_file_urls_name_the_same_folder():
    before, path = first_run("my out"), Path("my out").resolve()
    encoded = path.as_uri().removeprefix("file://")
    for url in (f"file://{path}", f"file://{encoded}/", f"file://localhost{encoded}"):
        assert run("b.graph", url).head(5).equals(before)
    assert {each.name for each in Path().iterdir()} == {"b.graph", "my out"}
