"""What a fit is asked, and the smaller graph on which it works."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from flowray._decompose.model.options import Options
from flowray._decompose.prepare.ends import Ends, structural_ends
from flowray._decompose.prepare.question import constraints_of
from flowray._decompose.prepare.units import scale
from flowray._decompose.stages.width import width_of
from flowray._fit.skeleton import Skeleton, skeleton_of
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import Number
from flowray._network.terms import Constraint


@dataclass
class Problem:
    network: FlowNetwork
    options: Options
    counts: list[int | None]
    """By edge of the network, in whole units. None where it has no count."""
    unit: Number
    ends: Ends
    constraints: list[Constraint]
    """On the edges of the network."""
    whole: Skeleton
    note: str

    @cached_property
    def stranded(self) -> list[int]:
        """The edges with a count above 0 that lie on no route from a source to a sink."""
        passed = {edge for route in self.whole.routes for edge in route}
        return [edge for edge, count in enumerate(self.counts) if count and edge not in passed]

    @cached_property
    def width(self) -> int:
        return self.width_of(self.whole)

    @cached_property
    def most(self) -> int | None:
        """The most elements that an answer may have."""
        asked = self.options.at_most
        if asked is None and self.options.fit == "poisson":
            return None
        return asked if isinstance(asked, int) else self.width

    @property
    def obstacle(self) -> str:
        """Why no fit has an answer, if a subpath shows that at once."""
        if all(map(all, self.whole.graph.constraints)):
            return ""
        return "a subpath uses an edge that lies on no route from a source to a sink"

    def width_of(self, skeleton: Skeleton) -> int:
        """The fewest elements that cover each of its edges that has a count above 0."""
        graph, counts = skeleton.graph, self.counts
        needed = [any(counts[edge] for edge in route) for route in skeleton.routes]
        return width_of(graph.nodes, graph.tails, graph.heads, needed)

    def counts_along(self, route: Iterable[int]) -> list[int]:
        return [count for edge in route if (count := self.counts[edge]) is not None]

    def parts(self) -> list[Skeleton]:
        """Pieces that share no inner node and no subpath. Only the size limit ties them."""
        coverage = self.network.coverage
        is_whole = self.obstacle or (coverage and coverage.mirrors)
        return [self.whole] if is_whole else self.whole.parts()


def pose_fit(network: FlowNetwork, options: Options) -> Problem:
    """Raises InputError where no fit can be asked of `network`."""
    if network.low != network.high:
        raise InputError("--fit is not supported for a graph whose edges have intervals")
    scaled = scale(network, options)
    counts = [None if e in network.uncounted else count for e, count in enumerate(scaled.low)]
    constraints = [] if options.ignore_subpaths else constraints_of(network)
    ends = structural_ends(network, scaled.low, bool(network.coverage))
    if network.coverage and not (ends.sources or options.allows_circles(network)):
        raise InputError("the graph is circular; use --fit poisson, or name --sources and --sinks")
    whole = skeleton_of(network, ends, constraints, options.allows_circles(network))
    if options.problem == "paths" and not whole.graph.acyclic:
        raise InputError("the graph has cycles, so a fit needs --problem walks")
    note = "; ".join(filter(None, [scaled.note, ends.note]))
    return Problem(network, options, counts, scaled.unit, ends, constraints, whole, note)
