import shlex

import pytest
from commands import ROOT, cli, easy_blocks, write

FAULTS = ROOT / "tests/faults"


def inspected(*words, status=0):
    return dict(
        line.split(": ", 1) for line in cli("inspect", *words, status=status).stdout.splitlines()
    )


def test_a_table_shows_its_roles_and_its_worst_node():
    found = inspected(FAULTS / "worst-node.csv")
    assert found["format"] == "csv"
    assert found["columns"] == "source = 'source', target = 'target', flow = 'value'"
    assert (found["graphs"], found["nodes"], found["edges"]) == ("1", "5", "4")
    assert (found["sources"], found["sinks"]) == ("2 ('ore', 'scrap')", "1 ('reuse')")
    assert found["cycles"] == "none"
    assert found["worst imbalance"].startswith("613.908812 at node 'stock'")
    assert found["command"].endswith("worst-node.csv --fit poisson")


@pytest.mark.parametrize(
    ("content", "flags", "cycles"),
    [
        ("s a 100\na s 10\na t 90\n", [], "yes"),
        ("s a 4 6\na t 5 7\n", [], "none"),
        ("s a 712.3590118\nb a 1.5498001\na t 713.908812\n", ["--unit", "0.000001"], "none"),
        ("#NODES\ns 50\nt 40\n#EDGES\ns t\n", ["--fit", "poisson"], "none"),
        ("s a ?\na t ?\n", ["--problem", "cover"], "none"),
        ("p min 2 1\nn 1 1\nn 2 -1\na 1 2 0 5 1\n", [], "none"),
    ],
)
def test_the_suggested_command_solves_the_file(content, flags, cycles):
    write("my $file", content)
    found = inspected("my $file")
    assert shlex.split(found["command"]) == ["flowray", "solve", "my $file", *flags]
    assert found["cycles"] == cycles
    cli("solve", "my $file", *flags)


def test_many_graphs_and_a_bad_one():
    write("a.graph", *easy_blocks(30), "# bad\n2\ns t x\n")
    found = inspected("a.graph", "--decimal", ".", status=3)
    assert (found["graphs"], found["worst imbalance"]) == ("31", "none")
    assert "'x' is not a number" in found["invalid"]
    assert found["command"] == "flowray run a.graph -o out --decimal ."
