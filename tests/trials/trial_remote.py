"""A cluster laid out as in jobs/kuberay.yaml, used from a machine that is no node of it."""

import secrets
import time
from pathlib import Path

import fsspec
import polars as pl
import pytest
import yaml
from commands import ROOT, block, easy_blocks, hard_edges, wait_for, write

import flowray
from flowray._batch.store.holder import Holder

JOB = yaml.safe_load((ROOT / "jobs/kuberay.yaml").read_text())["spec"]
TOKEN = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}  # as from authOptions
SECRET = {
    "AWS_ENDPOINT_URL": "http://10.77.0.1:9000",
    "AWS_ACCESS_KEY_ID": "trial",
    "AWS_SECRET_ACCESS_KEY": "trial",
    "AWS_EC2_METADATA_DISABLED": "true",
}


@pytest.fixture(scope="module")
def laptop(hosts):
    head, worker, laptop = hosts
    start = ["ray", "start", "--block", f"--object-store-memory={2**28}"]
    settings = JOB["rayClusterSpec"]["headGroupSpec"]["rayStartParams"]
    flags = [f"--{name}={value}" for name, value in settings.items()]
    head.start(*start, "--head", *flags, env=SECRET | TOKEN)
    head.wait_for_port(8265)
    worker.start(*start, "--address=node1:6379", "--num-cpus=1", env=TOKEN)
    for port in (10001, 52365):  # for ray://, and for jobs
        head.wait_for_port(port)
    return laptop


@pytest.fixture
def s3(site, monkeypatch):
    from moto.server import ThreadedMotoServer

    for name, value in (SECRET | {"no_proxy": "*"}).items():
        monkeypatch.setenv(name, value)
    server = ThreadedMotoServer("10.77.0.1", 9000, verbose=False)
    server.start()
    yield fsspec.filesystem("s3", use_listings_cache=False)
    server.stop()


def test_the_entry_point_outwaits_a_dead_try_and_succeeds_despite_a_bad_row(laptop, s3):
    s3.mkdir("bucket")
    graphs = [*easy_blocks(50), block("bad", [("s", "a", 2), ("a", "t", 1)])]
    s3.pipe("bucket/graphs/a.graph", "".join(graphs).encode())
    s3.pipe("bucket/out/.lock", Holder("old-head", 1, time.time() + 25).encoded())
    submit = ["ray", "job", "submit", "--address", "http://node1:8265", "--"]
    printed = laptop.run(*submit, *JOB["entrypoint"].split(), env=TOKEN)
    for news in ("waiting up to", "joining Ray", "50 optimal, 1 invalid"):
        assert news in printed
    assert len(pl.read_parquet(s3.cat("bucket/out/results.parquet"))) == 51


def test_the_heads_address_gets_a_line_whose_advice_works(laptop):
    write("hard.graph", block("hard", hard_edges()))
    run = [
        "flowray",
        "run",
        "datasets/splice.graph",
        "hard.graph",
        "-o",
        "out",
        "-q",
        "--time-limit=1",
    ]
    (line,) = laptop.run(*run, "--address", "node1:6379", status=1).splitlines()
    assert "use --address ray://node1:10001," in line
    (line,) = laptop.run(*run, "--address", "ray://node1:10001", status=1).splitlines()
    assert "ray get-auth-token" in line
    assert not laptop.run(*run, "--address", "ray://node1:10001", env=TOKEN)
    assert flowray.load("out")["status"].to_list().count("optimal") == 100
    assert "101 rows checked, 0 wrong" in laptop.run("flowray", "verify", "out")


def test_a_laptop_that_loses_the_head_saves_and_says_so(laptop, hosts):
    """The last trial here, since it ends the cluster."""
    write("a.graph", *easy_blocks(5), block("hard", hard_edges()))
    words = ["flowray", "run", "a.graph", "-o", "out", "-q", "--address", "ray://node1:10001"]
    with Path("errors").open("w") as errors:
        process = laptop.start(*words, stderr=errors, env=TOKEN)
    wait_for(lambda: list(Path("out/parts").glob("*.parquet")) or process.poll() is not None)
    assert process.poll() is None, Path("errors").read_text()
    hosts[0].processes("gcs_server")[0].kill()
    assert process.wait(240) == 1
    (line,) = Path("errors").read_text().splitlines()
    assert line.startswith("error: lost the Ray cluster")
    assert len(flowray.load("out").filter(status="optimal")) == 5
