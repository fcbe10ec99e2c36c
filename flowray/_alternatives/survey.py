"""The minimum answers of a whole flow: how many there are, and what all of them hold.

They are all combinations of its parts' answers. So a route or a stretch is in each of them just if
there is one part whose every answer has it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice, product
from math import prod

from flowray._alternatives.listing import Listing
from flowray._alternatives.stretches import Excess, Route, longest_within, maximal, text_of
from flowray._decompose.model.outcome import Outcome
from flowray._decompose.prepare.question import Question
from flowray._decompose.reduce.parts import Part, reduce
from flowray._decompose.reduce.projection import project
from flowray._network.check import fault_in
from flowray._network.components import strong_components
from flowray._network.deadline import Deadline
from flowray._network.errors import InputError
from flowray._network.graph import STARTS, STOPS, Graph
from flowray._network.terms import LONGEST_ANSWER, Element

_LISTING_SHARE, _CLAIMS_SHARE = 0.6, 0.7  # of the time left


@dataclass(slots=True)
class Findings:
    count: int | None
    """The minimum answers found. None where the size is not proved."""
    is_complete: bool
    unique: bool | None
    certain: list[bool]
    """By element of the given answer."""
    safe_paths: list[list[int]]
    others: list[list[Element]]
    """Those listed beside the given answer."""
    was_cut_short: bool = False


class Survey:
    """Raises InputError where the answers could be endless."""

    def __init__(self, question: Question, outcome: Outcome) -> None:
        _refuse_endless(question)
        self._graph, self._elements = question.graph, outcome.elements or []
        self._is_minimum = outcome.status == "optimal"
        self._forced: list[Element] = []
        self._parts: list[_PartSurvey] = []
        if self._is_minimum:
            # With intervals, even a forced route may have several weights.
            reduction = reduce(self._graph, question.flow, True, may_force=self._graph.exact)
            self._forced = reduction.forced
            self._parts = [_PartSurvey(self._graph, p, self._elements) for p in reduction.parts]
            self._parts.sort(key=lambda part: part.listing.graph.edges)

    @property
    def is_complete(self) -> bool:
        return self._is_minimum and all(part.listing.is_complete for part in self._parts)

    def extend(self, wanted: int, deadline: Deadline) -> None:
        """Look for so many answers of each part."""
        for at, part in enumerate(self._parts):
            part.listing.extend(wanted, deadline.share(2 / (len(self._parts) - at + 1)))

    def answers(self) -> Iterator[list[Element]]:
        """Those found so far, each checked. The given one comes first."""
        for choice in product(*[part.expanded() for part in self._parts]):
            answer = sorted(chain(self._forced, *choice), reverse=True)
            if fault := fault_in(self._graph, answer):
                raise AssertionError(f"an alternative failed its check: {fault}")
            yield answer

    def findings(self, most: int, deadline: Deadline) -> Findings:
        if not self._is_minimum:
            return Findings(None, False, None, *self._claims(deadline), [])
        self.extend(most + 1, listing_time := deadline.share(_LISTING_SHARE))
        listings = [part.listing for part in self._parts]
        is_stuck = any(not e.is_complete and len(e.answers) <= most for e in listings)
        counts = [len(e.answers) if e.is_complete else min(most, len(e.answers)) for e in listings]
        certain, safe_paths = self._claims(claims_time := deadline.share(_CLAIMS_SHARE))
        has_other = any(listing.answers[1:] for listing in listings)
        length = 1 + sum(len(edges) for _, edges in self._elements)
        listed = min(most, prod(counts), 1 + LONGEST_ANSWER // length)
        others = list(islice(self.answers(), 1, listed)) if has_other else []
        is_late = is_stuck or claims_time.expired() if listing_time.expired() else False
        unique = False if has_other else self.is_complete or None
        return Findings(
            prod(counts), self.is_complete, unique, certain, safe_paths, others, is_late
        )

    def _claims(self, deadline: Deadline) -> tuple[list[bool], list[list[int]]]:
        owners = {tuple(sorted(edges)): part for part in self._parts for _, edges in part.own}
        certain, stretches = [], []
        for _, edges in self._elements:
            route = Route(self._graph, edges)
            part = owners.get(tuple(route.key))
            is_forced = self._is_minimum and part is None
            certain.append(is_forced or self._is_certain(route, part, deadline))
            if certain[-1] and self._graph.shape == "paths":
                stretches.append(edges)
            else:
                is_safe = partial(self._is_safe, route if is_forced else part, deadline)
                stretches += longest_within(route, is_safe)
        return certain, maximal(stretches)

    @cached_property
    def _excess(self) -> Excess:
        return Excess(self._graph)

    def _is_certain(self, route: Route, part: "_PartSurvey | None", deadline: Deadline) -> bool:
        if part is not None and part.always_has(route, deadline):
            return True
        # A path that holds another, from its source to its sink, is that one; unless it can go on.
        graph, (first, *_), last = self._graph, route.edges, route.edges[-1]
        is_closed_off = (
            graph.tails[first] not in self._entered and graph.heads[last] not in self._left
        )
        return is_closed_off and self._graph.shape == "paths" and self._excess.forces(route.edges)

    @cached_property
    def _entered(self) -> set[int]:
        return {head for head, high in zip(self._graph.heads, self._graph.high) if high}

    @cached_property
    def _left(self) -> set[int]:
        return {tail for tail, high in zip(self._graph.tails, self._graph.high) if high}

    def _is_safe(
        self, home: "Route | _PartSurvey | None", deadline: Deadline, stretch: list[int]
    ) -> bool:
        """`home` is the forced route that the stretch is taken from, or else that route's part."""
        if self._excess.forces(stretch):
            return True
        if isinstance(home, Route):
            return home.holds(stretch, text_of(stretch))
        return home is not None and home.always_holds(stretch, deadline)


class _PartSurvey:
    """A part's answers, on the edges of the whole graph."""

    def __init__(self, graph: Graph, part: Part, elements: list[Element]) -> None:
        self._graph, self._part = graph, part
        first = project(part, [turned for element in elements for turned in _turns(graph, element)])
        first = list({tuple(sorted(edges)): (weight, edges) for weight, edges in first}.values())
        if fault := fault_in(part.graph, first):
            raise AssertionError(f"the answer does not split into its parts: {fault}")
        self.listing = Listing(part.graph, first)
        self.own = part.expand(first)
        self._routes: dict[tuple[int, ...], Route] = {}

    def expanded(self) -> list[list[Element]]:
        return [
            [(w, self._route(edges).edges) for w, edges in each] for each in self.listing.answers
        ]

    def _route(self, edges: list[int]) -> Route:
        if (key := tuple(edges)) not in self._routes:
            self._routes[key] = Route(self._graph, self._part.expand([(1, edges)])[0][1])
        return self._routes[key]

    def always_has(self, route: Route, deadline: Deadline) -> bool:
        return self._always(lambda other: other.key == route.key, deadline)

    def always_holds(self, stretch: list[int], deadline: Deadline) -> bool:
        text = text_of(stretch)
        return self._always(lambda route: route.holds(stretch, text), deadline)

    def _always(self, fits: Callable[[Route], bool], deadline: Deadline) -> bool:
        """Whether it is proved that each answer has such a route."""
        listing, verdicts = self.listing, dict[int, bool]()

        def is_special(edges: list[int]) -> bool:
            route = self._route(edges)
            if id(route) not in verdicts:
                verdicts[id(route)] = fits(route)
            return verdicts[id(route)]

        if deadline.expired() and len(listing.answers) > 1:
            return False
        if not all(any(is_special(e) for _, e in each) for each in reversed(listing.answers)):
            return False
        return listing.is_complete or listing.needs(is_special, deadline)


def _turns(graph: Graph, element: Element) -> list[Element]:
    """A cycle from each of its edges, as only some of them start an edge of a part."""
    weight, edges = element
    if graph.shape != "paths" or graph.tails[edges[0]] != graph.heads[edges[-1]]:
        return [element]
    return [(weight, edges[at:] + edges[:at]) for at in range(len(edges))]


def _refuse_endless(question: Question) -> None:
    """Where no count limits a cycle, or a route that serves a subpath, any load will do."""
    graph, free = question.graph, sorted(question.network.uncounted)
    if not free:
        return
    tails, heads = [graph.tails[edge] for edge in free], [graph.heads[edge] for edge in free]
    if graph.constraints:
        sources, sinks = graph.with_role(STARTS), graph.with_role(STOPS)
        tails += [*[graph.nodes] * len(sources), *sinks]
        heads += [*sources, *[graph.nodes] * len(sinks)]
    component = strong_components(graph.nodes + 1, tails, heads)
    if any(component[tail] == component[head] for tail, head in zip(tails, heads)):
        raise InputError("--alternatives needs a count on every cycle and every route")
