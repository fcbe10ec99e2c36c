"""`flowray.decompose` and its result."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from html import escape
from time import perf_counter
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, get_args

from flowray._alternatives.survey import Survey
from flowray._api.costs import CostFlow
from flowray._api.inputs import network_of
from flowray._batch.helpers import Helpers
from flowray._batch.settings import Settings
from flowray._decompose.model.options import (
    Fit,
    Method,
    Options,
    Repair,
    Search,
    TrailModel,
    choose,
)
from flowray._decompose.model.outcome import Outcome, Proof, Status
from flowray._decompose.prepare.question import pose
from flowray._fit.solvers import solve
from flowray._formats.answers import marked, number, verdict
from flowray._network.deadline import Deadline
from flowray._network.flow import FlowNetwork
from flowray._network.lifting import Lifting
from flowray._network.numbers import Number, simplest, spelled
from flowray._network.terms import Shape

if TYPE_CHECKING:
    import networkx as nx

_MOST_SHOWN = 30  # elements in a summary
_MOST_DRAWN = 300  # edges in a notebook


Graphlike: TypeAlias = "nx.DiGraph[Any] | Iterable[Any] | FlowNetwork | CostFlow"


class _Context(NamedTuple):
    lifting: Lifting
    options: Options
    outcome: Outcome


@dataclass(frozen=True)
class Decomposition:
    """The answer for one graph. The fields mean what the result columns of the same name do.

    Without an answer, `size` is None and the lists are empty. Decimal weights are Fractions, and
    those of a Poisson fit are floats. A cover has no weights.
    """

    status: Status
    size: int | None
    lower_bound: int | None
    weights: list[int | Fraction | float]
    paths: list[list[Hashable]]
    edges: list[list[int]]
    found_by: str | None
    proved_by: str | None
    seconds: float
    message: str | None
    unit: int | Fraction
    change: int | Fraction | None
    proof: Proof | None
    error: int | Fraction | float | None
    error_bound: int | Fraction | float | None
    slacks: list[int | Fraction | float] | None
    price: float | None
    dispersion: float | None
    variation: float | None
    _context: _Context = field(repr=False, compare=False)
    alternatives: int | None = None
    alternatives_complete: bool | None = None
    unique: bool | None = None
    certain: list[bool] | None = None
    safe_paths: list[list[Hashable]] | None = None

    def __str__(self) -> str:
        lines = [
            f"{weight}: " * bool(weight) + " -> ".join(map(str, nodes))
            for weight, nodes in zip(self._weights_shown(), self.paths[:_MOST_SHOWN])
        ]
        more = [f"and {len(self.paths) - _MOST_SHOWN} more"] if self.paths[_MOST_SHOWN:] else []
        return "\n".join([self._verdict(), *marked(lines, self.certain), *more])

    def to_svg(self) -> str:
        """The graph with its elements in colour."""
        from flowray._report.drawing import draw, strands_of

        routes = self._weights_shown(), self.paths, self.edges
        strands = strands_of(*routes, self.certain, self.safe_paths)
        return draw(self._context.lifting.given, strands, self._verdict())

    def _weights_shown(self) -> list[str]:
        shown = [number(w) if isinstance(w, float) else spelled(w) for w in self.weights]
        return shown or [""] * len(self.paths)

    def _verdict(self) -> str:
        return verdict(vars(self) | {"problem": "paths", "change": float(self.change or 0)})

    def _repr_html_(self) -> str:
        if len(self._context.lifting.given.tails) > _MOST_DRAWN:
            return f"<pre>{escape(str(self))}</pre>"
        return f'<div style="overflow:auto;max-height:720px">{self.to_svg()}</div>'


def decompose(
    graph: Graphlike,
    *,
    problem: Shape | Literal["cover"] | None = None,
    method: Method = "auto",
    time_limit: float = 60.0,
    flow: str | None = None,
    subpaths: Iterable[Sequence[Hashable]] = (),
    ignore_subpaths: bool = False,
    weights: str | Iterable[float] | None = None,
    tolerance: str | float | None = None,
    repair: Repair | None = None,
    unit: str | float | None = None,
    at_most: int | Literal["width"] | None = None,
    exactly: int | None = None,
    search: Search = "upward",
    trail_model: TrailModel = "cuts",
    memory_limit: float | None = None,
    exact_proofs: bool = False,
    fit: Fit | None = None,
    price: float | None = None,
    dispersion: float | None = None,
    sources: str | Iterable[Hashable] = (),
    sinks: str | Iterable[Hashable] = (),
    node_counts: str | Mapping[Any, Any] | None = None,
    alternatives: int | None = None,
    workers: int | None = None,
) -> Decomposition:
    """Split a flow into the fewest weighted paths (and cycles), trails or walks.

    Returns a `Decomposition`. Running out of time is a result, not an exception. A malformed graph
    raises InputError, and keywords that have no meaning together raise SettingError.

    The graph:
        graph: a directed networkx graph; a list of `(tail, head, flow)` or `(tail, head, low,
            high)`; a dict `{tail: {head: flow}}`; a graph from `flowray.read`; or a flow of a cost
            network, whose paths lead from its supplies to its demands. A flow of None is no count.
        flow: the edge attribute with the flows. By default "flow", "low" and "high", or another
            usual name.
        node_counts: counts on nodes, as a mapping or as the name of a node attribute. Edges then
            need no flow.
        subpaths: lists of nodes, or of edges. Each must lie in some element.
        ignore_subpaths: leave out the subpaths that the graph brings.
        sources, sinks: further nodes at which elements may start, or end.

    The question:
        problem: "paths" (with cycles; the default), "trails", "walks", or "cover" for the fewest
            paths or walks that pass every edge. A fit takes walks where the graph has cycles.
        fit: for noisy counts. "poisson" also chooses the number of elements; "absolute" and "slack"
            are exact, with as many elements as the graph is wide.
        price: the deviance that an element of a Poisson fit must explain.
        dispersion: a count's variance over its mean, for a Poisson fit. By default it is estimated.
        at_most: any answer of at most this size, or of at most the "width", will do.
        exactly: the answer must have this size.
        weights: the only weights allowed: numbers, "powers-of-two", "powers-of-N" or "auto".
        tolerance: how far each flow may be off, such as 3 or "10%".
        repair: for a flow that does not balance. "min-error" takes the nearest one that does, and
            "terminals" lets paths start and end where it does not.
        unit: round the flows to multiples of this.
        alternatives: look for up to so many minimum decompositions, and fill `unique`, `certain`
            and `safe_paths`. `minimum_decompositions` yields them.

    The effort:
        method: "auto", "heuristic" (no SCIP), "greedy", "bfs", "ilp" or "ilp-plain".
        time_limit: seconds for all stages together.
        workers: so many processes race on a hard graph, all but this one on Ray.
        memory_limit: megabytes for each SCIP model.
        exact_proofs: accept only proofs in integer arithmetic, and none by SCIP.
        search: how the ILP tries sizes: "upward" or "doubling".
        trail_model: how the ILP connects trails: "cuts" or "reachability".

    >>> edges = [("s", "a", 5), ("s", "b", 2), ("a", "b", 1), ("a", "t", 4), ("b", "t", 3)]
    >>> print(decompose(edges))
    optimal, size 3
    4: s -> a -> t
    2: s -> b -> t
    1: s -> a -> b -> t

    References: Grigorjew, Dias, Cracco, Rizzi and Tomescu, "Accelerating ILP solvers for Minimum
    Flow Decompositions through search space and dimensionality reductions"; Dias, Williams, Mumey
    and Tomescu, "Minimum Flow Decomposition in Graphs with Cycles using Integer Linear
    Programming".
    """
    started = perf_counter()
    if problem is not None:
        choose("problem", problem, (*get_args(Shape), "cover"))
    settings = Settings.of(
        {
            "method": method,
            "time_limit": time_limit,
            "ignore_subpaths": ignore_subpaths,
            "weights": weights,
            "tolerance": tolerance,
            "repair": "terminals" if isinstance(graph, CostFlow) else repair,
            "unit": unit,
            "search": search,
            "trail_model": trail_model,
            "memory_limit": memory_limit,
            "exact_proofs": exact_proofs,
            "problem": problem,
            "fit": fit,
            "price": price,
            "dispersion": dispersion,
            "sources": sources,
            "sinks": sinks,
            "alternatives": alternatives,
            "workers": workers,
        }
    )
    options = replace(settings.options, at_most=at_most, exactly=exactly)
    deadline = Deadline(settings.time_limit)
    network = network_of(graph, flow, subpaths, node_counts, needs_counts=not options.cover)
    lifting = options.lift(network)
    with Helpers(settings, warnings.warn) as helpers:
        outcome = solve(lifting.network, options, deadline, helpers.next_board())
        result = described(lifting, options, outcome, perf_counter() - started)
    if not alternatives or outcome.elements is None:
        return result
    found = Survey(pose(lifting.network, options), outcome).findings(alternatives, deadline)
    return replace(
        result,
        seconds=perf_counter() - started,
        alternatives=found.count,
        alternatives_complete=found.is_complete,
        unique=found.unique,
        certain=found.certain,
        safe_paths=lifting.stretches(found.safe_paths),
    )


def described(
    lifting: Lifting, options: Options, outcome: Outcome, seconds: float
) -> Decomposition:
    """The outcome in the user's labels and units."""
    routes = [lifting.lowered(edges) for _, edges in outcome.elements or []]
    price, dispersion, variation = outcome.model or (None, None, None)

    def measured(count: Number) -> Number | float:
        return float(count * outcome.unit) if outcome.model else simplest(count * outcome.unit)

    return Decomposition(
        outcome.status,
        None if outcome.elements is None else len(routes),
        outcome.lower_bound,
        [measured(weight) for weight, _ in outcome.elements or [] if not options.cover],
        [labels for labels, _ in routes],
        [list(edges) for _, edges in routes],
        outcome.found_by,
        outcome.proved_by,
        seconds,
        outcome.message,
        outcome.unit,
        outcome.change,
        outcome.proof,
        None if outcome.error is None else measured(outcome.error),
        None if outcome.error_bound is None else measured(outcome.error_bound),
        None if outcome.slacks is None else list(map(measured, outcome.slacks)),
        price,
        dispersion,
        variation,
        _Context(lifting, options, outcome),
    )
