"""Lanes and their findings, against exhaustive search."""

import pickle
from collections import Counter

import pytest
from oracle import random_case, seeds
from solving import KINDS, VARIANTS, assert_sound, only, question

from flowray._decompose.racing import board as boards
from flowray._decompose.racing.board import Board
from flowray._decompose.racing.findings import Finding
from flowray._decompose.racing.lanes import lead, run_lane
from flowray._decompose.schedule import GREEDY, ILP
from flowray._decompose.solver import Solver
from flowray._network.deadline import Deadline


@pytest.fixture(autouse=True)
def _no_head_start(monkeypatch):
    monkeypatch.setattr(boards, "HEAD_START", 0)


def posted(message):
    return pickle.loads(pickle.dumps(message))


def raced(solver, number):
    """The outcome of a lead that is helped by one lane."""
    own, other = Board(), Board()
    for _ in lead(solver, own, Deadline(20)):
        pass
    if invitation := posted(own.bulletin()):
        other.hear(invitation.findings)
        run_lane(invitation.course._replace(seconds=0.05), number, other)
        if news := posted(other.bulletin()):
            own.hear(news.findings)
        own.catch_up()
    return solver.outcome()


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_lead_learns_from_any_lane_is_true(kind):
    credits = Counter()
    for seed in seeds(32):
        case = random_case(seed, kind, VARIANTS[seed // 4 % 4])
        outcome = raced(Solver(*question(case), only(GREEDY), simplify=seed % 3 > 0), seed % 4)
        assert_sound(case, outcome, case.optimum())
        if outcome.proved_by in ("ilp", "light-paths", "given-weights"):
            assert outcome.proof == "solver"
        credits[outcome.proved_by] += 1
    assert credits.keys() - {"width", "contraction", "intervals"}


def opened(goal=None):
    case = random_case(0, "dag")
    solver, board = Solver(*question(case), simplify=False), Board()
    return solver, board, board.watch(solver.attempts, 60, invites=True, goal=goal)


def finding(size, bound, stage):
    return {0: Finding([(1, [0])] * size, stage, bound, stage, [], "", None)}


def test_mail_reaches_an_attempt_only_between_stages_and_is_checked():
    solver, board, _ = opened()
    (attempt,) = solver.attempts
    board.hear(finding(9, 2, ILP.name))
    assert attempt.bound == 1
    board.catch_up()
    assert (attempt.bound, attempt.best) == (2, None)
    assert (solver.outcome().proved_by, solver.outcome().proof) == ("ilp", "solver")


@pytest.mark.parametrize(
    ("size", "bound", "goal", "is_over"),
    [(5, 4, None, False), (5, 5, None, True), (5, 3, 5, True), (6, 4, 3, True), (6, 4, 4, False)],
)
def test_a_race_ends_when_the_findings_of_two_racers_decide_it(size, bound, goal, is_over):
    _, board, deadline = opened(goal)
    board.hear(finding(size, 1, "regroup"))
    board.hear(finding(9, bound, "all-cuts"))
    assert deadline.expired() == is_over
