"""A bound from many cuts at once.

List the weights that two cuts allow for the size `bound`, and keep those that also fit every other
cut and every edge. If none is left, no answer has that size, nor a smaller one, whose weights
could be split. So the step owes nothing to the stage that gave the bound before it.
"""

from itertools import combinations_with_replacement
from math import gcd

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK as QUICK
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.all_cuts.refinements import (
    TooManyError,
    Weights,
    may_fill,
    refinements,
)
from flowray._decompose.stages.cycles import forced_cycles
from flowray._decompose.stages.two_cuts import flows_across, sample_cuts
from flowray._decompose.stages.two_cuts.groups import Linker
from flowray._decompose.stages.width.antichain import antichain_of
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

_LARGEST_SIZE = 100  # the listing recurses a few calls deep for each weight
_MOST_CUTS, _MOST_PAIRED = 200, 40
_MANY = 10
_LARGEST_SUMMED = 1 << 14


def _weigh(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    """Raises the bound until some weights fit, and leaves those in `attempt.weightings`."""
    graph = attempt.graph
    if attempt.weightings:
        return
    antichain = antichain_of(graph, [1] * len(graph.low), deadline)
    sampled = sample_cuts(graph, attempt.random, 10, deadline.share(0.2))
    cuts = flows_across(graph, [antichain, *sampled])[:_MOST_CUTS]
    if not antichain or max(attempt.bound, *map(len, cuts)) > _LARGEST_SIZE:
        return
    try:
        one, other = _strictest_pair(cuts, deadline)
        while not attempt.settled and attempt.bound <= min(_LARGEST_SIZE, _most(attempt)):
            fitting: list[Weights] = []
            for size in _path_counts(graph, attempt.bound):
                for weights in sorted(refinements(one, other, size, deadline)):
                    if deadline.expired():
                        return
                    # Once many fit, the bound will not rise, and a thorough test is wasted.
                    tested = len(cuts) if len(fitting) < _MANY else _MANY
                    if _fits_edges(graph, weights, attempt.bound) and _fits_cuts(
                        weights, cuts, tested, deadline
                    ):
                        fitting.append(weights)
            attempt.weightings = fitting
            if attempt.weightings:
                return
            attempt.raise_bound(attempt.bound + 1)
    except TooManyError:
        return


def _most(attempt: Attempt) -> int:
    """Without an answer to meet, the bound could rise for ever."""
    return len(attempt.best) if attempt.best else len(attempt.graph.low)


def _path_counts(graph: Graph, size: int) -> range:
    """How many of `size` elements can lead from the source to the sink."""
    return range(1 if graph.has_cycle_elements else size, size - forced_cycles(graph) + 1)


def _strictest_pair(cuts: list[Weights], deadline: Deadline) -> tuple[Weights, Weights]:
    linker = Linker(2 * max(map(len, cuts)))

    def strictness(pair: tuple[Weights, Weights]) -> tuple[int, int]:
        if deadline.expired():
            raise TooManyError
        one, other = pair
        return linker.fewest(list(one), list(other), len(cuts[0]), 10_000), len(one) + len(other)

    return max(combinations_with_replacement(cuts[:_MOST_PAIRED], 2), key=strictness)


def _fits_cuts(weights: Weights, cuts: list[Weights], tested: int, deadline: Deadline) -> bool:
    """A cut that rules one list out moves to the front, as it tends to rule out the next."""
    for at, flows in enumerate(cuts[:tested]):
        if deadline.expired():
            raise TooManyError
        if not may_fill(weights, flows):
            cuts.insert(0, cuts.pop(at))
            return False
    return True


def _fits_edges(graph: Graph, weights: Weights, size: int) -> bool:
    """Each flow is a sum of weights, which repeat only where a walk can, or a cycle could help."""
    once = 1
    within = (1 << _LARGEST_SUMMED) - 1
    small = [weight for weight in weights if weight < _LARGEST_SUMMED]
    for weight in small:
        once |= once << weight & within
    often = once if len(weights) == size else within
    for weight in small if graph.shape == "walks" else ():
        while weight < _LARGEST_SUMMED:
            often |= often << weight & within
            weight *= 2
    divisor = gcd(*weights) if len(weights) == size else 1
    return not any(flow % divisor for flow in graph.low) and all(
        (often if graph.on_cycle(edge) else once) >> flow & 1
        for edge, flow in enumerate(graph.low)
        if flow < _LARGEST_SUMMED
    )


ALL_CUTS = Stage(
    "all-cuts",
    _weigh,
    {10: 0.06, 300: 0.2},
    suits=lambda graph: graph.exact and not graph.weights and graph.fits_machine_words,
    seeks="bounds",
)
