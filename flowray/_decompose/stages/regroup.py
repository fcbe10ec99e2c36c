"""Adds up a few elements of an answer, and decomposes them anew."""

from collections import Counter

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import QUICK, Stage
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.variants import fitted
from flowray._decompose.variants.cycles import merged
from flowray._network.check import fault_in
from flowray._network.deadline import Deadline
from flowray._network.terms import Element, totals


def _regroup_best(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    if attempt.best:
        regroup(attempt, attempt.best, Joiner(attempt.graph, attempt.seed()), 10 * effort, deadline)


def complete(
    attempt: Attempt, kept: list[Element], joiner: Joiner, tries: int, deadline: Deadline
) -> None:
    """Decompose the flow that `kept` leaves, and regroup the whole `tries` times."""
    flow = attempt.flow or []
    left = [value - used for value, used in zip(flow, totals(kept, len(flow)))]
    rests = (joiner.decompose(left, deadline) for _ in range(10))
    rest = min((each for each in rests if each is not None), key=len, default=None)
    if rest is not None and (elements := fitted(attempt, merged(kept + rest), deadline)):
        attempt.offer(elements)
        regroup(attempt, elements, joiner, tries, deadline)


def regroup(
    attempt: Attempt, current: list[Element], joiner: Joiner, tries: int, deadline: Deadline
) -> None:
    """Go on from `current`, also to answers of the same size."""
    graph = attempt.graph
    for _ in range(tries):
        if attempt.settled or deadline.expired() or len(current) < 3:
            return
        chosen, kept = _neighbourhood(attempt, current)
        pieces = joiner.decompose(totals(chosen, len(graph.low)), deadline)
        if pieces is None or sum(not graph.is_closed(edges) for _, edges in pieces) > len(chosen):
            continue
        elements = fitted(attempt, merged(kept + pieces), deadline)
        if elements and len(elements) <= len(current) and not fault_in(graph, elements):
            current = elements
            attempt.offer(current)


def _neighbourhood(
    attempt: Attempt, elements: list[Element]
) -> tuple[list[Element], list[Element]]:
    """A random element with those that tend to share its edges, and the others.

    Half the time, those come first whose weights no answer of the least size would have.
    """
    random, suspects = attempt.random, list[Element]()
    if attempt.weightings and random.random() < 0.5:
        expected, others = Counter(random.choice(attempt.weightings)), list[Element]()
        for element in random.sample(elements, len(elements)):
            expected[element[0]] -= 1
            (suspects if expected[element[0]] < 0 else others).append(element)
        elements = others
    centre = set(random.choice(suspects or elements)[1])
    ranked = suspects + sorted(
        elements, key=lambda element: -random.random() * (2 + len(centre.intersection(element[1])))
    )
    count = max(len(suspects) + 1, random.randint(3, min(len(ranked), random.choice([12, 40]))))
    return ranked[:count], ranked[count:]


REGROUP = Stage(
    "regroup",
    _regroup_best,
    dict.fromkeys([QUICK, 10, 100, 1000], 0.3),
    suits=lambda graph: not graph.weights and graph.fits_machine_words,
    seeks="answers",
)
