import pytest

from flowray._network.check import fault_in
from flowray._network.graph import graph_of


def instance(shape="paths", constraints=(), weights=()):
    """0 -> 1 -> 2, with a loop on 1. Any flow up to 9 will do, but the first edge needs 1."""
    graph = graph_of(3, [0, 1, 1], [1, 1, 2], [1, 0, 0], [9] * 3)
    graph.set_terminals({0}, {2})
    graph.shape, graph.constraints, graph.weights = shape, list(constraints), weights
    return graph


@pytest.mark.parametrize(
    ("problem", "elements", "fault"),
    [
        (instance(), [(1, [0, 2]), (2, [1])], None),
        (instance("trails"), [(1, [0, 1, 2])], None),
        (instance("walks"), [(1, [0, 1, 1, 2])], None),
        (instance(), [(1, [0, 1, 2])], "repeats a node"),
        (instance(), [(1, [0, 2]), (1, [1, 1])], "repeats a node"),
        (instance("trails"), [(1, [0, 1, 1, 2])], "repeats an edge"),
        (instance("walks"), [(1, [0, 2]), (1, [1])], "from a source to a sink"),
        (instance(), [(1, [0])], "from a source to a sink"),
        (instance(), [(1, [0, 2]), (1, [])], "from a source to a sink"),
        (instance(), [(1, [2, 0])], "do not follow"),
        (instance(), [(1, [0, -1])], "does not exist"),
        (instance(), [(1, [0, 2]), (0, [1])], "weight 0"),
        (instance(), [(1.0, [0, 2])], "weight 1.0"),
        (instance(), [(10, [0, 2])], "edge 0 gets 10"),
        (instance(), [], "edge 0 gets 0"),
        (instance(weights=(2,)), [(1, [0, 2])], "not among the given"),
        (
            instance(constraints=[(frozenset([0]), frozenset([1]))]),
            [(1, [0, 2]), (1, [1])],
            "subpaths",
        ),
    ],
)
def test_the_checker_names_each_fault(problem, elements, fault):
    found = fault_in(problem, elements)
    assert found is None if fault is None else fault in found
