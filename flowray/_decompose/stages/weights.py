"""The proof that there is no answer, where no sum of the given weights fits an edge."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST, Stage
from flowray._decompose.variants.given_weights import fewest_within
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph


def uses_of_edges(graph: Graph) -> list[int | None]:
    """How often each edge is used at least; None where the given weights cannot make it up."""
    if not graph.weights:
        return [1 if low else 0 for low in graph.low]
    return [fewest_within(low, high, graph.weights) for low, high in zip(graph.low, graph.high)]


def _check_edges(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    if None in (uses := uses_of_edges(attempt.graph)):
        attempt.rule_out("no sum of the given weights fits {edge}", uses.index(None))


WEIGHTS = Stage("weights", _check_edges, {FIRST: 0.2}, suits=lambda graph: graph.weights)
