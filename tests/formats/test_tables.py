"""Edge tables that are read by column."""

import gzip
import io
import json
import random

import polars as pl
import pytest
from commands import DIAMOND, small_blocks, write
from oracle import random_dag, seeds

import flowray
from flowray._batch import answering
from flowray._formats import reader, table_graphs, table_rows, table_text, text
from flowray._formats.record import ReadOptions

HEADER = "graph,source,target,flow\n"


def read(content):
    """The records, and the notices."""
    notices = []
    blocks = reader.blocks(lambda: io.BytesIO(content), "t.csv", ReadOptions(), notices.append)
    return [record for block in blocks for record in block.records()], set(notices)


@pytest.fixture
def small_batches(monkeypatch):
    small_blocks(monkeypatch)
    monkeypatch.setattr(text, "_CHUNK", 40)
    monkeypatch.setattr(table_text, "BATCH_CHARACTERS", 60)
    monkeypatch.setattr(table_rows, "BATCH_ROWS", 3)
    monkeypatch.setattr(table_text, "POLARS_FROM", 0)


def test_records_keep_the_text_that_stored_digests_were_made_of():
    rows = 'é,s,"a""\\",1.5\nb,s,t,2\n\né,"x\ny", t ,3\nb,s,t,1,2\nb,s\n'
    assert [(record.text, record.line) for record in read((HEADER + rows).encode())[0]] == [
        (json.dumps(["é", [[0, "s", 'a"\\', "1.5"], [4, "x\ny", "t", "3"]]]), 2),
        (json.dumps(["b", [[0, "s", "t", "2"], [4], [5, "s", "", ""]]]), 3),
    ]


@pytest.mark.parametrize("flows", [[1, 2**60, None], [1.0, 20.0, None], [-0.0, 0.1, 1e22]])
def test_parquet_cells_are_spelled_as_python_does(flows):
    pl.DataFrame({"u": [1, 2, 3], "v": [True] * 3, "flow": flows}).write_parquet(
        out := io.BytesIO()
    )
    edges = [[at, str(at + 1), "True", "" if f is None else str(f)] for at, f in enumerate(flows)]
    assert [record.text for record in read(out.getvalue())[0]] == [json.dumps(["", edges])]


def test_polars_reads_what_the_csv_module_reads(monkeypatch, small_batches):
    bits = ["", *'",; \t\n\x1c\xa0é#\\', '""', '"a\nb"', "\n\n", "\nTotal,,,\n", "\n" + HEADER]
    for seed in seeds(300):
        rng = random.Random(seed)
        cell = rng.choice(["{}", '"{}"']).format
        body = "".join(",".join(map(cell, (rng.choice("ab"), *edge))) + "\n" for edge in DIAMOND)
        for _ in range(rng.randint(0, 3)):
            at = rng.randrange(len(body) + 1)
            body = body[:at] + rng.choice(bits) + body[at + rng.choice([0, 0, 1]) :]
        by_column = read(content := (HEADER + body).encode())
        with monkeypatch.context() as patch:
            patch.setattr(table_text, "POLARS_FROM", 1000)
            patch.setattr(table_text, "BATCH_CHARACTERS", 1000)
            assert by_column == read(content), body


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_only_odd_graphs_take_the_longer_way_to_the_same_rows(kind, monkeypatch):
    small_blocks(monkeypatch)
    rows = [(f"g{n}", str(t), str(h), float(f)) for n in range(60) for t, h, f, _ in dag(n)]
    rows += [("half", "s", "t", 0.5), ("minus", "s", "t", -1.0), ("gap", "s", None, 1.0)]
    rows += [("huge", "s", "t", 2.0**54), ("none", "s", "t", None)]
    random.Random(0).shuffle(rows)
    table = pl.DataFrame(rows, HEADER.strip().split(","), orient="row")
    getattr(table, f"write_{kind}")(file := f"t.{kind}")
    parsed = []
    monkeypatch.setattr(answering, "parse", lambda r: parsed.append(r) or reader.parse(r))
    flowray.run(file, "quick", engine="inline")
    assert 5 <= len(set(parsed)) < 20
    monkeypatch.setattr("flowray._batch.shards.suits", lambda _: False)
    flowray.run(file, "long", engine="inline")
    assert len(set(parsed)) == 65
    same = ["name", "digest", "status", "size", "message", "node_count", "edge_count", "unit"]
    assert flowray.load("quick")[same].equals(flowray.load("long")[same])
    for row in flowray.load("quick").filter(status="optimal").iter_rows(named=True):
        edges = [edge[1:] for edge in rows if edge[0] == row["name"]]
        flow = [0] * len(edges)
        for weight, nodes, route in zip(row["weights"], row["paths"], row["edges"]):
            assert nodes == [edges[route[0]][0], *(edges[at][1] for at in route)]
            flow = [value + weight * (at in route) for at, value in enumerate(flow)]
        assert flow == [edge[2] for edge in edges]


def dag(seed):
    return random_dag(random.Random(seed))


def test_whole_graphs_come_before_a_limit_or_damage(monkeypatch, small_batches):
    content = (HEADER + "a,s,t,1\n" * 2 + "b,s,t,1\n" * 30 + "c,s,t,1\n").encode()
    (first, fault), _ = read(gzip.compress(content, 0)[:-30])
    assert (reader.title_of(first)[0], fault.text) == ("a", "the compressed file is cut short")
    monkeypatch.setattr(table_graphs, "MOST_EDGES", 20)
    graphs = flowray.read(write("t.csv", content.decode()))
    assert next(graphs).name == "a"
    with pytest.raises(flowray.InputError, match="line 24: the graph has more than the limit"):
        next(graphs)
