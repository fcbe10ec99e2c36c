"""Solves the pieces of an absolute or a slack fit, and shares the elements out among them.

The sharing that is cheapest by the pieces' bounds gives the bound of the whole. Its pieces are
worked on, until it is also the sharing of an answer.
"""

from collections.abc import Iterator
from dataclasses import replace

from flowray._decompose.model.outcome import Outcome
from flowray._fit.check import fault_in_fit
from flowray._fit.exact.piece import Answer, Piece
from flowray._fit.exact.plain import MEDIAN, WIDTH, bound_by_width, glance
from flowray._fit.exact.search.table import Table
from flowray._fit.exact.sharing import Offers, cheapest_sizes
from flowray._fit.exact.work import Work
from flowray._fit.problem import Problem
from flowray._network.deadline import Deadline

_BY_COST = [MEDIAN, WIDTH, "nearest-flow", "two-flows", "greedy", "reroute", "search", "ilp"]
_UNLISTED = "the routes cannot be listed, so only flows, and SCIP on small numbers, give bounds"
_ILP_SHARE = 0.8  # of the time left; the rest is for rerouting, and for other sharings
_LAST_SHARE = 0.98  # of the time; the rest is for the report


class ExactFit:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.most = problem, problem.most or 0
        self.with_slack = problem.options.fit == "slack"
        self.obstacle = problem.obstacle
        if self.with_slack and problem.stranded:
            self.obstacle = "an edge with a count lies on no route from a source to a sink"
        self.skeletons = [] if self.obstacle else problem.parts()
        self.pieces = [
            Piece(
                part.graph, [sorted(problem.counts_along(r)) for r in part.routes], self.with_slack
            )
            for part in self.skeletons
        ]
        for piece in self.pieces:
            glance(piece)
            if piece.graph.edges > 1:
                bound_by_width(piece)
        self.stranded = sum(problem.counts_along(problem.stranded))
        self.works: dict[tuple[Piece, int], Work] = {}
        self.tables: dict[Piece, Table] = {}
        self.earlier: Outcome | None = None

    def resume(self, earlier: Outcome) -> None:
        if self.problem.options.exact_proofs and earlier.proof == "solver":
            earlier = earlier.without_claims()
        if earlier.elements is not None:
            if fault_in_fit(self.problem, earlier):
                return
            slacks = earlier.slacks or [0] * len(earlier.elements)
            for skeleton, piece in zip(self.skeletons, self.pieces):
                own = [(w, s, skeleton.contract(r)) for (w, r), s in zip(earlier.elements, slacks)]
                piece.offer([element for element in own if element[2]], earlier.found_by or "")
        self.earlier = earlier

    def quick_pass(self, deadline: Deadline) -> None:
        while (works := self._open_works()) and self._advance(works, deadline):
            pass
        # A start may rule its size out, and then another sharing needs one.
        while bare := [work for work in works if work.needs_start()]:
            for work in bare:
                work.start(deadline)
            works = self._open_works() if self._answers() is None else []

    def deep_pass(self, deadline: Deadline) -> Iterator[None]:
        deadline = deadline.share(_LAST_SHARE)
        self.quick_pass(deadline)
        while self.problem.options.method != "heuristic" and not deadline.expired():
            works = [work for work in self._open_works() if work.wants_ilp()]
            if not works:
                return
            yield
            works[0].run_ilp(deadline.share(_ILP_SHARE / len(works)), self.problem.options)
            self.quick_pass(deadline)

    def _advance(self, works: list[Work], deadline: Deadline) -> bool:
        """Whether there is a point in another round."""
        moved = False
        for work in works:
            if deadline.expired():
                return False
            moved |= work.advance(deadline)
        return moved

    def _open_works(self) -> list[Work]:
        """The pieces, each at a size, that hold the bound of the whole below its best answer."""
        sizes = self._sizes_by_bounds()
        if sizes is None:
            return []
        waiting = [(p, size) for p, size in zip(self.pieces, sizes) if not p.is_settled(size)]
        if waiting and (answers := self._answers()) is not None:
            error = self.stranded + sum([answer.error for answer in answers])
            if error <= max(self._bound(sizes), self._earlier_bound()):
                return []
        works, spare = [], self.most - sum(sizes)
        for at, (piece, size) in enumerate(waiting):
            more = min(piece.ample - size, spare // (len(waiting) - at))
            if piece.is_settled(size + more):
                more = 0
            spare -= more
            if (key := (piece, size + more)) not in self.works:
                self.works[key] = Work(*key, self.tables)
            works.append(self.works[key])
        return works

    def _sizes_by_bounds(self) -> list[int] | None:
        """None if the bounds show that there is no answer."""
        return None if self.obstacle else cheapest_sizes([*map(_bounds, self.pieces)], self.most)

    def _bound(self, sizes: list[int]) -> int:
        return self.stranded + sum([p.bound_at(size).error for p, size in zip(self.pieces, sizes)])

    def _earlier_bound(self) -> int:
        return int(self.earlier.error_bound or 0) if self.earlier else 0

    def _answers(self) -> list[Answer] | None:
        offers = [[(size, a.error) for size, a in piece.answers.items()] for piece in self.pieces]
        sizes = cheapest_sizes(offers, self.most)
        return None if sizes is None else [p.answers[size] for p, size in zip(self.pieces, sizes)]

    def outcome(self) -> Outcome:
        problem, sizes = self.problem, self._sizes_by_bounds()
        # Every bound has a part in the choice of the sharing, not only the chosen ones.
        proved_by = _costliest([b.stage for piece in self.pieces for b in piece.bounds.values()])
        outcome = Outcome("unknown", proved_by=proved_by, unit=problem.unit)
        outcome.proof = "solver" if proved_by == "ilp" else "exact"
        if sizes is None:
            return replace(outcome, status="infeasible", message=self.obstacle or self._too_few())
        outcome.error_bound, outcome.message = self._bound(sizes), problem.note or None
        if self.earlier and self._earlier_bound() > outcome.error_bound:
            outcome.error_bound = self._earlier_bound()
            outcome.proved_by, outcome.proof = self.earlier.proved_by, self.earlier.proof
        if (answers := self._answers()) is not None:
            self._add_answer(outcome, answers)
        if outcome.status != "optimal" and not all(work.listed for work in self.works.values()):
            outcome.message = "; ".join(filter(None, [problem.note, _UNLISTED]))
        return outcome

    def _add_answer(self, outcome: Outcome, answers: list[Answer]) -> None:
        elements = [
            (weight, skeleton.expand(route), slack)
            for skeleton, answer in zip(self.skeletons, answers)
            for weight, slack, route in answer.elements
        ]
        elements.sort(reverse=True)
        outcome.elements = [(weight, route) for weight, route, _ in elements]
        outcome.slacks = [slack for _, _, slack in elements] if self.with_slack else None
        outcome.error = error = self.stranded + sum([answer.error for answer in answers])
        outcome.found_by = _costliest([answer.stage for answer in answers])
        outcome.status = "optimal" if error == outcome.error_bound else "feasible"
        if fault := fault_in_fit(self.problem, outcome):
            raise RuntimeError(f"a fit failed its check: {fault}")
        if error < (outcome.error_bound or 0):
            raise RuntimeError("a fit errs less than its bound")

    def _too_few(self) -> str:
        duties = ["pass every edge with a count"] * self.with_slack
        duties += ["hold every subpath"] * bool(self.problem.constraints)
        return f"more than {self.most} elements are needed to {' and '.join(duties)}"


def _bounds(piece: Piece) -> Offers:
    """The least size at each level of the piece's bounds."""
    offers, error = [], 0
    sizes = sorted(piece.bounds, reverse=True)
    for size, smaller in zip(sizes, [*sizes[1:], -1]):
        error = max(error, piece.bounds[size].error)
        if error <= piece.ceiling:
            offers.append((smaller + 1, error))
    return offers


def _costliest(stages: list[str]) -> str:
    return max({*stages} & {*_BY_COST}, key=_BY_COST.index, default=MEDIAN)
