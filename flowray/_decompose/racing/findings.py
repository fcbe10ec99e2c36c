"""What racers send each other: the parts of a network, and what is known about each.

A finding holds for every racer, because the helpers get their parts from the lead, edge for edge,
and never reduce the network themselves. Whoever takes over an answer checks it again.
"""

from typing import NamedTuple

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.options import Options
from flowray._network.arrays import Ints
from flowray._network.graph import STARTS, STOPS, Graph, graph_of
from flowray._network.terms import Constraint, Element, Shape


class Finding(NamedTuple):
    """The fields of an `Attempt` at one moment."""

    best: list[Element] | None
    found_by: str
    bound: int
    proved_by: str
    weightings: list[tuple[int, ...]]
    obstacle: str
    culprit: int | None

    @classmethod
    def of(cls, attempt: Attempt) -> "Finding":
        answer, bound = (attempt.best, attempt.found_by), (attempt.bound, attempt.proved_by)
        return cls(*answer, *bound, list(attempt.weightings), attempt.obstacle, attempt.culprit)

    def joined(self, other: "Finding") -> "Finding":
        """The better answer with the better bound: this very finding, if `other` adds nothing."""
        is_smaller = other.best is not None and (
            self.best is None or len(other.best) < len(self.best)
        )
        finder = other if is_smaller else self
        prover = other if other._strength() > self._strength() else self
        if finder is prover:
            return finder
        return prover._replace(best=finder.best, found_by=finder.found_by)

    def _strength(self) -> tuple[bool, int, bool]:
        return bool(self.obstacle), self.bound, bool(self.weightings)

    def teach(self, attempt: Attempt) -> None:
        """The credit stays with the stages that earned it, and so does the kind of proof."""
        caller, attempt.stage = attempt.stage, self.found_by
        attempt.offer(self.best)
        if not attempt.obstacle:
            attempt.stage = self.proved_by
            attempt.raise_bound(self.bound)
            if self.obstacle:
                attempt.rule_out(self.obstacle, self.culprit)
            elif attempt.bound == self.bound and not attempt.weightings:
                attempt.weightings = list(self.weightings)
        attempt.stage = caller


Findings = dict[int, Finding]
"""By the number of the part."""


def merge(known: Findings, heard: Findings) -> Findings:
    """The findings that `heard` has improved in `known`."""
    gains = {}
    for at, finding in heard.items():
        joined = known[at].joined(finding) if at in known else finding
        if joined is not known.get(at):
            known[at] = gains[at] = joined
    return gains


class Sketch(NamedTuple):
    """The graph of a part, in a form that can be pickled and compared."""

    edges: tuple[Ints, Ints, Ints, Ints]
    component: Ints
    terminals: tuple[set[int], set[int]]
    shape: Shape
    acyclic: bool
    constraints: list[Constraint]
    weights: tuple[int, ...]

    @classmethod
    def of(cls, graph: Graph) -> "Sketch":
        return cls(
            (graph.tails, graph.heads, graph.low, graph.high),
            graph.component,
            (graph.with_role(STARTS), graph.with_role(STOPS)),
            graph.shape,
            graph.acyclic,
            graph.constraints,
            graph.weights,
        )

    def graph(self) -> Graph:
        graph = graph_of(len(self.component), *self.edges)
        graph.component[:] = self.component
        graph.set_terminals(*self.terminals)
        graph.shape, graph.acyclic = self.shape, self.acyclic
        graph.constraints, graph.weights = self.constraints, self.weights
        graph.index()
        return graph


class Course(NamedTuple):
    """All that a helper needs to join a race."""

    parts: list[Sketch]
    flows: list[list[int] | None]
    options: Options
    seconds: float
    """What is left of the time limit."""


class Bulletin(NamedTuple):
    findings: Findings
    course: Course | None = None
    """In the lead's first bulletin, which invites helpers."""
