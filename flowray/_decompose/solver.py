"""Runs the stages of a plan over the parts of one network, under one deadline."""

from collections.abc import Callable, Iterator
from itertools import compress

from flowray._decompose.assembly import assemble, total_bound, total_size, within_size
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.options import Options
from flowray._decompose.model.outcome import Outcome
from flowray._decompose.prepare.question import pose
from flowray._decompose.reduce.parts import reduce
from flowray._decompose.reduce.projection import project
from flowray._decompose.schedule import PLANS, Plan, Step
from flowray._decompose.stages.width import width_of
from flowray._network.check import fault_in
from flowray._network.deadline import Deadline
from flowray._network.flow import FlowNetwork
from flowray._network.graph import Graph

_REPORT_IN_CHECKS = 4  # reporting an answer takes about this many times as long as checking it


class Solver:
    """Raises InputError where the network is no flow."""

    def __init__(
        self,
        network: FlowNetwork,
        options: Options,
        plan: Plan | None = None,
        simplify: bool = True,
    ) -> None:
        self.options, self.plan = options, plan or PLANS[options.method]
        self.question = question = pose(network, options)
        simplify = simplify and options.method != "ilp-plain"
        self.reduction = reduce(question.graph, question.flow, simplify)
        self.attempts = [Attempt(part.graph, part.flow, options) for part in self.reduction.parts]
        self.earlier: Outcome | None = None
        self.goal = size_goal(question.graph, options)
        self.before_step: Callable[[], None] | None = None
        """In a race, brings the attempts up to date."""

    def resume(self, earlier: Outcome) -> None:
        """Go on from an outcome of the same question, unless its answer fails the check."""
        if self.options.exact_proofs and earlier.proof == "solver":
            earlier = earlier.without_claims()
        if earlier.elements is not None:
            if fault_in(self.question.graph, earlier.elements):
                return
            for part, attempt in zip(self.reduction.parts, self.attempts):
                attempt.stage = earlier.found_by or ""
                attempt.offer(project(part, earlier.elements))
        self.earlier = earlier

    def quick_pass(self, deadline: Deadline) -> None:
        if not self.attempts:
            return
        for step in self.plan.first:
            if not self._run(step, deadline, even_if_late=True):
                return
        for step in self.plan.quick:
            if not self._run(step, deadline):
                return

    def deep_pass(self, deadline: Deadline) -> Iterator[None]:
        """Pauses whenever the outcome has improved, so that it can be saved."""
        self.quick_pass(deadline)
        known = None
        for step in self.plan.deep if self._open_attempts() else ():
            state = [(attempt.bound, len(attempt.best or ())) for attempt in self.attempts]
            if step.stage.uses_scip and state != known and self._open_attempts():
                if deadline.left() < 2 * self._time_to_report():
                    return
                known = state
                yield
            if not self._run(step, deadline):
                return

    def _time_to_report(self) -> float:
        """Reporting a long answer must fit into the time limit too, on a slow machine as well."""
        return _REPORT_IN_CHECKS * sum(
            attempt.check_seconds * part.stretch
            for part, attempt in zip(self.reduction.parts, self.attempts)
        )

    def _run(self, step: Step, deadline: Deadline, even_if_late: bool = False) -> bool:
        """Whether there is a point in another stage."""
        waiting = self._open_attempts()
        if not waiting:
            return False
        if not (waiting := [attempt for attempt in waiting if step.stage.suits(attempt.graph)]):
            return True
        if not even_if_late:
            deadline = deadline.within(deadline.left() - self._time_to_report())
            if deadline.expired():
                return False
        share = deadline.share(step.share)
        for at, attempt in enumerate(waiting):
            if even_if_late or not share.expired():
                # Small parts come first and rarely need their time, so each gets a double share.
                left = len(waiting) - at
                own = share if left == 1 else share.share(2 / (left + 1))
                step.stage(attempt, own, step.effort)
        return True

    def _open_attempts(self) -> list[Attempt]:
        if self.before_step:
            self.before_step()
        waiting = [attempt for attempt in self.attempts if not attempt.settled]
        if not waiting or any(attempt.obstacle for attempt in self.attempts):
            return []
        if self.earlier is not None:
            self._share_earlier_bound(self.earlier)
        if self.goal is not None and self._decides(self.goal):
            return []
        if len(waiting) > 1:
            waiting.sort(key=lambda attempt: len(attempt.graph.low))
        return waiting

    def _share_earlier_bound(self, earlier: Outcome) -> None:
        """No part can shed more elements than the whole can."""
        size = total_size(self.reduction, self.attempts)
        if size is not None and earlier.lower_bound:
            for attempt in self.attempts:
                least = len(attempt.best or ()) - (size - earlier.lower_bound)
                attempt.raise_bound(least, earlier.proved_by or "")

    def _decides(self, goal: int) -> bool:
        size = total_size(self.reduction, self.attempts)
        return total_bound(self.reduction, self.attempts) > goal or (
            size is not None and size <= goal
        )

    def outcome(self) -> Outcome:
        outcome = assemble(self.question, self.reduction, self.attempts, self.earlier)
        return outcome if self.goal is None else within_size(outcome, self.goal)


def size_goal(graph: Graph, options: Options) -> int | None:
    """The size that is asked for, if any."""
    if options.size_goal != "width":
        return options.size_goal
    tails, heads, low = (
        [*compress(each, graph.high)] for each in (graph.tails, graph.heads, graph.low)
    )
    return width_of(graph.nodes, tails, heads, low)
