"""What each racer runs. Lanes follow from the plan, and from what its stages say they seek."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import LAST
from flowray._decompose.racing.board import Board
from flowray._decompose.racing.findings import Course
from flowray._decompose.schedule import PLANS, Plan, Step, rank_of
from flowray._decompose.solver import Solver
from flowray._network.deadline import Deadline

_SHORT = 100  # the effort of the rounds that take some tenths of a second


def lead(solver: Solver, board: Board, deadline: Deadline) -> Iterator[None]:
    """The solver's deep pass, as it would run alone, but for what it learns from the board."""
    goal = None if solver.goal is None else solver.goal - len(solver.reduction.forced)
    solver.before_step = board.catch_up
    own = board.watch(solver.attempts, deadline.left(), invites=bool(solver.plan.deep), goal=goal)
    yield from solver.deep_pass(own)
    board.catch_up()


def run_lane(course: Course, number: int, board: Board) -> None:
    """Lanes count from 0. Each has its own seeds, and the first begins with the largest part."""
    steps_of = _LANES[number % len(_LANES)]
    options, plan = course.options, PLANS[course.options.method]
    if steps_of is _models:  # other sizes than the lead tries
        options = replace(options, search="doubling" if options.search == "upward" else "upward")
    attempts = [
        Attempt(part.graph(), flow, options, number + 1)
        for part, flow in zip(course.parts, course.flows)
    ]
    deadline = board.watch(attempts, course.seconds, invites=False)
    board.catch_up()
    waiting = sorted((a for a in attempts if not a.settled), key=lambda a: -a.graph.edges)
    for at in range(len(waiting)):
        attempt = waiting[(at + number) % len(waiting)]
        own = deadline.share(min(1, 2 / (len(waiting) - at + 1)))
        for step in () if attempt.best and attempt.flow else (*plan.first, *plan.quick):
            step.stage(attempt, own.share(step.share), step.effort)
        for step in steps_of(plan, attempt):
            if attempt.settled or own.expired():
                break
            # A lane has about half of the stages, so each may take twice its share.
            step.stage(attempt, own.share(min(1, 2 * step.share)), step.effort)
            board.catch_up()


def _answers(plan: Plan, _: Attempt) -> Iterator[Step]:
    """The stages that seek nothing else, from the short rounds on. The lead has done the rest."""
    return (s for s in plan.deep if s.stage.seeks == "answers" and _SHORT <= s.effort < LAST)


def _bounds(plan: Plan, _: Attempt) -> Iterator[Step]:
    """The long rounds, which the lead comes to late. The cheapest stage comes first."""
    steps = (s for s in plan.deep if not s.stage.uses_scip and s.stage.seeks != "answers")
    long = [step for step in steps if step.effort > _SHORT]
    return iter(sorted(long, key=lambda step: rank_of(step.stage.name)))


def _weaker_side(plan: Plan, attempt: Attempt) -> Iterator[Step]:
    """The cheapest bound; then answers, until a gap of 1 is left, which is often the bound's."""
    bounds = _bounds(plan, attempt)
    yield from islice((step for step in bounds if step.stage.suits(attempt.graph)), 1)
    for step in _answers(plan, attempt):
        while step.effort > _SHORT and _gap_is_one(attempt) and (proving := next(bounds, None)):
            yield proving
        yield step
    yield from bounds


def _gap_is_one(attempt: Attempt) -> bool:
    return attempt.best is not None and len(attempt.best) == attempt.bound + 1


def _models(plan: Plan, _: Attempt) -> Iterator[Step]:
    return (step for step in plan.deep if step.stage.uses_scip and step.effort > _SHORT)


_LANES = (_weaker_side, _answers, _bounds, _models)
