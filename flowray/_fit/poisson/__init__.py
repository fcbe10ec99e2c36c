"""`--fit poisson`: the walks of least deviance plus price that a local search finds.

The bound adds up what no answer can avoid: the deviance among counts that always share a load, and
the price of the walks that it takes to pass every count above 0.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor, log10

from flowray._decompose.model.options import Options
from flowray._decompose.model.outcome import Model, Outcome
from flowray._decompose.stages.width import WIDTH
from flowray._fit.check import fault_in_fit, poisson_error
from flowray._fit.noise import noise_of
from flowray._fit.poisson.part import PartFit, Walk
from flowray._fit.problem import pose_fit
from flowray._network.deadline import Deadline
from flowray._network.flow import FlowNetwork, name_of

LOCAL_SEARCH = "local-search"
_DIGITS = 6  # of a weight
_TOLERANCE = 1e-6  # of the error; within it, the bound counts as met
_SEARCH_SHARE = 0.95  # of the time; the rest is for checking and reporting


class PoissonFit:
    def __init__(self, network: FlowNetwork, options: Options) -> None:
        self.problem = problem = pose_fit(network, options)
        self.noise = noise = noise_of(problem)
        skeletons = problem.parts() if problem.most is None else [problem.whole]
        self.parts = [PartFit(problem, each, noise) for each in skeletons if each.routes]
        self.parts.sort(key=lambda part: part.graph.edges)
        largest = max(noise.counts, default=0) or 1
        self.blank = Outcome(
            "unknown",
            message=problem.note or None,
            unit=Fraction(10) ** min(-9, floor(log10(largest)) - 11),
            model=Model(noise.price, noise.dispersion, noise.variation),
        )
        self.best: Outcome | None = None

    def resume(self, earlier: Outcome) -> None:
        """The search starts anew, to end where it always does. `earlier` stands until then."""
        if earlier.elements is not None and not fault_in_fit(self.problem, earlier, self.noise):
            self.best = replace(earlier, model=self.blank.model)

    def quick_pass(self, deadline: Deadline) -> None:
        if self._obstacle():
            return
        deadline, walks = deadline.share(_SEARCH_SHARE), []
        for part in self.parts:
            found = part.walks(self.problem.most, deadline)
            walks += [Walk(weight, part.skeleton.expand(edges)) for weight, edges in found]
        is_settled = all(part.is_settled for part in self.parts) and not deadline.expired()
        if self.problem.most is not None and len(walks) > self.problem.most:
            message = f"no fit of {self.problem.most} elements was found that holds all subpaths"
            self.blank = replace(self.blank, message=message)
            return
        outcome = self._judged(walks)
        if self.best is None or is_settled or (outcome.error or 0) < (self.best.error or 0):
            self.best = outcome
        if is_settled and outcome.status == "feasible":
            outcome.stopped_by = "settled"

    def deep_pass(self, deadline: Deadline) -> Iterator[None]:
        self.quick_pass(deadline)
        yield from ()

    def outcome(self) -> Outcome:
        if obstacle := self._obstacle():
            proof = replace(self.blank, proved_by=WIDTH.name, proof="exact")
            return replace(proof, status="infeasible", message=obstacle)
        return self.best or self.blank

    def _obstacle(self) -> str:
        problem, fewest = self.problem, sum(part.fewest for part in self.parts)
        if problem.stranded:
            culprit = name_of(problem.network, problem.stranded[0])
            return f"{culprit} has a count, but lies on no route from a source to a sink"
        if problem.most is not None and problem.most < fewest:
            return (
                f"it takes {fewest} elements to pass every count above 0; "
                "--fit absolute can leave counts out"
            )
        return problem.obstacle

    def _judged(self, walks: list[Walk]) -> Outcome:
        unit = self.blank.unit
        weights = [max(1, round(Fraction(f"{w:.{_DIGITS}g}") / unit)) for w, _ in walks]
        elements = sorted(zip(weights, (edges for _, edges in walks)), reverse=True)
        outcome = replace(self.blank, elements=elements, found_by=LOCAL_SEARCH)
        error = poisson_error(self.noise, outcome)
        bound = sum(part.bound for part in self.parts)
        is_met = error - bound <= _TOLERANCE * max(1, error)
        outcome.status = "optimal" if is_met else "feasible"
        outcome.error, outcome.proved_by, outcome.proof = (
            round(Fraction(error) / unit),
            WIDTH.name,
            "exact",
        )
        outcome.error_bound = outcome.error if is_met else floor(Fraction(bound) / unit)
        if fault := fault_in_fit(self.problem, outcome, self.noise):
            raise AssertionError(f"the answer failed its check: {fault}")
        return outcome
