"""The judge of fits. It adds every error up again on the network, apart from the solvers."""

from collections import Counter
from itertools import pairwise
from math import inf, isclose, log

from flowray._decompose.model.outcome import Outcome
from flowray._fit.noise import Noise, noise_of
from flowray._fit.problem import Problem
from flowray._network.terms import Element, holds, totals


def fault_in_fit(problem: Problem, outcome: Outcome, noise: Noise | None = None) -> str | None:
    """What is wrong with the elements of `outcome`, or with its error, or None."""
    elements, fit = outcome.elements or [], problem.options.fit
    if fault := _fault_in_routes(problem, elements):
        return fault
    if any(type(weight) is not int or weight < (fit != "slack") for weight, _ in elements):
        return "an element has a weight that is not allowed"
    if fit == "poisson":
        error = poisson_error(noise or noise_of(problem), outcome)
        claimed = float((outcome.error or 0) * outcome.unit)
        return (
            None if isclose(error, claimed, rel_tol=1e-6, abs_tol=1e-6) else f"the error is {error}"
        )
    loads = totals(elements, len(problem.counts))
    misses = [0 if c is None else abs(c - load) for c, load in zip(problem.counts, loads)]
    if fit == "slack":
        slacks = outcome.slacks or []
        if len(slacks) != len(elements) or any(type(s) is not int or s < 0 for s in slacks):
            return "an element lacks a whole slack"
        rooms = totals(zip(slacks, [edges for _, edges in elements]), len(loads))
        if any(miss > room for miss, room in zip(misses, rooms)):
            return "an edge is further off than the slacks through it allow"
        misses = slacks
    return None if sum(misses) == outcome.error else f"the error is {sum(misses) * outcome.unit}"


def poisson_error(noise: Noise, outcome: Outcome) -> float:
    """The deviance of the counts from the loads, plus the price of the elements."""
    elements = outcome.elements or []
    loads: Counter[int] = Counter()
    for edge, load in enumerate(totals(elements, len(noise.count_of))):
        loads[noise.count_of[edge]] += load
    error, unit = noise.price * len(elements), float(outcome.unit)
    for at, (count, precision) in enumerate(zip(noise.counts, noise.precisions)):
        mean = loads[at] * unit
        surprise = (count * log(count / mean) if mean else inf) if count else 0
        error += 2 * precision * max(0, surprise - count + mean)
    return error


def _fault_in_routes(problem: Problem, elements: list[Element]) -> str | None:
    tails, heads, ends = problem.network.tails, problem.network.heads, problem.ends
    if problem.most is not None and len(elements) > problem.most:
        return f"there are more than {problem.most} elements"
    for position, (_, edges) in enumerate(elements):
        if not edges or not all(0 <= edge < len(tails) for edge in edges):
            return f"element {position} names an edge that does not exist"
        if any(heads[one] != tails[other] for one, other in pairwise(edges)):
            return f"element {position} has edges that do not follow each other"
        first, last = tails[edges[0]], heads[edges[-1]]
        is_circle = first == last and problem.options.allows_circles(problem.network)
        if not is_circle and (first not in ends.sources or last not in ends.sinks):
            return f"element {position} does not lead from a source to a sink"
    used = [set(edges) for _, edges in elements]
    if not all(any(holds(edges, each) for edges in used) for each in set(problem.constraints)):
        return "no element holds one of the subpaths"
    return None
