import re
from itertools import pairwise
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from commands import DIAMOND, block, cli, hard_edges, write
from oracle import random_case, seeds

import flowray
from flowray._report.layout import Spot, arrange, link, node_layers

HOSTILE = '<script>alert("$x^$&")</script>'
SVG = "{http://www.w3.org/2000/svg}"


def figures(page):
    return dict(re.findall(r'<tr><td>([^<]*)</td><td class="number">([^<]*)</td></tr>', page))


def test_a_report_shows_a_run_and_runs_no_label():
    write("a.graph", block("easy"), block(HOSTILE, hard_edges()), block("bad", [(0, 1, "<b>")]))
    write("a.truth", "# easy\n4 s a t\n9 s b t\n")
    flowray.run("a.graph", "$one$ <i>", time_limit=0.2)
    flowray.run("a.graph", "two", method="bfs")
    cli("report", "$one$ <i>", "two", "--truth", "a.truth", "-o", "page.html")
    page = Path("page.html").read_text()
    assert not re.search(r"<script|<b>|<i>|(src|href)=\"http", page)
    assert "&lt;script&gt;" in page
    assert "is not a number" in page
    assert "Instances that differ</h3>\n<div>" in page
    assert figures(page)["recall"] == "1.000"
    assert figures(page)["with their exact weight"] == "1"


def test_a_report_does_not_grow_with_the_rows():
    write("a.graph", *(block(f"bad {at}", [(0, 1, "x")]) + block(at) for at in range(5000)))
    flowray.run("a.graph", "out")
    cli("report", "out")
    assert Path("out/report.html").stat().st_size < 100_000


def test_a_drawing_from_a_file_equals_one_from_a_run():
    write("a.graph", block("first"), block("second", [(HOSTILE.replace(" ", ""), "é\x01", 3)]))
    flowray.run("a.graph", "out")
    picture = cli("draw", "a.graph", "--index", 1).stdout
    assert picture == cli("draw", "out", "--name", "second").stdout
    assert HOSTILE in [title.text for title in ElementTree.fromstring(picture).iter(f"{SVG}title")]
    assert "no such graph" in cli("draw", "out", "--index", 2, status=1).stderr


@pytest.mark.parametrize("kind", ["dag", "paths", "walks"])
def test_every_element_has_a_strand_on_each_of_its_edges(kind):
    for seed in seeds(30):
        case = random_case(seed, kind)
        result = flowray.decompose(case.edges, problem=case.problem)
        paths = ElementTree.fromstring(result.to_svg()).iter(f"{SVG}path")
        colours = [path.get("stroke") for path in paths if not path.get("stroke-dasharray")]
        assert sorted(map(colours.count, set(colours))) == sorted(len(set(e)) for e in result.edges)


def test_a_notebook_gets_a_picture():
    assert "<svg" in flowray.decompose(DIAMOND)._repr_html_()
    assert "<script" not in flowray.decompose([(HOSTILE, n, 1) for n in range(400)])._repr_html_()


def test_counts_on_nodes_and_lone_nodes_are_drawn():
    counts = {"a": 50, "b": 50, "alone": 7}
    result = flowray.decompose([("a", "b")], node_counts=counts, fit="poisson")
    texts = [text.text for text in ElementTree.fromstring(result.to_svg()).iter(f"{SVG}text")]
    assert {"a: 50", "alone: 7", "7:  alone"} <= set(texts)


def test_a_layout_untangles_a_tree():
    for seed in seeds(20):
        random, layers = Random(seed), [[Spot(0, 10)]]
        for depth in range(1, 5):
            layers.append([Spot(depth, 10) for _ in range(3 * depth)])
            for spot in layers[-1]:
                link([random.choice(layers[-2]), spot])
        arrange([spot for layer in layers for spot in layer], 5)
        for layer in layers[1:]:
            ends = sorted((spot.across, spot.before[0].across) for spot in layer)
            assert all(b[0] - a[0] > 14.9 and a[1] <= b[1] for a, b in pairwise(ends))


def test_a_short_branch_stays_beside_its_neighbour():
    layers = node_layers([(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (6, 4)])
    assert (layers[5], layers[6]) == (layers[1], layers[3])
