"""Turns the pieces of a flow into an answer to the variant at hand. Each step is one variant."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.variants.cycles import merged, shaped
from flowray._decompose.variants.given_weights import change
from flowray._decompose.variants.intervals import thinned
from flowray._decompose.variants.subpaths import honouring
from flowray._network.deadline import Deadline
from flowray._network.terms import LONGEST_ANSWER, Element

_MOST_TO_THIN = 500  # thinning compares all pairs of elements


def fitted(
    attempt: Attempt, pieces: list[Element] | None, deadline: Deadline
) -> list[Element] | None:
    """`pieces` in the right shape, honouring the constraints, and as few as the intervals allow."""
    graph = attempt.graph
    elements = None if pieces is None else shaped(graph, pieces, deadline)
    if elements is not None and graph.constraints:
        crossed = honouring(graph, elements, attempt.random)
        elements = None if crossed is None else merged(crossed)
    if elements is not None and not graph.exact and len(elements) <= _MOST_TO_THIN:
        elements = thinned(graph, elements)
    return elements


def propose(attempt: Attempt, elements: list[Element] | None) -> None:
    """Offer fitted `elements`, split into the given weights if there are any."""
    if elements is not None and attempt.graph.weights:
        elements = _in_coins(elements, attempt.graph.weights)
    attempt.offer(elements)


def _in_coins(elements: list[Element], coins: tuple[int, ...]) -> list[Element] | None:
    split: list[Element] = []
    room = LONGEST_ANSWER // 10  # the copies are short, and each costs more than its edges
    for weight, edges in elements:
        taken = change(weight, coins)
        if taken is None or (room := room - taken.total() * len(edges)) < 0:
            return None
        split += [(coin, edges) for coin in taken.elements()]
    return split
