"""The heuristics as stages. Each decomposes the attempt's flow and proposes the result."""

from array import array
from collections import Counter

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.stages.beam.beam_search import Beam
from flowray._decompose.stages.greedy.peeler import Peeler
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.reroute.acyclic_part import acyclic_part
from flowray._decompose.stages.reroute.rerouter import Rerouter
from flowray._decompose.variants import fitted, propose
from flowray._decompose.variants.cycles import merged
from flowray._decompose.variants.intervals import flow_within
from flowray._network.check import fault_in
from flowray._network.deadline import Deadline
from flowray._network.terms import Element, totals
from flowray._network.workspace import workspace

_MOST_FOR_BEAM = 400  # edges; one step of the beam is quadratic in them
_GRACE = 0.05  # seconds in which a late stage may still finish the first answer


def find_flow(attempt: Attempt, deadline: Deadline) -> None:
    """Every answer adds up to a balanced flow within the intervals, so one must exist."""
    graph = attempt.graph
    if attempt.flow is not None and (graph.exact or not graph.constraints):
        return
    wanted = {min(step) for constraint in graph.constraints for step in constraint}
    low = [max(value, edge in wanted) for edge, value in enumerate(graph.low)]
    attempt.flow = attempt.flow or flow_within(graph, low) or flow_within(graph, graph.low)
    if attempt.flow is None:
        attempt.rule_out("no balanced flow lies within the intervals", "intervals")


def greedy(attempt: Attempt, deadline: Deadline) -> None:
    _peel(attempt, deadline, True, "greedy")


def bfs(attempt: Attempt, deadline: Deadline) -> None:
    _peel(attempt, deadline, False, "bfs")


def _peel(attempt: Attempt, deadline: Deadline, widest: bool, stage: str) -> None:
    if attempt.flow is not None:
        pieces = (
            workspace(Peeler)
            .peel(attempt.graph, array("q", attempt.flow), widest, deadline)
            .to_list()
        )
        propose(attempt, fitted(attempt, pieces, Deadline(deadline.left() + _GRACE)), stage)


def join(attempt: Attempt, deadline: Deadline, tries: int) -> None:
    if attempt.flow is None or not attempt.graph.fits_machine_words:
        return
    joiner = Joiner(attempt.graph, attempt.random.getrandbits(30))
    for _ in range(tries):
        pieces = joiner.decompose(attempt.flow, deadline)
        propose(attempt, fitted(attempt, pieces, deadline), "join")
        if attempt.settled or deadline.expired():
            return


def beam(attempt: Attempt, deadline: Deadline, width: int) -> None:
    graph = attempt.graph
    suits = graph.acyclic and len(graph.low) <= _MOST_FOR_BEAM and graph.fits_machine_words
    if attempt.flow and attempt.best and suits:
        pieces = Beam(graph).search(attempt.flow, width, len(attempt.best), deadline)
        propose(attempt, fitted(attempt, pieces, deadline), "beam")


def reroute(attempt: Attempt, deadline: Deadline, tries: int) -> None:
    """Route the weights that the cuts suggest, and decompose whatever flow that leaves."""
    graph, flow, random = attempt.graph, attempt.flow, attempt.random
    if not flow or not attempt.weightings:
        return
    order = acyclic_part(graph, flow)
    tails, heads = [graph.tails[edge] for edge in order], [graph.heads[edge] for edge in order]
    rerouter = Rerouter(graph.nodes, tails, heads, [order[edge] for edge in order], random)
    joiner, edges = Joiner(graph, random.getrandbits(30)), list(order)
    for _ in range(tries):
        routed = rerouter.route(list(random.choice(attempt.weightings)), 2 * len(edges), deadline)
        kept = [(weight, [edges[at] for at in route]) for weight, route in routed]
        left = [value - used for value, used in zip(flow, totals(kept, len(flow)))]
        rests = (joiner.decompose(left, deadline) for _ in range(10))
        rest = min((each for each in rests if each is not None), key=len, default=None)
        if rest is not None and (elements := fitted(attempt, kept + rest, deadline)):
            attempt.offer(elements, "reroute")
            _regroup(attempt, elements, joiner, len(edges) // 2, "reroute", deadline)
        if attempt.settled or deadline.expired():
            return


def regroup(attempt: Attempt, deadline: Deadline, tries: int) -> None:
    graph = attempt.graph
    if attempt.best and not graph.weights and graph.fits_machine_words:
        joiner = Joiner(graph, attempt.random.getrandbits(30))
        _regroup(attempt, attempt.best, joiner, tries, "regroup", deadline)


def _regroup(
    attempt: Attempt,
    current: list[Element],
    joiner: Joiner,
    tries: int,
    stage: str,
    deadline: Deadline,
) -> None:
    """Add up a few elements of an answer and decompose them anew. Ties move on too."""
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
            attempt.offer(current, stage)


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
