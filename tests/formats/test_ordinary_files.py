"""Tables and plain text as people have them. Each file of tests/faults stands for a kind."""

import io
import os
import random
import shutil
import warnings
import zipfile
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import polars as pl
import pytest
from commands import ROOT, cli, write
from oracle import seeds

import flowray
from flowray._batch.settings import Settings
from flowray._formats import reader
from flowray._formats.sources import sources_of

FAULTS = ROOT / "tests/faults"
CHAIN = [("s", "a", 5), ("a", "t", 5)]


def read(file, **settings):
    """The edges of each graph, and the notices as one text."""
    notices, (source,) = [], sources_of([str(file)])
    networks = [reader.parse(r) for r in source.records(Settings.of(settings), notices.append)]
    return [edges_of(network) for network in networks], "\n".join(notices)


def edges_of(network):
    flows = [None if at in network.uncounted else low for at, low in enumerate(network.low)]
    ends = zip(network.tails, network.heads, flows)
    return [(network.labels[tail], network.labels[head], flow) for tail, head, flow in ends]


def answers(file, out="out", **settings):
    """By name, each graph's weighted paths or else its message."""
    flowray.run(file, out, engine="inline", quiet=True, **settings)
    return {
        row["name"]: row["message"]
        if row["status"] != "optimal"
        else sorted(
            f"{weight:g} {' '.join(path)}"
            for weight, path in zip(row["weights"] or [1] * row["size"], row["paths"])
        )
        for row in flowray.load(out).iter_rows(named=True)
    }


TWO_GENES = {"g1": ["5 s a b c t"], "g2": ["2 s x t"]}


@pytest.mark.parametrize(
    ("file", "settings", "expected"),
    [
        ("no-header-numbered.tsv", {}, {"": ["5 Plant Depot 2", "5 Port Depot 3"]}),
        ("matrix3.csv", {"format": "matrix"}, {"": ["2 0 2", "5 0 1 2"]}),
        ("matrix-labelled.csv", {}, {"": ["2 s t", "5 s a t"]}),
        ("float-ids2.csv", {}, {"": ["5 1 2.0 3.0"]}),
        ("nodes-and-edges.ngraph", {}, {"graph number = 7": ["5 0 1 2"]}),
        ("savetxt-lanes.csv", {}, {"": ["5 1 2 3"]}),
        ("savetxt-lanes.csv", {"flow_column": "flow"}, {"": ["5 1 2 3"]}),
        ("source-column.csv", {}, {"": ["7 a b c"]}),
        ("edges.parquet", {}, TWO_GENES),
        ("hive", {}, TWO_GENES),
        ("hash-tail.edgelist", {}, {"": ["3 carol dave", "5 alice #python bob"]}),
        ("solver-noise.csv", {"unit": 1}, {"": ["3 s a t"]}),
        ("r-write-table.tsv", {}, {"": ["5 1 2 3 4"]}),
        ("networkx-default.edgelist", {}, {"": ["2 s a b t", "3 s a t"]}),
        ("title-line.csv", {}, {"": ["5 s a t"]}),
        ("cost-table.csv", {"flow_column": "capacity"}, {"": ["3 s a t"]}),
    ],
)
def test_fault_files_give_their_values(file, settings, expected):
    assert answers(FAULTS / file, **settings) == expected


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("cost-table.csv", "with 'capacity', this looks like a cost network"),
        ("node-table.tsv", "a table of nodes"),
        ("matrix3.csv", "--format edgelist or --format matrix"),
        ("solver-noise.csv", "line 4: edge s -> t has the negative flow -1e-13; if that is noise"),
        ("town_net.tntp", "_flow.tntp"),
        ("worst-node.csv", "node stock does not balance: 713.908812 flows in and 100 out"),
    ],
)
def test_fault_files_name_their_cause(file, cause):
    assert cause in answers(FAULTS / file)[""]


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("from,to,flow,Unit Cost,max\ns,a,5,1,9\na,t,5,1,9\n", "supply: 'Unit Cost', 'max'"),
        ("from,to,count,weight\ns,a,1,5\na,t,1,5\n", "the flow is 'weight', not 'count'"),
        ("source,target,from,to,flow\ns,a,x,y,5\na,t,x,y,5\n", "not 'from', 'to'"),
        ("target,u,v,flow\nx,s,a,5\nx,a,t,5\n", ""),
        ("# made today\n# u v lanes flow\ns,a,1,5\na,t,2,5\n", ""),
        ("#from\tto\tflow\tlanes\ns\ta\t5\t7\na\tt\t5\t8\n", ""),
        ("# from to flow\ns a 5\na t 5\n", ""),
        ('"from" "to" "weight"\n"1" "s" "a" 5\n"7" "a" "t" 5\n', "one cell more"),
        ("from to weight\n1 s a 5\n2 a t 5\n", "one cell more"),
        ("From A to B\n2024\nfrom to flow\ns a 5\na t 5\n", ""),
        ("Flow from depot to shops,,\n\nu,v,w\ns,a,5\na,t,5\n", ""),
        ("u,v,flow\ns,a,5\n# checked, twice\n# s,t,4\na,t,5\n", "line 4 is a comment"),
        ("s a {'weight': np.float64(5.0), 'x': [1]}\n# next\na t {'weight': 5}\n", ""),
        ('"s" "a" "t"\n"s" 0 5 0\n"a" 0 0 5\n"t" 0 0 0\n', "adjacency matrix"),
        (";a;t\ns;5;\na;;5\n", "adjacency matrix"),
        ("Trips in 2024\n\n,a,t,Total\ns,5,0,5\na,0,5,5\nTotal,5,5,10\n", "totals"),
        ("from\tto\tweight\t\n1\ts\ta\t5\t\n2\ta\tt\t5\t\n", "one cell more"),
        ("node\ts\ta\tt\ns\t0\t5\t0\na\t0\t0\t5\nt\t0\t0\t0\n", "adjacency matrix"),
    ],
)
def test_relatives_are_read_with_the_notice_they_need(content, notice):
    graphs, notices = read(write("input", content))
    assert graphs == [CHAIN]
    assert notice in notices
    assert notice or not notices


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("u,v,low,high,cost\ns,t,0,3,1\n", "looks like a cost network"),
        ("s t {'weight': 1, 'capacity': 4}\n", "looks like a cost network"),
        ("id,start,end,coverage\n0,100,200,9\n1,300,400,4\n", "a table of nodes"),
        ("0 1 0 0\n0 0 2 0\n0 0 0 3\n0 0 0 0\n", "--format matrix"),
        ("s a {'flow': nan}\n", "line 1: .* no dictionary of plain"),
        ("s a {'flow': 5}\na t {}\n", "line 2: the flow is missing"),
        ("# u v cost\ns t 4\n", "no flow among the columns"),
        ("# u,v,lanes,flow\n,2,1,5\n2,3,2,5\n", "line 2: the source is missing"),
        (",s,a,t\ns,0,5,x\na,0,0,5\n", "line 2: 'x' is not a number"),
        ("s\ta\t5\na\tDepot 2\t\n", "line 2: expected 'tail head flow'"),
        ("u,v\ns,t\n", "--nodes FILE .* or --problem cover"),
        ("s a\na t\n", "line 1: .* --problem cover"),
        ("u,v,flow\ns,t,NaN\n", "line 2: 'NaN' is not a finite number"),
        ("#NODES\na 1\nb -1\n#EDGES\na b\n", "line 3: node b has a negative count"),
        ("#NODES\na 1\nb\n#EDGES\na b\n", "line 3: expected 'node count'"),
        ("#NODES\na inf\n#EDGES\na b\n", "line 2: 'inf' is not a finite number"),
    ],
)
def test_doubts_are_named(content, cause):
    with pytest.raises(flowray.InputError, match=cause):
        read(write("input", content))


def test_edges_that_resemble_other_things_stay_edges():
    assert read(write("a", "0 1 5\n1 2 5\n2 3 5\n")) == (
        [[(f"{n}", f"{n + 1}", 5) for n in range(3)]],
        "",
    )
    assert read(write("a", "start,end,flow\n1,2,5\n2,3,5\n"))[0] == [[("1", "2", 5), ("2", "3", 5)]]
    assert read(write("a", "s\tDepot\xa02\t5\n"))[0] == [[("s", "Depot\xa02", 5)]]
    (network,) = flowray.read(write("a", "s\tt\t4 6\n"))
    assert (network.low, network.high) == ([4], [6])


def test_libraries_own_files_are_read():
    flows = np.triu(np.arange(25).reshape(5, 5), 1)
    np.savetxt("m.txt", flows)
    graph = nx.from_numpy_array(flows, create_using=nx.DiGraph)
    nx.write_edgelist(graph, "g.txt")
    expected = [[(str(t), str(h), f) for t, h, f in graph.edges(data="weight")]]
    assert read("m.txt")[0] == read("g.txt")[0] == expected


def test_a_comment_between_edges_is_named_and_can_be_passed_over():
    file = write("a.txt", "# roads\ns a 5\n# second half\na t 5\n")
    graphs, notice = read(file)
    assert len(graphs) == 2
    assert "line 3: the comment '# second half' starts a new graph" in notice
    assert read(file, format="edgelist") == ([CHAIN], "")
    assert read(write("b.txt", "# a\n2\ns t 1\n# b\n# c\n\n2\ns t 1\n# graph c\ns t 1\n"))[1] == ""
    assert "'#python bob 5' looks like an edge" in read(write("c", "#python bob 5\na b 1\n"))[1]


@pytest.mark.parametrize("header", ["", "u v flow\n"])
@pytest.mark.parametrize(
    ("one", "other", "size"),
    [("\xe9", "e\u0301", 1), ("7", "7.00", 1), ("007", "7", 2), ("Depot", "depot", 2)],
)
def test_labels_that_look_alike(header, one, other, size):
    file = write("a", f"{header}s {one} 5\n{other} t 5\n")
    assert len(answers(file)[""]) == size
    assert f"read as {'one node' if size == 1 else 'two nodes'}" in read(file)[1]


def test_noise_needs_a_unit_that_hides_it():
    assert read(write("a", "s a 5\na t -2e-9\n"), unit=1)[0] == [[("s", "a", 5), ("a", "t", 0)]]
    with pytest.raises(flowray.InputError, match="negative flow"):
        read(write("a", "s a 5\na t -0.7\n"), unit=1)


def test_parquet_with_short_floats_and_binary_labels():
    flows = pl.Series([0.1, 0.2, 0.3, 123456792.0], dtype=pl.Float32)
    ends = {"u": [b"s", b"s", b"a", b"x"], "v": [b"a", b"a", b"t", b"y"]}
    pl.DataFrame(ends | {"flow": flows}).write_parquet("a.parquet")
    (edges,), _ = read("a.parquet")
    assert edges[2:] == [("a", "t", Fraction(3, 10)), ("x", "y", 123456792)]


def test_parts_are_one_table_that_can_be_verified_and_extended():
    write("spark/part-00000-x.csv", "u,v,flow\ns,a,5\n")
    write("spark/part-00001-x.csv", "u,v,flow\na,t,5\n")
    assert answers("spark") == {"": ["5 s a t"]}
    cli("verify", "out")
    write("spark/part-00002-x.csv", "u,v,flow\nt,z,5\n")
    assert answers("spark") == {"": ["5 s a t z"]}
    table = pl.DataFrame({"day": [1, 1, 2], "u": ["s", "a", "s"], "v": ["a", "t", "t"], "w": 5})
    table.write_parquet("days", partition_by="day")
    assert answers("days", "out2") == {"1": ["5 s a t"], "2": ["5 s t"]}
    table.drop("day").write_parquet("tails", partition_by="u")
    assert sorted(read("tails")[0][0]) == [("a", "t", 5), ("s", "a", 5), ("s", "t", 5)]


def test_a_dimacs_capacity_of_minus_one_is_no_limit():
    arcs = "a 1 2 0 -1 3\n" * 30 + "a 1 2 -4 -1 3\n"
    (network,) = flowray.read(write("a.min", "p min 2 31\nn 1 5\nn 2 -5\n", arcs))
    assert network.high == [None] * 30 + [-1]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def test_workbooks():
    table = [["Counts"], [], [None, "From", "To", "Flow"], *([None, *edge] for edge in CHAIN)]
    graphs, notices = read(workbook(notes=[["made by hand"]], edges=table))
    assert graphs == [CHAIN]
    assert "the sheet 'notes' is skipped" in notices
    assert answers(workbook(one=table, two=table)) == {"one": ["5 s a t"], "two": ["5 s a t"]}
    assert read(workbook(m=[[None, "a", "t"], ["s", 5, 0], ["a", None, 5]]))[0] == [CHAIN]
    sums = [["u", "v", "w"], [1, 2.0, 0.1 + 0.2]]
    assert read(workbook(a=sums))[0] == [[("1", "2", Fraction(3, 10))]]
    with pytest.raises(flowray.InputError, match="line 4: the flow is missing"):
        read(workbook(a=[*table[:3], [None, "s", "t"]]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b" " * 10**7, "above the limit"), (b"<!DOCTYPE a [<!ENTITY b 'c'>]><a/>", "entities")],
    ids=["zip", "xml"],
)
def test_bombs_are_refused_before_they_are_parsed(content, cause):
    with zipfile.ZipFile(workbook(a=CHAIN), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/bomb.xml", content)
    with pytest.raises(flowray.InputError, match=cause):
        read("book.xlsx")


@pytest.mark.parametrize("edges", ["u,v\ns,a\na,t\ns,t\n", "s a\na t\ns t\n", "s,a\na,t\ns,t\n"])
def test_two_columns_with_counts_on_nodes_or_for_a_cover(edges):
    file = write("edges.csv", edges)
    assert answers(file, "cover", problem="cover") == {"": ["1 s a t", "1 s t"]}
    nodes = write("nodes.tsv", "id\tkind\tcoverage\ns\tx\t7\na\tx\t5\nt\tx\t?\n")
    assert answers(file, nodes=nodes.name) == {"": ["2 s t", "5 s a t"]}


def test_counts_above_pairs_get_a_notice():
    assert "could count nodes" in read(write("a", "3 2\n0 1\n1 2\n"), problem="cover")[1]
    assert not read(write("a", "3 0\n0 1\n1 2\n"), problem="cover")[1]


def test_the_table_of_nodes_is_part_of_each_graph():
    write("in/edges.csv", "gene,u,v\ng1,s,t\ng2,s,t\n")
    nodes = write("in/nodes.csv", "gene,node,reads\ng1,s,3\ng2,s,4\n")
    assert answers("in", nodes="in/nodes.csv") == {"g1": ["3 s t"], "g2": ["4 s t"]}
    before = flowray.load("out")
    nodes.write_text("gene,node,reads\ng1,s,3\ng2,s,9\n")
    assert answers("in", nodes="in/nodes.csv")["g2"] == ["9 s t"]
    assert flowray.load("out").row(0) == before.row(0)
    cli("verify", "../out", cwd="in")
    nodes.write_text("gene,node,reads\ng1,s,3\ng2,s,\n")
    assert "line 3 of the table of nodes" in answers("in", nodes="in/nodes.csv")["g2"]


@pytest.mark.parametrize("content", ["s a 5\na t ?\n", "u,v,flow\ns,a,5\na,t,?\n"])
def test_a_question_mark_is_no_count(content):
    assert read(file := write("a", content))[0] == [[("s", "a", 5), ("a", "t", None)]]
    assert answers(file) == {"": ["5 s a t"]}


def test_an_ngraph_file_holds_many_graphs():
    one = (FAULTS / "nodes-and-edges.ngraph").read_text()
    untitled = "#NODES\nx 2\n#EDGES\nx y\n"
    networks = list(flowray.read(write("a", one, one, untitled, untitled)))
    assert [len(network.node_counts) for network in networks] == [3, 3, 1, 1]
    assert networks[0].subpaths == [[0, 1, 2]]


@pytest.mark.skipif("FLOWRAY_DATA" not in os.environ, reason="needs outside data")
def test_a_real_ngraph():
    with pytest.warns(UserWarning, match="line 5: #S lines whose nodes no edges join") as told:
        (network,) = flowray.read(Path(os.environ["FLOWRAY_DATA"], "field/multitrans.82.ngraph"))
    left_out = int(str(told[0].message).split()[-1])
    assert (len(network.node_counts), len(network.subpaths) + left_out) == (73, 245)


@pytest.mark.parametrize(
    "file",
    [
        *("matrix3.csv", "matrix-labelled.csv", "nodes-and-edges.ngraph", "savetxt-lanes.csv"),
        *("hash-tail.edgelist", "networkx-default.edgelist", "r-write-table.tsv", "node-table.tsv"),
        *("solver-noise.csv", "title-line.csv", "no-header-numbered.tsv", "book.xlsx"),
    ],
)
def test_a_mangled_file_gives_graphs_or_a_clear_error(file):
    is_book = file == "book.xlsx"
    original = Path(
        workbook(a=[("u", "v", "w"), *CHAIN]) if is_book else FAULTS / file
    ).read_bytes()
    bits = [*(bytes([byte]) for byte in b"\xff\n\t ,;\"'#-.e09{}?"), b"#NODES\n", b"9" * 5000]
    formats = [None, None, None, "matrix", "edgelist", "ngraph"]
    shutil.copy(FAULTS / "node-table.tsv", "nodes")
    for seed in seeds(40 if is_book else 250):
        rng, content = random.Random(seed), bytearray(original)
        for _ in range(rng.randint(1, 5)):
            at = rng.randrange(len(content) + 1)
            content[at : at + rng.choice([0, 0, 1, 5])] = rng.choice([b"", *bits])
        asked = rng.choice([{}, {"unit": 1}, {"problem": "cover"}, {"nodes": "nodes"}])
        if rng.random() < 0.1:
            Path("nodes").write_bytes(content)
        settings = Settings.of(asked | {"format": rng.choice(formats)})
        with warnings.catch_warnings(action="error"):
            blocks = list(reader.blocks(lambda c=content: io.BytesIO(c), "f", settings, print))
        assert blocks
        for record in (record for block in blocks for record in block.records()):
            reader.title_of(record)
            try:
                assert reader.parse(record).labels
            except flowray.InputError as error:
                assert str(error)
