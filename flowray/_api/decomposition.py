"""`flowray.decompose` and its result."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from html import escape
from time import perf_counter
from typing import TYPE_CHECKING, Any

from flowray._api.costs import CostFlow
from flowray._batch.rows import nodes_along
from flowray._batch.settings import Settings
from flowray._decompose.model.options import Method, Repair, Search, TrailModel
from flowray._decompose.model.outcome import Proof, Status
from flowray._decompose.solve import solve
from flowray._formats.answers import verdict
from flowray._network.conversion import edges_of, flow_from_edges
from flowray._network.cost import CostNetwork
from flowray._network.deadline import Deadline
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import simplest, spelled
from flowray._network.terms import Shape

if TYPE_CHECKING:
    import networkx as nx

_MOST_SHOWN = 30  # elements in a summary
_MOST_DRAWN = 300  # edges in a notebook


@dataclass(frozen=True)
class Decomposition:
    """The answer for one graph. The fields mean what the result columns of the same name do.

    Without an answer, `size` is None and the lists are empty. Decimal weights are Fractions.
    """

    status: Status
    size: int | None
    lower_bound: int | None
    weights: list[int | Fraction]
    paths: list[list[Hashable]]
    edges: list[list[int]]
    found_by: str | None
    proved_by: str | None
    seconds: float
    message: str | None
    unit: int | Fraction
    change: int | Fraction | None
    proof: Proof | None
    _network: FlowNetwork = field(repr=False, compare=False)

    def __str__(self) -> str:
        lines = [
            f"{spelled(weight)}: {' -> '.join(map(str, nodes))}"
            for weight, nodes in zip(self.weights[:_MOST_SHOWN], self.paths)
        ]
        more = [f"and {len(self.paths) - _MOST_SHOWN} more"] if self.paths[_MOST_SHOWN:] else []
        return "\n".join([self._verdict(), *lines, *more])

    def to_svg(self) -> str:
        """The graph with its elements in colour."""
        from flowray._report.drawing import draw

        weights = [spelled(weight) for weight in self.weights]
        return draw(self._network, list(zip(weights, self.edges)), self._verdict())

    def _verdict(self) -> str:
        return verdict(vars(self) | {"problem": "paths", "change": float(self.change or 0)})

    def _repr_html_(self) -> str:
        if len(self._network.tails) > _MOST_DRAWN:
            return f"<pre>{escape(str(self))}</pre>"
        return f'<div style="overflow:auto;max-height:720px">{self.to_svg()}</div>'


def decompose(
    graph: "nx.DiGraph[Any] | Iterable[Sequence[Any]] | FlowNetwork | CostFlow",
    *,
    problem: Shape = "paths",
    method: Method = "auto",
    time_limit: float = 60.0,
    flow: str | None = None,
    subpaths: Iterable[Sequence[Hashable]] = (),
    ignore_subpaths: bool = False,
    weights: str | Iterable[float] | None = None,
    tolerance: str | float | None = None,
    repair: Repair | None = None,
    unit: str | float | None = None,
    at_most: int | None = None,
    exactly: int | None = None,
    search: Search = "upward",
    trail_model: TrailModel = "cuts",
    memory_limit: float | None = None,
    exact_proofs: bool = False,
) -> Decomposition:
    """Split a flow into the fewest weighted paths (and cycles), trails or walks.

    `graph` is a directed networkx graph whose edges have the attribute named by `flow` (by default
    "flow", or "low" and "high"); a list of `(tail, head, flow)` or `(tail, head, low, high)`; a
    graph from `flowray.read`; or a flow of a cost network, whose paths lead from its supplies to
    its demands. `subpaths` are lists of nodes. `at_most` and `exactly` ask for an answer of such a
    size instead of the least. The other keywords are the flags of `flowray run`.

    Running out of time is a result, not an exception. A malformed graph raises InputError.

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
        }
    )
    options = replace(settings.options, problem=problem, at_most=at_most, exactly=exactly)
    deadline = Deadline(settings.time_limit)
    network = _network(graph, flow, list(subpaths))
    outcome = solve(network, options, deadline)
    elements = outcome.elements or []
    return Decomposition(
        outcome.status,
        None if outcome.elements is None else len(elements),
        outcome.lower_bound,
        [simplest(weight * outcome.unit) for weight, _ in elements],
        [nodes_along(network, edges) for _, edges in elements],
        [list(edges) for _, edges in elements],
        outcome.found_by,
        outcome.proved_by,
        perf_counter() - started,
        outcome.message,
        outcome.unit,
        outcome.change,
        outcome.proof,
        network,
    )


def _network(graph: Any, flow: str | None, subpaths: list[Sequence[Hashable]]) -> FlowNetwork:
    if isinstance(graph, FlowNetwork):
        if not subpaths:
            return graph
        label = graph.labels.__getitem__
        edges = zip(map(label, graph.tails), map(label, graph.heads), graph.low, graph.high)
        carried = [list(map(label, nodes)) for nodes in graph.subpaths]
        return flow_from_edges(edges, [*carried, *subpaths], graph.name)
    if isinstance(graph, CostFlow):
        return flow_from_edges(graph.edges(), subpaths)
    if isinstance(graph, CostNetwork):
        raise InputError("a cost network has no flow yet; decompose one of its optimal_flows")
    if hasattr(graph, "is_directed"):
        return flow_from_edges(edges_of(graph, flow), subpaths, str(graph.name))
    if isinstance(graph, str) or not isinstance(graph, Iterable):
        raise InputError(
            f"expected a graph or edges, got {type(graph).__name__}; files need read()"
        )
    return flow_from_edges(graph, subpaths)
