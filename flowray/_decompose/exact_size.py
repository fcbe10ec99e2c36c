"""An answer of exactly a given size."""

from dataclasses import replace

from flowray._decompose.assembly import without_answer
from flowray._decompose.ilp.model import Finding, fill, trusted
from flowray._decompose.ilp.sizes import most_elements, slots_of_size
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.options import Options
from flowray._decompose.model.outcome import Outcome
from flowray._decompose.schedule import proof_by
from flowray._decompose.solver import Solver
from flowray._decompose.stages.ilp import ILP
from flowray._decompose.stages.search import LARGEST_SIZE, MOST_ROUTES, SEARCH, given_weight_search
from flowray._decompose.stages.search.routes import all_routes
from flowray._network.check import fault_in
from flowray._network.deadline import Deadline
from flowray._network.flow import FlowNetwork
from flowray._network.graph import Graph
from flowray._network.terms import LONGEST_ANSWER, Element


def of_exact_size(
    network: FlowNetwork, options: Options, outcome: Outcome, deadline: Deadline
) -> Outcome:
    """An answer of the size `options.exactly`, from the `outcome` for at most that size."""
    size = options.exactly
    if size is None or outcome.elements is None or len(outcome.elements) == size:
        return outcome
    whole = Solver(network, options, simplify=False)
    if split := _split(whole.question.graph, outcome.elements, size):
        return replace(outcome, status="feasible", elements=split)
    return _exactly(whole, outcome, size, deadline)


def _split(graph: Graph, elements: list[Element], size: int) -> list[Element] | None:
    """`size` elements, by splitting off copies of weight 1, if that is allowed and enough."""
    spare = size - len(elements)
    if size > LONGEST_ANSWER:
        return None
    split: list[Element] = []
    for weight, edges in elements:
        copies = min(spare, weight - 1)
        split += [(weight - copies, edges)] + [(1, edges)] * copies
        spare -= copies
    return None if spare or fault_in(graph, split) else sorted(split, reverse=True)


def _exactly(whole: Solver, outcome: Outcome, size: int, deadline: Deadline) -> Outcome:
    """Parts do not help here, as they could share out the elements in many ways."""
    message = f"no decomposition has exactly {size} elements"
    if not whole.attempts or size > most_elements(whole.attempts[0].graph):
        return without_answer(outcome, message, True)
    attempt, stage = whole.attempts[0], SEARCH.name
    finding = _search_exactly(attempt, size, deadline.share(0.5))
    if finding.elements is None and not finding.impossible:
        slots, stage = slots_of_size(attempt.graph, size, [], full=True), ILP.name
        finding = Finding() if slots is None else fill(attempt, slots, deadline)
        finding.impossible &= trusted(attempt)
    if finding.elements is not None and len(finding.elements) == size:
        elements = sorted(whole.reduction.parts[0].expand(finding.elements), reverse=True)
        if not fault_in(whole.question.graph, elements):
            return replace(outcome, status="feasible", elements=elements, found_by=stage)
    if finding.impossible:
        return without_answer(
            replace(outcome, proved_by=stage, proof=proof_by(stage)), message, True
        )
    return without_answer(outcome, _not_found(size, attempt.note, deadline), False)


def _search_exactly(attempt: Attempt, size: int, deadline: Deadline) -> Finding:
    suits = attempt.graph.weights and size <= LARGEST_SIZE
    if not suits or (routes := all_routes(attempt.graph, MOST_ROUTES)) is None:
        return Finding()
    search = given_weight_search(attempt, routes, deadline)
    finished = search.search(size, 2**50, deadline, exactly=True)
    return Finding(search.answer or None, impossible=finished and not search.answer)


def _not_found(size: int, reason: str | None, deadline: Deadline) -> str:
    when = " in time" if deadline.expired() else ", and no proof that there is none"
    return f"no answer of size {size} was found{when}" + (f"; {reason}" if reason else "")
