import json
import random
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from commands import DIAMOND, cli

import flowray
from flowray._batch.settings import Settings
from flowray._formats import markup
from flowray._formats.record import Fact, Record
from flowray._formats.released_markup import was_misread
from flowray._network.conversion import edges_in

FAULTS = Path(__file__).parents[1] / "faults"
KINDS = {".graphml": "graphml", ".gml": "gml", ".dot": "dot", ".json": "json"}
FILES = sorted(path for path in FAULTS.iterdir() if path.suffix in KINDS)
WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "dot": lambda graph: nx.nx_pydot.to_pydot(graph).to_string(),
    "json": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
}
COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"


def read(kind, text, **settings):
    notices = []
    record = markup.record_of(kind, text, Settings.of(settings), notices.append)
    return markup.parse(record), " ".join(n for n in notices if not isinstance(n, Fact))


def fault(name, **settings):
    return read(KINDS[Path(name).suffix], (FAULTS / name).read_text(), **settings)


def flows(network):
    return [edge[:3] for edge in edges_in(network)]


def least_cost(network):
    return next(flowray.optimal_flows(network)).cost


def depot(supply="demand", cost="weight", high="capacity", sign=-1):
    graph = nx.DiGraph()
    graph.add_nodes_from([("s", {supply: 3 * sign}), ("t", {supply: -3 * sign})])
    for tail, head, price, most in [("s", "t", 1, 2), ("s", "a", 5, 3), ("a", "t", 5, 3)]:
        graph.add_edge(tail, head, **{cost: price, high: most})
    return graph


def graphml(keys, body):
    return f'<graphml>{keys}<graph edgedefault="directed">{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("cost-attribute", 14),
        ("cost-low-high", 12),
        ("supply-attribute", 14),
        ("edge-demand", 13),
        ("circulation", -2),
    ],
)
def test_cost_networks_among_the_faults(name, cost):
    problem = "optimal-flows" if name == "circulation" else None
    assert least_cost(fault(f"{name}.graphml", problem=problem)[0]) == cost


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("exponent.gml", ["0.00002: s -> t"]),
        ("blank-line-in-string.gml", ["5: s -> a -> t", "3: s -> a -> t"]),
        ("nested.graphml", ["5: s -> a -> b -> t"]),
        ("same-edge-id.graphml", ["5: s -> t", "3: s -> t"]),
        ("weights.dot", ["5: s -> a -> t"]),
        ("node-link.json", ["3: s -> a -> t", "2: s -> a -> b -> t"]),
    ],
)
def test_flows_among_the_faults(name, lines):
    (network,) = flowray.read(FAULTS / name)
    assert str(flowray.decompose(network)).split("\n") == [f"optimal, size {len(lines)}", *lines]


def test_serial_ids_get_a_notice_and_a_flag():
    file = FAULTS / "igraph-names.graphml"
    done = cli("inspect", file)
    assert "--label-column name" in done.stdout + done.stderr and "flow = 'flow'" in done.stdout
    done = cli("solve", file, "--label-column", "name")
    assert "5 Depot Hub Shop" in done.stdout and not done.stderr


@pytest.mark.parametrize("kind", WRITERS)
def test_attributes_are_used_or_named(kind):
    def reading(graph, **settings):
        return read(kind, WRITERS[kind](graph), **settings)

    assert least_cost(reading(depot("Supply", "Unit_Cost", "UB", 1))[0]) == 12
    odd = depot("stock", "toll", "lanes", 1)
    named = {"supply_column": "stock", "cost_column": "toll", "high_column": "lanes"}
    assert least_cost(reading(odd, **named)[0]) == 12
    with pytest.raises(flowray.InputError, match=r"no edge has a cost.*'toll'.*--cost-column"):
        reading(depot(cost="toll"))
    both = depot(cost="cost")
    nx.set_edge_attributes(both, 1, "weight")
    network, notices = reading(both)
    assert least_cost(network) == 12 and "without the edges' 'weight'" in notices
    network, notices = reading(both, flow_column="weight")
    assert network.low == [1, 1, 1]
    assert all(repr(name) in notices for name in ("cost", "capacity", "demand"))


@pytest.mark.parametrize("kind", WRITERS)
def test_counts_on_nodes_or_none_at_all(kind):
    graph = nx.DiGraph([("s", "a"), ("s", "b")])
    bare = WRITERS[kind](graph)
    with pytest.raises(flowray.InputError, match="--count-column"):
        read(kind, bare)
    assert flowray.decompose(read(kind, bare, problem="cover")[0], problem="cover").size == 2
    for name, settings in [("Coverage", {}), ("tpm", {"count_column": "tpm"})]:
        counted = graph.copy()
        nx.set_node_attributes(counted, {"s": 7, "a": 5, "b": 2}, name)
        network, notices = read(kind, WRITERS[kind](counted), **settings)
        assert flowray.decompose(network).weights == [5, 2] and not notices
        assert flowray.decompose(counted, node_counts=settings.get("count_column")).size == 2


def test_defaults_of_nodes_and_of_keys_for_all():
    keys = '<key id="d" for="node" attr.name="demand"><default>1</default></key>'
    keys += '<key id="c" attr.name="cost" attr.type="int"><default>4</default></key>'
    body = '<node id="s"><data key="d">-2</data></node><node id="a"/><node id="b"/>'
    body += '<edge source="s" target="a"/><edge source="s" target="b"><data key="c">1</data></edge>'
    network, notices = read("graphml", graphml(keys, body))
    assert least_cost(network) == 5 and not notices


@pytest.mark.parametrize("encoding", ["koi8-r", "shift_jis", "utf-16"])
def test_a_declared_encoding_is_honoured(tmp_path, encoding):
    edge = '<edge source="Склад" target="t"><data key="flow">5</data></edge>'
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + graphml('<key id="flow"/>', edge)
    (tmp_path / "g").write_bytes(text.encode(encoding))
    assert next(flowray.read(tmp_path / "g")).labels == ["Склад", "t"]


def test_dot_has_chains_subgraphs_ports_and_scoped_defaults():
    text = """/* { */ digraph "two words" { edge [flow=2]; s:e -> a -> {b "c:d"}
        subgraph cluster { edge [flow="1e1"]; b -> <t> } "c:d":p:n -> t; t -> "x\\"y" [flow=4] }"""
    network, _ = read("dot", text)
    assert network.name == "two words"
    assert flows(network) == [
        *[("s", "a", 2), ("a", "b", 2), ("a", "c:d", 2)],
        *[("b", "t", 10), ("c:d", "t", 2), ("t", 'x"y', 4)],
    ]
    network, notices = read("dot", "strict digraph { a -> b [flow=1]; a -> b [flow=2] }")
    assert flows(network) == [("a", "b", 2)] and "strict" in notices


def test_json_of_d3_counts_nodes_by_place(tmp_path):
    links = [{"source": 1, "target": 0, "value": 2}]
    content = {"nodes": [{"name": "Grid"}, {"name": "Coal"}], "links": links}
    (tmp_path / "energy.json").write_text(json.dumps(content))
    (tmp_path / "notes.json").write_text('{"title": "no graph"}')
    with pytest.warns(UserWarning, match="not a graph: notes.json"):
        (network,) = flowray.read(tmp_path)
    assert flows(network) == [("Coal", "Grid", 2)]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("graphml", '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml/>', "entities"),
        ("graphml", '<!DOCTYPE g [<!ATTLIST node id CDATA "a">]><graphml/>', "DTD"),
        ("graphml", "<graphml>" + "<a>" * 10**6, "nested"),
        (
            "graphml",
            graphml("", '\n<edge source="a" target="b" directed="false"/>'),
            "line 2: .*und",
        ),
        ("graphml", graphml("", "<hyperedge/>"), "hyperedge"),
        ("gml", "graph [" + " a [" * 10**6, "nested"),
        ("gml", "graph [ directed 1\nedge [ source 1 target 2 ] ]", "line 2: .*ids of nodes"),
        ("dot", "digraph " + "{" * 40 + "}" * 40, "nested"),
        ("dot", "graph { a -- b [label=1] }", "undirected"),
        ("dot", "digraph { a -> b [label=1] }\nrest", "line 2"),
        ("json", '{"links": ' + "[" * 10**6, "nested"),
        ("json", '{"nodes": ["a"], "links": [{"source": "a", "target": "b"}]}', "not among"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_their_cause(kind, text, cause):
    with pytest.raises(flowray.InputError, match=cause):
        read(kind, text)


@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_what_was_read_rightly_keeps_its_digest_and_edge_order(kind):
    draw = random.Random(1)
    for _ in range(20):
        graph = nx.MultiDiGraph()
        for _ in range(12):
            graph.add_edge(*draw.choices("abcde", k=2), flow=draw.choice([1, 2.5, 0.1, 1e-7]))
        lines = WRITERS[kind](graph).split("\n")
        text = "\n".join(lines)
        if kind == "graphml":  # networkx writes edges in its own order
            head, *edges = text.removesuffix("  </graph>\n</graphml>").split("<edge ")
            draw.shuffle(edges)
            text = "<edge ".join([head, *edges]) + "</graph></graphml>"
        record = markup.record_of(kind, text, Settings(problem="cover"), print)
        assert record == Record(kind, json.dumps([None, text]))
        assert not was_misread(record)
    assert not was_misread(markup.record_of(kind, WRITERS[kind](depot()), Settings(), print))


@pytest.mark.parametrize("file", [f for f in FILES if "ml" in f.suffix], ids=lambda f: f.name)
def test_what_was_misread_is_reopened(file):
    record = markup.record_of(KINDS[file.suffix], file.read_text(), Settings(), print)
    assert was_misread(record) == (file.stem != "igraph-names")


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_damaged_files_give_nothing_but_input_errors(file):
    draw, whole, refused = random.Random(file.name), file.read_text(), 0
    pieces = [*'"[]{}<>\\&#:,-\n', "", "nan", "null", "1e999", "9" * 5000, "\\ud800", "true", "[]"]
    for _ in range(80):
        text = whole
        for _ in range(draw.randint(1, 3)):
            at, other = draw.randrange(len(text)), draw.randrange(len(text))
            piece = draw.choice([draw.choice(pieces), text[other : other + draw.randrange(40)]])
            text = text[:at] + piece + text[at + draw.randrange(4) :]
        try:
            read(KINDS[file.suffix], text)
        except flowray.InputError:
            refused += 1
    assert refused


def test_networkx_graphs_with_costs():
    assert least_cost(depot(cost="cost")) == least_cost(depot("SUPPLY", "Cost", "high", 1)) == 12
    with pytest.warns(UserWarning, match="without the edges' 'capacity'"):
        assert next(flowray.optimal_flows(depot(), capacity="absent")).cost == 3
    with pytest.raises(flowray.InputError, match=r"no edge has a cost.*'toll'"):
        flowray.optimal_flows(depot(cost="toll"))
    with pytest.raises(flowray.InputError, match="demands"):
        flowray.decompose(depot())
    with warnings.catch_warnings(action="error"):
        assert flowray.decompose(depot(), flow="capacity").size == 2


def test_other_python_inputs():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(DIAMOND, weight="capacity")
    assert sum(flowray.decompose(nx.maximum_flow(graph, "s", "t")[1]).weights) == 7
    assert flowray.decompose({edge[:2]: edge[2] for edge in DIAMOND}).size == 3
    assert flowray.decompose(nx.to_dict_of_dicts(graph), flow="capacity").size == 3
    with pytest.raises(flowray.InputError, match="adjacency matrix or a list of edges"):
        flowray.decompose(np.array([[0, 5, 0], [0, 0, 5], [0, 0, 0]]))
    assert flowray.decompose(np.array([[0, 1, 5], [1, 2, 5]])).size == 1


def test_subpaths_as_lists_of_edges():
    edges = [("a", "m", 2), ("b", "m", 1), ("m", "c", 2), ("m", "d", 1)]
    assert flowray.decompose(edges, subpaths=[[("a", "m"), ("m", "d")]]).size == 3
    with pytest.raises(flowray.InputError, match="gap"):
        flowray.decompose(edges, subpaths=[[("a", "m"), ("b", "m")]])
    assert flowray.decompose([((0, 0), (0, 1), 1)], subpaths=[[(0, 0), (0, 1)]]).size == 1


def test_unicode_forms_of_a_label_are_one_node():
    edges = [("s", DECOMPOSED, 5), (COMPOSED, "t", 5)]
    assert flowray.decompose(edges, subpaths=[[COMPOSED, "t"]]).paths == [["s", DECOMPOSED, "t"]]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges)
    for kind, write in WRITERS.items():
        assert flowray.decompose(read(kind, write(graph))[0]).size == 1
