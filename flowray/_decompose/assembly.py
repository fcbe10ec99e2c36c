"""Puts the parts' answers and bounds together, and checks the whole on the original graph."""

from dataclasses import replace

from flowray._decompose.model.attempt import CONTRACTION, Attempt
from flowray._decompose.model.outcome import Outcome, Status
from flowray._decompose.prepare.question import Question
from flowray._decompose.reduce.parts import Reduction
from flowray._decompose.schedule import costliest, proof_by
from flowray._decompose.stages.intervals import INTERVALS
from flowray._network.check import fault_in
from flowray._network.flow import name_of
from flowray._network.terms import Element


def total_size(reduction: Reduction, attempts: list[Attempt]) -> int | None:
    """None until every part has an answer."""
    size = len(reduction.forced)
    for attempt in attempts:
        if attempt.best is None:
            return None
        size += len(attempt.best)
    return size


def total_bound(reduction: Reduction, attempts: list[Attempt]) -> int:
    return len(reduction.forced) + sum([attempt.bound for attempt in attempts])


def assemble(
    question: Question, reduction: Reduction, attempts: list[Attempt], earlier: Outcome | None
) -> Outcome:
    outcome = Outcome("unknown", unit=question.unit, change=question.change)
    obstacle, outcome.proved_by = _obstacle(question, reduction, attempts)
    if obstacle:
        outcome.status, outcome.proof = "infeasible", proof_by(outcome.proved_by)
        is_unbalanced = question.network.uncounted and outcome.proved_by in (
            CONTRACTION,
            INTERVALS.name,
        )
        hint = "for measured counts use --fit poisson" if is_unbalanced else ""
        outcome.message = _joined([obstacle, question.note, hint])
        return outcome
    bound = outcome.lower_bound = total_bound(reduction, attempts)
    outcome.proved_by = costliest([attempt.proved_by for attempt in attempts])
    if total_size(reduction, attempts) is not None:
        outcome.elements = _checked_elements(question, reduction, attempts)
        outcome.found_by = costliest([attempt.found_by for attempt in attempts])
    if earlier is not None:
        _keep_the_better(outcome, earlier)
        bound = outcome.lower_bound or 0
    outcome.proof = proof_by(outcome.proved_by)
    if outcome.elements is not None:
        if len(outcome.elements) < bound:
            raise AssertionError(f"the bound {bound} by {outcome.proved_by} exceeds the answer")
        outcome.status = "optimal" if len(outcome.elements) == bound else "feasible"
    outcome.message = question.note or None
    if outcome.status != "optimal":
        remarks = [question.note, *(attempt.note for attempt in attempts if not attempt.settled)]
        if outcome.elements is None:
            remarks.append("no answer was found, and no proof that there is none")
        outcome.message = _joined(remarks)
    return outcome


def within_size(outcome: Outcome, goal: int) -> Outcome:
    """What `outcome` says to the question whether `goal` elements suffice."""
    if outcome.lower_bound is None:
        return outcome
    if outcome.lower_bound > goal:
        return without_answer(outcome, f"at least {outcome.lower_bound} elements are needed", True)
    if outcome.elements is None or len(outcome.elements) > goal:
        reason = f"; {outcome.message}" if outcome.elements and outcome.message else ""
        message = f"no answer of size {goal} was found, and no proof that there is none{reason}"
        return without_answer(outcome, message, False)
    return outcome if outcome.status == "optimal" else replace(outcome, stopped_by="at-most")


def without_answer(outcome: Outcome, message: str, proved: bool) -> Outcome:
    status: Status = "infeasible" if proved else "unknown"
    return replace(outcome, status=status, elements=None, found_by=None, message=message)


def _joined(remarks: list[str]) -> str | None:
    return "; ".join(dict.fromkeys(filter(None, remarks))) or None


def _checked_elements(
    question: Question, reduction: Reduction, attempts: list[Attempt]
) -> list[Element]:
    elements = list(reduction.forced)
    for part, attempt in zip(reduction.parts, attempts):
        elements += part.expand(attempt.best or [])
    if fault := fault_in(question.graph, elements):
        raise AssertionError(f"the answer failed its check: {fault}")
    elements.sort(reverse=True)
    return elements


def _keep_the_better(outcome: Outcome, earlier: Outcome) -> None:
    if (earlier.lower_bound or 0) > (outcome.lower_bound or 0):
        outcome.lower_bound, outcome.proved_by = earlier.lower_bound, earlier.proved_by
    if earlier.elements is not None and (
        outcome.elements is None or len(earlier.elements) < len(outcome.elements)
    ):
        outcome.elements, outcome.found_by = earlier.elements, earlier.found_by


def _obstacle(
    question: Question, reduction: Reduction, attempts: list[Attempt]
) -> tuple[str, str | None]:
    """Why there is no answer, and which stage proved it."""
    if reduction.obstacle:
        return reduction.obstacle, CONTRACTION
    for part, attempt in zip(reduction.parts, attempts):
        if attempt.obstacle:
            route = [] if attempt.culprit is None else part.routes.route(attempt.culprit)
            return attempt.obstacle.replace("{edge}", _name(question, route)), attempt.proved_by
    return "", None


def _name(question: Question, route: list[int]) -> str:
    """The narrowest edge on the route of a contracted edge is the one whose flow it has."""
    if not route:
        return "the flow of a terminal"
    return name_of(question.network, min(route, key=question.graph.high.__getitem__))
