"""The exact searches as a stage. Each is asked for the size `bound`, until one finds an answer."""

from random import Random

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST, QUICK, Stage
from flowray._decompose.stages.search.by_edges import Brancher
from flowray._decompose.stages.search.by_given_weights import GivenWeightSearch
from flowray._decompose.stages.search.by_routes import RouteSearch
from flowray._decompose.stages.search.routes import all_routes
from flowray._decompose.stages.two_cuts import sample_cuts
from flowray._decompose.variants import fitted, propose
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

_DEEPEST = 700  # calls on the stack: a path adds one for each of its nodes, and three more
_MOST_CUTS = 12
MOST_ROUTES = 2000
_MOST_CHOICES = 10_000  # of a route and a given weight
LARGEST_SIZE = 40
"""For the searches over listed routes."""


def _exhaust(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    # These are steps along an edge. A step over all listed routes counts for many.
    graph, visits = attempt.graph, 3000 * effort
    if not graph.weights:
        _by_edges(attempt, deadline.share(0.3 if graph.constraints else 0.8), visits)
    if attempt.settled or attempt.bound > LARGEST_SIZE:
        return
    routes = all_routes(
        graph, min(MOST_ROUTES, visits // 50, _MOST_CHOICES // (len(graph.weights) + 1))
    )
    if routes is None:
        _by_edges(attempt, deadline, visits * bool(graph.weights))
    elif graph.weights:
        _with_given_weights(attempt, routes, deadline, visits // 100)
    else:
        _by_routes(attempt, routes, deadline, 3 * visits // (len(routes) + 10))


def _by_edges(attempt: Attempt, deadline: Deadline, visits: int) -> None:
    """This search ignores subpaths and given weights, which only remove answers."""
    if not (visits and attempt.best):
        return
    brancher = edge_search(attempt.graph, len(attempt.best) - 1, attempt.random, deadline)
    while (
        brancher and not attempt.settled and brancher.search(attempt.bound, visits, deadline, None)
    ):
        if brancher.answer:
            propose(attempt, fitted(attempt, brancher.answer, deadline))
            return
        attempt.raise_bound(attempt.bound + 1)


def _by_routes(attempt: Attempt, routes: list[list[int]], deadline: Deadline, visits: int) -> None:
    """No answer needs more elements than there are routes."""
    graph, most = attempt.graph, min(LARGEST_SIZE, len(attempt.best or routes))
    search = route_search(graph, routes, most)
    if routes and not search:
        return
    while search and not attempt.settled and attempt.bound <= most:
        if not search.search(attempt.bound, visits, deadline, None):
            return
        if search.answer:
            attempt.offer(search.answer)
            return
        attempt.raise_bound(attempt.bound + 1)
    if attempt.best is None and attempt.bound > len(routes):
        attempt.rule_out(f"no decomposition into {graph.shape} meets all conditions")


def _with_given_weights(
    attempt: Attempt, routes: list[list[int]], deadline: Deadline, visits: int
) -> None:
    search = given_weight_search(attempt, routes, deadline)
    while not attempt.settled and attempt.bound <= LARGEST_SIZE:
        if not search.search(attempt.bound, visits, deadline):
            return
        if search.answer:
            attempt.offer(search.answer)
            return
        if search.size_mattered:
            attempt.raise_bound(attempt.bound + 1)
        else:
            attempt.rule_out("no decomposition has only the given weights")


def edge_search(graph: Graph, most: int, random: Random, deadline: Deadline) -> Brancher | None:
    """The search by edges for up to `most` paths, if it suits the graph."""
    if not (graph.acyclic and graph.exact and graph.fits_machine_words):
        return None
    if most * (graph.nodes + 3) > _DEEPEST:
        return None
    cuts = sample_cuts(graph, random, 4, deadline)[:_MOST_CUTS]
    return Brancher(graph, cuts, most) if cuts else None


def route_search(graph: Graph, routes: list[list[int]] | None, most: int) -> RouteSearch | None:
    """The search for up to `most` of these routes, if it can count their loads in 64 bits."""
    if not routes or most > LARGEST_SIZE:
        return None
    most_passes = max(map(len, routes)) if graph.shape == "walks" else 1
    fits = max(graph.high) * most_passes * (len(routes) + LARGEST_SIZE) < 2**62
    return RouteSearch(graph, routes, most) if fits else None


def given_weight_search(
    attempt: Attempt, routes: list[list[int]], deadline: Deadline
) -> GivenWeightSearch:
    """The search, with cuts of the condensation; a simple element also passes a node only once."""
    graph = attempt.graph
    cuts = sample_cuts(graph, attempt.random, 4, deadline)[:_MOST_CUTS]
    if graph.has_cycle_elements:
        cuts += graph.leaving + graph.entering
    return GivenWeightSearch(graph, routes, cuts)


SEARCH = Stage(
    "search", _exhaust, dict.fromkeys([QUICK, 10, 100, 1000], 0.1) | {LAST: 0.6}, seeks="bounds"
)
