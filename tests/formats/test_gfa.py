"""Assembly graphs in, sequences out."""

import random
from io import StringIO
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from commands import ROOT, cli
from oracle import seeds

import flowray
from flowray._datasets.mixtures import assembly, strains


def write(text):
    Path("in.gfa").write_text(text.replace(" ", "\t").replace("|", "\n") + "\n")
    return "in.gfa"


def sequences(text):
    """Each entry's canonical strand, and the facts of its header."""
    return [
        (canonical(str(entry.seq)), dict(fact.split("=") for fact in entry.description.split()[1:]))
        for entry in SeqIO.parse(StringIO(text), "fasta")
    ]


def canonical(bases):
    return min(bases, str(Seq(bases).reverse_complement()))


def solved(file, *flags):
    return sequences(cli("solve", file, "--to", "fasta", *flags).stdout)


@pytest.mark.parametrize(
    ("seed", "depths"), [(0, [900, 300, 100]), (1, [200, 50]), (2, [800, 400, 200, 70])]
)
def test_the_strains_of_a_mixture_come_back(seed, depths):
    rng = random.Random(seed)
    truth = strains(rng, len(depths), 3000, 0.02)
    Path("in.gfa").write_text("".join(assembly(rng, list(zip(depths, truth)))))
    found = solved("in.gfa", "--fit", "poisson")
    assert [bases for bases, _ in found][:3] == list(map(canonical, truth[:3]))
    # A fourth strain is no deeper than twice the noise of the others, so it may miss a base.
    assert sum(map(str.__ne__, found[-1][0], canonical(truth[-1]))) <= 1
    assert [float(facts["weight"]) for _, facts in found] == pytest.approx(depths, rel=0.1)


def test_three_strains_of_hiv(data):
    found = solved(data / "field/hiv-strains.gfa", "--fit", "poisson", "--time-limit", "10")
    truth = SeqIO.parse(data / "field/hiv-strains.truth.fasta", "fasta")
    assert [bases for bases, _ in found][::-1] == [canonical(str(each.seq)) for each in truth]


@pytest.mark.parametrize("name", ["phages", "plasmids"])
def test_real_circular_assemblies_are_answered_verified_and_exported(data, name):
    cli("run", data / f"field/{name}.gfa", "-o", "out", "--fit", "poisson")
    assert "0 wrong" in cli("verify", "out").stdout
    found = sequences(cli("export", "out", "--format", "fasta").stdout)
    assert len(found) == flowray.load("out")["size"].sum()
    assert found[0][1]["circular"] == "true"


def test_coverage_on_segments():
    assert cli("solve", ROOT / "tests/faults/coverage.gfa").stdout.endswith("size 1\n5 1+ 2+\n")


@pytest.mark.parametrize("tag", ["DP:f:6", "dp:i:6", "KC:i:18", "RC:i:30", "FC:i:30", "km:f:6.0"])
def test_each_tag_of_coverage_and_an_overlap_across_strands(tag):
    file = write(f"S a AACCG {tag}|S b TTACG {tag}|L a + b - 2M|L b + a - 2M")
    assert solved(file) == [
        ("AACCGTAA", {"weight": "6", "length": "8", "circular": "false", "path": "a+,b-"})
    ]


def test_coverage_on_links_or_under_a_named_tag():
    file = write("S a A|S b C|S c G|L a + b + * RC:i:3 xy:i:1|L a + c + * RC:i:4 xy:i:2")
    assert [facts["weight"] for _, facts in solved(file)] == ["4", "3"]
    assert [facts["weight"] for _, facts in solved(file, "--flow-column", "xy")] == ["2", "1"]


def test_a_circle_does_not_repeat_its_start():
    ((bases, facts),) = solved(write("S a ACCTTAC DP:f:9|L a + a + 2M"), "--fit", "poisson")
    assert (bases, facts["circular"]) == (canonical("CTTAC"), "true")


def test_a_repeat_is_passed_as_often_as_its_coverage_says():
    file = write(
        "S a * LN:i:3000 dp:i:8|S r * LN:i:400 dp:i:40|L a + r + 0M|L r + r + 0M|L r + a + 0M"
    )
    ((bases, facts),) = solved(file, "--fit", "poisson")
    assert (bases, facts["weight"]) == ("N" * 5000, "8")


def test_an_inverted_repeat_shares_its_count_and_each_sequence_comes_once():
    links = "L a + r + 0M|L r + m + 0M|L m + r - 0M|L r - b + 0M"
    file = write(f"S a AA DP:f:50|S r CCA DP:f:100|S m AT DP:f:50|S b GA DP:f:50|{links}")
    ((bases, facts),) = solved(file, "--fit", "poisson")
    assert (bases, facts["weight"]) == (canonical("AACCAATTGGGA"), "50")
    assert "inverted repeat" in cli("solve", file, status=3).stdout


def test_a_long_segment_counts_for_more():
    file = write("S a * LN:i:10000 DP:f:100|S b * LN:i:10 DP:f:50|L a + b + 0M")
    (graph,) = flowray.read(file)
    assert flowray.decompose(graph, fit="poisson", dispersion=1).weights[0] > 99


@pytest.mark.parametrize("line", ["P p a+,m+,d+ *", "P p d-,m-,a- *", "W s 1 c 0 3 >a>m>d"])
def test_paths_are_subpaths_on_request(line):
    segments = "S a A DP:f:5|S b C DP:f:3|S m G DP:f:8|S c T DP:f:5|S d A DP:f:3"
    links = "L a + m + 0M|L b + m + 0M|L m + c + 0M|L m + d + 0M"
    file = write(f"{segments}|{links}|{line}")
    assert "--gfa-paths" in cli("solve", file).stderr
    assert (len(solved(file)), len(solved(file, "--gfa-paths"))) == (2, 3)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("L b + z + 0M", "line 3: a link uses the segment z"),
        ("S b T DP:f:1", "line 3: a second segment"),
        ("L b + b x 0M", "line 3: a link has 'x'"),
        ("L b + b + 9M", "line 3: the overlap 9M is longer"),
        ("J b + b + 100", "line 3: a jump"),
    ],
)
def test_a_bad_component_is_one_bad_row(line, reason):
    printed = cli("solve", write(f"S a A DP:f:2|S b C DP:f:1|{line}"), status=3).stdout
    assert printed.startswith("# a: optimal")
    assert reason in printed


def test_a_label_stays_text_and_other_inputs_have_no_sequences():
    assert cli("solve", write("S >a\x1b A DP:f:2"), "--to", "fasta").stdout.count("\n") == 2
    refused = cli("solve", ROOT / "datasets/example.graph", "--to", "fasta", status=3)
    assert "only a GFA input" in refused.stderr


def test_damaged_files_give_rows_and_never_errors():
    whole = "H VN:Z:1.0|S a AACC DP:f:8|S b * LN:i:9 DP:f:4|S c GGT KC:i:7"
    whole += "|L a + b + 1M|L b + a - 0M|L a + c - *|P p a+,b+ *"
    junk = [
        "",
        "*",
        "-",
        "+",
        "a",
        "S",
        "L",
        "W",
        "P",
        "DP:f:x",
        "DP:f:0",
        "LN:i:0",
        "3M1I",
        '"',
        ",",
    ]
    Path("in").mkdir()
    for seed in seeds(300):
        rng, lines = random.Random(seed), [line.split() for line in whole.split("|")]
        for line in rng.sample(lines, rng.randint(1, 2)):
            line[rng.randrange(len(line))] = rng.choice(junk)
        Path(f"in/{seed}.gfa").write_text("\n".join(map("\t".join, lines)))
    summary = flowray.run("in", "out", fit="poisson", gfa_paths=True, engine="inline", quiet=True)
    assert flowray.load("out").drop_nulls("failure").select("file", "failure").rows() == []
    assert min(summary.counts["invalid"], flowray.load("out")["size"].count()) > 20
    assert "0 wrong" in cli("verify", "out").stdout
