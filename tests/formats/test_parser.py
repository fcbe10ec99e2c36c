"""Seeded texts against the kernels that read `.graph` files."""

import random
import re
from itertools import pairwise

from commands import block, easy_blocks
from oracle import seeds

from flowray import InputError
from flowray._decompose.settling import Settler
from flowray._formats import graph_text
from flowray._formats.graph_parser import GraphParser
from flowray._formats.graph_starts import graph_starts

LINES = ["# a", "#", "#S a b", "#T\t1", "#S", "#Sx", ' "# q"', "\t# b", '" #', "a b 1", "a #b 1"]
LINES += ["", " ", ",;", ";# c", "\xa0", "\x0c", "\u2003", "\x85", "\u3000# d", "3", "# graphs"]
LINES += ["# graph", "#Graph 1", "# graph number = 2", "# graph_1", "# graph x", " # GRAPH\t7"]
BITS = [*'\n\n\t ,;"#-.e09é²\xa0\u2003\x1c', "#S ", "\n#S s a\n", "subpaths\n", ".000", " 1 2 3"]
BITS += ["9" * 15, "9" * 19, f" {2**53}\n", "x" * 300, "\n" * 40, "\n1 2 3" * 300, "\n# graph 1"]


def expected_starts(lines):
    """The numbers of the lines that start a graph, by the rule that stored digests rest on."""
    starts, in_comments = [], False
    for at, line in enumerate(lines):
        if in_comments and re.match(r'[\s,;]*("?#|$)', line):
            continue
        in_comments = False
        if re.match(r'[ \t]*"?#(?![ST][ \t])', line):
            starts.append(at)
            following = "\n".join(lines[at + 1 :])
            in_comments = not (
                re.match(r'[ \t]*"?#[ \t]*(?i:graph)\b', line)
                and re.match(r"\s*#[ \t]*(?i:graph)[ \t]+(number|\d)", following)
            )
    return starts


def test_graphs_start_where_they_always_did():
    for seed in seeds(4000):
        rng = random.Random(seed)
        lines = rng.choices(LINES, k=rng.randint(1, 8))
        data = "\n".join(lines).encode()
        found = [data.count(b"\n", 0, start) for start in graph_starts(data)]
        assert found == expected_starts(lines), lines


def outcome(parser, start, stop):
    try:
        parser.read(start, stop, 1)
        return parser.network()
    except InputError as error:
        return str(error)


def test_a_mangled_graph_reads_in_its_block_as_it_does_alone():
    originals, parser, settler, answered = (
        [block("d"), *easy_blocks(5)],
        GraphParser(),
        Settler(),
        0,
    )
    for seed in seeds(3000):
        rng = random.Random(seed)
        text = "".join(rng.choices(originals, k=2))
        for _ in range(rng.randint(1, 6)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", *BITS]) + text[at + rng.choice([0, 0, 1, 5, 999]) :]
        for each in graph_text.split(iter([text]), ""):
            parser.begin(each.data, "")
            for start, stop in pairwise(each.starts):
                (alone := GraphParser()).begin(each.data[start:stop], "")
                network = outcome(parser, start, stop)
                assert network == outcome(alone, 0, stop - start), seed
                if isinstance(network, str) or not parser.is_plain():
                    continue
                if answer := settler.settle(parser.graph, False):
                    flow, answered = [0] * len(network.low), answered + 1
                    for weight, edges in answer.to_list():
                        for edge in edges:
                            flow[edge] += weight
                    assert flow == network.low, seed
    assert answered > 500
