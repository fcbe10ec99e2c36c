import csv
import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import networkx as nx
import pytest
from commands import block, cli, write
from web import serving

import flowray
from flowray._cli.fetching import fetch
from flowray._datasets.catalogue import catalogue


@pytest.mark.parametrize(
    ("kind", "problem", "cyclic"),
    [
        ("splice", "paths", False),
        ("cyclic", "trails", True),
        ("debruijn", "walks", True),
        ("transport", "paths", True),
    ],
)
def test_generated_graphs_are_seeded_and_have_their_planted_answers(kind, problem, cyclic):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        cli(
            "datasets",
            "generate",
            kind,
            "-o",
            f"{name}.graph",
            "--count",
            10,
            "--paths",
            5,
            "--seed",
            seed,
        )
    assert Path("a.graph").read_text() == Path("b.graph").read_text() != Path("c.graph").read_text()
    planted = [answer.count("\n") - 1 for answer in Path("a.truth").read_text().split("#")[1:]]
    networks = list(flowray.read("a.graph"))
    for network, size in zip(networks, planted, strict=True):
        assert flowray.decompose(network, problem=problem, time_limit=2).lower_bound <= size
    graphs = (nx.DiGraph(zip(network.tails, network.heads)) for network in networks)
    assert all(map(nx.is_directed_acyclic_graph, graphs)) != cyclic


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def test_fetch_checks_and_caches(server):
    served = write("served/a.graph", block("a"))
    checksum = hashlib.sha256(served.read_bytes()).hexdigest()
    dataset = replace(catalogue()["salmon"], path="a.graph", sha256=checksum)
    copy = fetch(dataset, Path("cache"), server)
    served.unlink()
    assert fetch(dataset, Path("cache"), server).read_text() == block("a")
    copy.write_text("damaged")
    with pytest.raises(flowray.FlowrayError, match="404"):
        fetch(dataset, Path("cache"), server)


def test_fetch_retries_with_a_mirrors_password_and_signature(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    content = block("a").encode()
    checksum = hashlib.sha256(content).hexdigest()
    dataset = replace(catalogue()["salmon"], path="a.graph", sha256=checksum)
    with serving() as web:
        web.files["/a.graph?sig=1"], web.faults, web.is_private = content, [503, "cut"], True
        copy = fetch(dataset, Path("cache"), f"http://me:hunter2@{web.host}/?sig=1")
    assert copy.read_bytes() == content


def test_a_wrong_download_is_not_kept(server):
    write(f"served/{catalogue()['mouse'].path}", "something else")
    done = cli("datasets", "fetch", "mouse", "--mirror", server, "--cache", "cache", status=1)
    assert "checksum" in done.stderr
    assert not list(Path("cache").iterdir())
    assert "Prjibelski" in cli("datasets", "list", "--cache", "cache").stdout


def test_an_input_can_be_a_web_address(server):
    write("served/a.graph", block("a"))
    assert "optimal, size 3" in cli("solve", f"{server}/a.graph").stdout


@pytest.mark.parametrize(
    ("name", "settings", "proved"),
    [
        ("salmon", {}, 40_870),
        ("subpaths", {}, 1_999),
        ("mouse", {"time_limit": 0.1}, 15_800),
        ("genomes", {"time_limit": 0.1, "problem": "walks"}, 2_000),
    ],
)
def test_the_public_datasets_agree_with_their_references(data, name, settings, proved):
    flowray.run(data / f"{name}.graph.gz", "out", engine="inline", **settings)
    results = flowray.load("out")
    assert (results["status"] == "optimal").sum() >= proved
    with (data / f"{name}.reference.tsv").open() as table:
        known = list(csv.DictReader(table, delimiter="\t"))
    for (size, bound), row in zip(results.select("size", "lower_bound").rows(), known, strict=True):
        assert size >= int(row["lower"])
        assert bound <= int(row["upper"])


def test_the_genome_samples_solve_as_walks_with_their_subpaths(data):
    networks = list(flowray.read(data / "samples/gt5*"))
    assert all(network.subpaths for network in networks)
    assert [flowray.decompose(n, problem="walks").status for n in networks] == ["optimal"] * 4
