import random
import re
import shutil
import subprocess

import networkx as nx
import pytest
from commands import ROOT, cli

import flowray
from flowray._formats import isoquant
from flowray._formats.gtf import gtf
from flowray._formats.record import Record

GENE = ROOT / "datasets" / "gene"
EXONS = [
    [(1001, 1200), (2000, 2100), (3000, 3150), (4000, 4400)],
    [(1001, 1200), (3000, 3150), (4000, 4400)],
]


def exons_in(text):
    found = {}
    for line in text.splitlines():
        _, _, kind, start, end, _, strand, _, rest = line.split("\t")
        assert re.fullmatch(r'(\w+ "[^"; ]*"; ?)+', rest) and strand in ("+", "-", ".")
        if kind == "exon":
            name = re.search(r'transcript_id "(.*?)"', rest)[1]
            found.setdefault(name, []).append((int(start), int(end)))
    return list(found.values())


def written(network, **settings):
    answer = flowray.decompose(network, **settings)
    weights = list(map(float, answer.weights))
    return gtf(
        {"name": network.name, "file": "f", "weights": weights, "paths": answer.paths}, network
    )


def splice_graph(folder, places):
    graph = nx.DiGraph(name='g"; x\t1\n')
    nx.add_path(graph, ["s", *(f'e"{at};\n' for at in range(len(places))), "t"], flow=4)
    for at, (start, end) in enumerate(places):
        graph.nodes[f'e"{at};\n'].update(chrom="#chr 2", start=start, end=end, strand="-")
    nx.write_graphml(graph, folder / "g.graphml")
    return next(flowray.read(folder / "g.graphml"))


def test_a_folder_is_one_graph_whose_truth_is_not_read(tmp_path):
    for name in ("a", "b"):
        shutil.copytree(GENE, tmp_path / "in" / name)
        (tmp_path / "in" / name / "paths.tsv").write_bytes(b"\0 no reader could take this")
    out = tmp_path / "out"
    assert "2 graphs" in cli("run", tmp_path / "in", "-o", out, "--fit", "poisson").stdout
    cli("verify", out)
    assert exons_in(cli("export", out, "--format", "gtf").stdout) == EXONS * 2
    with (tmp_path / "in" / "b" / "edges.tsv").open("a") as edges:
        edges.write("1\t4\n")
    assert "has changed" in cli("export", out, "--format", "gtf", status=1).stderr


def test_a_graph_without_coordinates_is_refused():
    done = cli("solve", ROOT / "datasets" / "example.graph", "--to", "gtf", status=3)
    assert "GTF needs coordinates" in done.stderr and not done.stdout


def test_exons_from_node_attributes_are_joined_and_labels_stay_text(tmp_path):
    text = written(splice_graph(tmp_path, [(500, 600), (201, 300), (101, 200)]))
    assert exons_in(text) == [[(101, 300), (500, 600)]]
    assert text.startswith("%23chr%202\tflowray\ttranscript\t101\t600\t.\t-\t")
    with pytest.raises(flowray.InputError, match="do not follow each other"):
        written(splice_graph(tmp_path, [(1, 5), (40, 50), (10, 20)]))


@pytest.mark.skipif(not shutil.which("gffread"), reason="needs gffread")
def test_gffread_finds_the_same_exons(tmp_path):
    text = written(next(flowray.read(GENE)), fit="poisson")
    text += written(splice_graph(tmp_path, [(500, 600), (101, 200)]))
    (tmp_path / "t.gtf").write_text(text)
    command = ["gffread", "-E", "--table", "@strand,@exons", tmp_path / "t.gtf"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    expected = ["+\t" + ",".join(f"{a}-{b}" for a, b in exons) for exons in EXONS]
    assert sorted(done.stdout.splitlines()) == sorted([*expected, "-\t101-200,500-600"])
    assert "warning" not in done.stderr.lower()


def test_only_the_longest_paths_of_several_reads_are_subpaths():
    reads = {tuple("abcd"): 1, tuple("abc"): 1, tuple("ab"): 9, tuple("axd"): 1, tuple("ayd"): 2}
    assert isoquant.well_supported(reads) == [tuple("abc"), tuple("ayd")]


def test_tables_as_windows_saves_them(tmp_path):
    (tmp_path / "gene").mkdir()
    for file in GENE.iterdir():
        text = ("A title\n\n" + file.read_text()).replace("\t", ";").replace("\n", "\r\n")
        (tmp_path / "gene" / file.name).write_bytes(text.encode("utf-16"))
    assert list(flowray.read(tmp_path)) == list(flowray.read(GENE))
    (tmp_path / "gene" / "edges.tsv").write_text("u\tv\n0\t1\n1\t9\n")
    with pytest.raises(flowray.InputError, match=r"edges.tsv, line 3: '9' is not in vertices"):
        list(flowray.read(tmp_path))


def test_damaged_tables_give_nothing_but_input_errors():
    whole = isoquant.joined("g", {file: (GENE / file).read_text() for file in isoquant.TABLES})
    draw, outcomes = random.Random(0), set()
    for _ in range(1000):
        at, piece = draw.randrange(len(whole)), draw.choice([*'\t\n"-*|x0', "", "1e999"])
        try:
            network = isoquant.parse(Record("isoquant", whole[:at] + piece + whole[at + 1 :]))
            paths = [[network.labels[node] for node in nodes] for nodes in network.subpaths]
            outcomes.add(bool(gtf({"name": "g", "paths": paths}, network)))
        except flowray.InputError:
            outcomes.add("refused")
    assert {True, "refused"} <= outcomes
