"""Improves an answer where the routes are too many to list. It proves nothing.

Each element is offered the route that best explains what the others leave. Then the search chooses
among all routes seen lately, and weighs them.
"""

from flowray._fit.exact.flows import nearest_multiple
from flowray._fit.exact.greedy import MOST_PASSES, walk_of
from flowray._fit.exact.piece import Fitted, Piece
from flowray._fit.exact.search.table import Table, suits_search
from flowray._fit.exact.search.tree import Tree
from flowray._network.deadline import Deadline

REROUTE = "reroute"
_NODES = 200  # for each choice among the routes


def reroute(piece: Piece, size: int, pool: list[list[int]], deadline: Deadline) -> None:
    """Goes on until a round gains nothing. `pool` covers the edges if a slack fit needs that."""
    before, lately = None, list[list[int]]()
    while before != piece.error_at(size) and not piece.is_settled(size):
        before, answer = piece.error_at(size), piece.answer_at(size)
        lately = lately[-4 * size :] + _offers(piece, answer.elements if answer else [], deadline)
        routes = list({tuple(sorted(route)): route for route in pool + lately}.values())
        if not routes or deadline.expired() or not suits_search(piece, size, sum(map(len, routes))):
            return
        Tree(piece, Table(piece, routes), size, REROUTE, complete=False).grow(_NODES, deadline)


def _offers(piece: Piece, elements: list[Fitted], deadline: Deadline) -> list[list[int]]:
    routes = [route for _, _, route in elements]
    loads = piece.loads(elements)[0]
    left = [[count - load for count in along] for along, load in zip(piece.counts, loads)]
    most = max([1] + [along[-1] for along in left if along])
    newcomers: list[Fitted] = [(weight, 0, []) for weight in {most, most // 2, most // 4}]
    for weight, _, route in elements + newcomers:
        if deadline.expired():
            break
        freed = piece.loads([(weight, 0, route)])[0]
        counts = [[count + more for count in along] for along, more in zip(left, freed)]
        passes, _ = nearest_multiple(piece.graph, counts, max(1, weight), 1)
        if max(passes) <= MOST_PASSES:
            routes.append(walk_of(piece.graph, {e: n for e, n in enumerate(passes) if n}))
    return routes
