"""The fewest routes that hold all subpaths, and for a slack fit pass every edge with a count.

Each strong component shrinks to one arc, as one walk can pass all of it. A subpath is then a run of
arcs. Each longest run becomes an arc of its own, which leads on to the runs that overlap its end. A
route maps to a path through all the runs that it holds, so a least flow over the needed arcs counts
the routes. See Rizzi, Tomescu and Mäkinen, "On the complexity of Minimum Path Cover with Subpath
Constraints for multi-assembly".
"""

from dataclasses import dataclass

from flowray._fit.exact.flows import Arc, circulation
from flowray._fit.exact.piece import Piece
from flowray._fit.exact.plain import WIDTH
from flowray._fit.exact.routes import in_order, route_through, tour
from flowray._network.graph import SOURCE, Graph

_Ends = tuple[int, int]
_Run = tuple[int, ...]


@dataclass(slots=True)
class _Link:
    ends: _Ends
    duties: set[int]
    """The edges that some route must pass here."""


def covering_routes(piece: Piece) -> list[list[int]]:
    """Their number becomes a bound, unless a subpath left a choice of edges."""
    graph = piece.graph
    links = [_Link((2 * at, 2 * at + 1), set()) for at in range(graph.nodes)]
    links += [
        _Link((2 * graph.component[tail] + 1, 2 * graph.component[head]), set())
        for tail, head in zip(graph.tails, graph.heads)
    ]
    for edge in range(graph.edges):
        if piece.with_slack and piece.needed[edge]:
            links[_link_of(graph, edge)].duties.add(edge)
    runs, had_no_choice = _runs(graph)
    nodes = _add_runs(links, _longest(runs), 2 * graph.nodes)
    usable = links[: graph.nodes] + [
        link
        for at, link in enumerate(links[graph.nodes :])
        if at >= graph.edges or not graph.on_cycle(at)
    ]
    shares = _shares(piece, usable, nodes)
    if shares and had_no_choice:
        piece.raise_bound(min(piece.ample, len(shares)) - 1, piece.ceiling + 1, WIDTH)
    return [route for share in shares if (route := route_through(graph, share))]


def _link_of(graph: Graph, edge: int) -> int:
    return graph.component[graph.tails[edge]] if graph.on_cycle(edge) else graph.nodes + edge


def _runs(graph: Graph) -> tuple[dict[_Run, set[int]], bool]:
    """The edges that the subpaths want on each run, and whether no other runs could hold them."""
    runs: dict[_Run, set[int]] = {}
    had_no_choice = True
    for constraint in graph.constraints:
        edges = in_order(graph, {min(step) for step in constraint})
        walk = tour(graph, graph.tails[edges[0]], edges, graph.heads[edges[-1]]) or []
        had_no_choice &= all(len(step) == 1 for step in constraint)
        had_no_choice &= all(edge in edges or graph.on_cycle(edge) for edge in walk)
        passed = [at for e in walk for at in (graph.component[graph.tails[e]], _link_of(graph, e))]
        if passed:
            run = tuple(dict.fromkeys(passed[1:]))
            runs.setdefault(run, set()).update(edges)
    return runs, had_no_choice


def _longest(runs: dict[_Run, set[int]]) -> dict[_Run, set[int]]:
    """A run that lies within another hands its edges over to it."""
    kept: dict[_Run, set[int]] = {}
    through: dict[int, list[_Run]] = {}
    for run in sorted(runs, key=len, reverse=True):
        host = next((other for other in through.get(run[0], []) if {*run} <= {*other}), None)
        if host is None:
            for link in run:
                through.setdefault(link, []).append(run)
        kept.setdefault(host or run, set()).update(runs[run])
    return kept


def _add_runs(links: list[_Link], runs: dict[_Run, set[int]], nodes: int) -> int:
    """The new number of nodes. A run takes over the duties of the links that it passes."""
    entry = {run: nodes + 2 * at for at, run in enumerate(runs)}
    starting: dict[int, list[_Run]] = {}
    for run in runs:
        starting.setdefault(run[0], []).append(run)
    for run, duties in runs.items():
        start, end = entry[run], entry[run] + 1
        for at, link in enumerate(run):
            duties, links[link].duties = duties | links[link].duties, set()
            for other in starting.get(link, []) if at else []:
                if other[: len(run) - at] == run[at:]:
                    links.append(_Link((end, entry[other]), set()))
        links.append(_Link((start, end), duties))
        links.append(_Link((links[run[0]].ends[0], start), set()))
        links.append(_Link((end, links[run[-1]].ends[1]), set()))
    return nodes + 2 * len(runs)


def _shares(piece: Piece, links: list[_Link], nodes: int) -> list[set[int]]:
    """The duties on each path of a least flow. The first paths take the links with high counts."""
    arcs: list[Arc] = [(*link.ends, min(1, len(link.duties)), None, 0) for link in links]
    sink = 2 * piece.graph.component[piece.graph.sink] + 1
    *flow, value = circulation(nodes, [*arcs, (sink, SOURCE, 0, None, 1)]).flow

    def height(used: tuple[_Link, int]) -> int:
        return max([0] + [count for edge in used[0].duties for count in piece.counts[edge]])

    onward: dict[int, list[_Link]] = {}
    for link, times in sorted(zip(links, flow), key=height):
        onward.setdefault(link.ends[0], []).extend([link] * times)
    shares: list[set[int]] = [set() for _ in range(value)]
    for share in shares:
        node = SOURCE
        while node != sink:
            link = onward[node].pop()
            share |= link.duties
            link.duties, node = set(), link.ends[1]
    return shares
