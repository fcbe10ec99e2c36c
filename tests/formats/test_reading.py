import bz2
import gzip
import io
import lzma
import random
from pathlib import Path

import networkx as nx
import polars as pl
import pytest
from commands import block, easy_blocks, small_blocks, write
from oracle import seeds

import flowray
from flowray._formats import graph_parser, reader, text
from flowray._formats.record import ReadOptions
from flowray._formats.text import zstd

EDGES = [("1", "é", 2.5), ("é", "3", 1.5), ("é", "3", 1)]


def rows(separator, decimal=".", end=""):
    return "".join(
        f"{t}{separator}{h}{separator}{str(f).replace('.', decimal)}{end}\n" for t, h, f in EDGES
    )


def markup(generate):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(t, h, float(f)) for t, h, f in EDGES], "flow")
    return "\n".join(generate(graph)) + "\n"


TEXTS = {
    "graph": "# one\n3\n" + rows(" "),
    "graph with comments": "# one\n#T 1 a b\n# more\n\n3\n" + rows("\t"),
    "graph without count": "# one\n" + rows(" "),
    "graph from a spreadsheet": "# one;;\n3;;\n" + rows(";", ","),
    "ve": "3 3\n" + rows(" "),
    "bare csv": rows(","),
    "csv": "source,target,flow\n" + rows(","),
    "csv with title": "Counts, 2024\n,,\nFrom Node,To Node,Volume (veh/h)\n,,\n" + rows(","),
    "csv with units and total": "from,to,flow\n,,t/h\n" + rows(",") + "Total,,5\n",
    "semicolons": "sep=;\nU;V;WEIGHT\n" + rows(";", ","),
    "tsv": "tail\thead\tflow\n" + rows("\t"),
    "tntp": "<END OF METADATA>\n\n~ Tail \tHead \tVolume \tCost \t;\n"
    + rows(" \t", end=" \t0.1 \t;"),
    "graphml": markup(nx.generate_graphml),
    "gml": markup(nx.generate_gml),
}
SAVED_AS = {
    "utf-8": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
    "zstd": lambda text: zstd.compress(text.encode()),
}


def edges_in(file, **settings):
    return [
        [(n.labels[t], n.labels[h], f) for t, h, f in zip(n.tails, n.heads, n.low)]
        for n in flowray.read(file, **settings)
    ]


def saved(content, name="my [data] (1)"):
    Path(name).write_bytes(content)
    return name


@pytest.mark.filterwarnings("ignore:.*(read as Windows-1252|names no edge|not used)")
@pytest.mark.parametrize("kind", TEXTS)
def test_every_format_reads_alike_however_it_was_saved(kind):
    for encode in SAVED_AS.values():
        assert edges_in(saved(encode(TEXTS[kind]))) == [EDGES]


def test_a_code_page_is_announced_and_can_be_named():
    file = saved("ж b 1\n".encode("cp1251"))
    with pytest.warns(UserWarning, match="Windows-1252; --encoding"):
        edges_in(file)
    assert edges_in(file, encoding="cp1251") == [[("ж", "b", 1)]]


def test_tables_hold_many_graphs_in_any_order_under_any_names():
    table = pl.DataFrame({"g": ["x", "y", "x"], "p": [1, 1, 2], "q": [2, 2, 3], "n": [4, 5, 4]})
    table.write_parquet("table.parquet")
    table.write_csv("table.csv")
    names = {"source_column": "p", "target_column": "q", "flow_column": "n", "graph_column": "g"}
    for file in ("table.parquet", "table.csv"):
        assert edges_in(file, **names) == [[("1", "2", 4), ("2", "3", 4)], [("1", "2", 5)]]
        with pytest.raises(flowray.InputError, match="--source-column"):
            edges_in(file)


def test_subpaths_and_intervals():
    (network,) = flowray.read(
        write("a", "# g\n#S a b\n#S\n3\na b 1 2\nb c 1 3\nsubpaths\na b c 1.0\n")
    )
    assert (network.low, network.high, network.subpaths) == ([1, 1], [2, 3], [[0, 1], [0, 1, 2]])


def test_thousands_are_told_from_decimals_or_asked_about():
    assert edges_in(write("a", "u;v;flow\na;b;1.234\nb;c;2,5\n"))[0][0][2] == 1234
    assert edges_in(write("a", 'u,v,flow\na,b,"1,234"\nb,c,2.5\n'))[0][0][2] == 1234
    unsure = write("a", "u;v;flow\na;b;1,250\n")
    with pytest.raises(flowray.InputError, match=r"line 2: '1,250' could be .* --decimal"):
        edges_in(unsure)
    assert edges_in(unsure, decimal=",")[0][0][2] == 1.25


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("# a\n2\n0 1 x\n", "line 3: 'x' is not a number"),
        ("# a\n2\n0 1 -4\n", "line 3: edge 0 -> 1 has the negative flow -4"),
        ("# a\n3\n0 1 4\n1 2\n", "line 4: expected 'tail head flow'"),
        ("# a\n0\n", "line 2: the graph has no edges"),
        ("# graph 1\n# graph 2\n0 1 1\n", "line 1: the graph has no edges"),
        ("# a\n2\n0 1 5 4\n", "line 3: edge 0 -> 1 has low 5 above high 4"),
        ("# a\n#S 1 0\n2\n0 1 5\n", "line 2: a subpath uses the edge 1 -> 0"),
        ("# a\n2\n0 1 1e999999999\n", "out of range"),
        ("3 3\n1 2 5\n", "announces 3 edges, but 1 follow"),
        ("# a\n9\n0 1 5\n1 2 5", "seems cut short"),
        ("from,to,flow\na,b,1,5\n", "line 2: more cells than the header"),
        ("from,to,flow\na,b,\n", "line 2: the flow is missing"),
        ("from,to,cost\na,b,1\n", "--flow-column"),
        ("<?xml version='1.0'?><graphml><graph", "not valid GRAPHML"),
        ("\0\1\2\3\xff" * 9, "binary data"),
    ],
)
def test_faults_name_their_line_and_cause(content, cause):
    with pytest.raises(flowray.InputError, match=cause):
        edges_in(write("bad", content))


def test_graphs_are_cut_alike_at_any_chunk_size(monkeypatch):
    file = write(
        "many", "\n", *(f"# note\n\n{each}#S 0\n" for each in easy_blocks(20)), block("x", [(1,)])
    )
    faults = []
    whole = list(flowray.read(file, on_error=faults.append))
    monkeypatch.setattr(text, "_CHUNK", 7)
    small_blocks(monkeypatch)
    assert list(flowray.read(file, on_error=faults.append)) == whole
    assert len(whole) == 20
    assert str(faults[0]) == str(faults[1])
    assert f"line {len(file.read_text().splitlines())}:" in str(faults[0])


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
def test_a_truncated_file_keeps_its_whole_graphs(pack):
    content = "".join(easy_blocks(300))
    packed, faults = pack(content.encode()), []
    kept = edges_in(saved(packed[: len(packed) // 2]), on_error=faults.append)
    assert 100 < len(kept) < 200
    assert kept == edges_in(write("whole", content))[: len(kept)]
    assert len(faults) == 1
    assert "cut short; nothing from line" in str(faults[0])


def test_limits_are_enforced(monkeypatch):
    with pytest.raises(flowray.InputError, match="longer than the limit"):
        edges_in(saved(gzip.compress(b"a" * (2**24 + 2**20), 1)))
    monkeypatch.setattr(graph_parser, "MOST_EDGES", 2)
    with pytest.raises(flowray.InputError, match="more than the limit"):
        edges_in(write("a", block("a")))
    monkeypatch.setattr(text, "LARGEST_FILE", 10)
    with pytest.raises(flowray.InputError, match="unpacks to more than"):
        edges_in("a")


def test_a_folder_skips_what_is_no_graph_and_says_so():
    write("in/a.txt", block("a"))
    write("in/a.truth", "# a\n5 0 1\n")
    write("in/README", "Some graphs.\n")
    write("in/scores.tsv", "index\tlower\tupper\n0\t1\t1\n")
    with pytest.warns(UserWarning, match="not a graph: README, a.truth, scores.tsv"):
        assert [network.name for network in flowray.read("in")] == ["a"]


@pytest.mark.parametrize("kind", [*TEXTS, "dimacs"])
def test_a_mangled_file_gives_graphs_or_a_clear_error(kind):
    original = TEXTS.get(kind, "c x\np min 2 1\nn 1 1\nn 2 -1\na 1 2 0 5 1.5\n").encode()
    bits = [
        *(bytes([byte]) for byte in b'\0\xff\n\r\t ,;"#-.e9<['),
        b"#S ",
        b"subpaths\n",
        "²".encode(),
        b"9" * 5000,
    ]
    outcomes = set()
    for seed in seeds(400):
        rng, content = random.Random(seed), bytearray(original)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(content) + 1)
            content[at : at + rng.choice([0, 0, 1, 5])] = rng.choice([b"", *bits])
        blocks = reader.blocks(lambda c=content: io.BytesIO(c), "f", ReadOptions(), print)
        for record in (record for each in blocks for record in each.records()):
            reader.title_of(record)
            try:
                outcomes.add(bool(reader.parse(record)))
            except flowray.InputError as error:
                outcomes.add(False)
                assert str(error)
    assert outcomes == {True, False}
