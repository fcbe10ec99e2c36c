"""Turns weighted routes into an answer to the slack fit."""

from collections import Counter

from flowray._fit.exact.piece import Fitted, Piece
from flowray._fit.exact.routes import tour

_LONGEST_DETOUR = 100_000  # in edges


def mended(piece: Piece, elements: list[Fitted]) -> list[Fitted]:
    """The elements, with slack added where an edge that they pass is too far off."""
    if not piece.with_slack:
        return elements
    if not piece.graph.acyclic:
        elements = _with_turns(piece, elements)
    lacks, elements = _lacks(piece, elements), list(elements)
    wanting = {edge for edge, lack in enumerate(lacks) if lack > 0}
    while wanting:
        edge = max(wanting, key=lacks.__getitem__)
        passing = [at for at, element in enumerate(elements) if edge in element[2]]
        if not passing:
            break
        at = max(passing, key=lambda at: sum([lacks[e] for e in elements[at][2] if e in wanting]))
        weight, slack, route = elements[at]
        added = -(-lacks[edge] // route.count(edge))
        elements[at] = (weight, slack + added, route)
        for passed in route:
            lacks[passed] -= added
        wanting = {edge for edge in wanting if lacks[edge] > 0}
    return elements


def _lacks(piece: Piece, elements: list[Fitted]) -> list[int]:
    """By edge, the slack that it lacks."""
    return [
        max(along[-1] - load, load - along[0]) - room if along else 0
        for along, load, room in zip(piece.counts, *piece.loads(elements))
    ]


def _with_turns(piece: Piece, elements: list[Fitted]) -> list[Fitted]:
    """An element with no more weight than slack harms no edge, so it may go round for more room."""
    graph, elements = piece.graph, list(elements)
    for at in sorted(range(len(elements)), key=lambda at: elements[at][0] - elements[at][1]):
        weight, slack, route = elements[at]
        if not slack or weight > slack:
            continue
        loads, rooms = piece.loads(elements)
        turns: dict[int, Counter[int]] = {}
        for edge, along in enumerate(piece.counts):
            if along and graph.on_cycle(edge):
                times = -((loads[edge] + rooms[edge] - along[-1]) // (slack + weight))
                if slack > weight:
                    times = max(
                        times, -((rooms[edge] + along[0] - loads[edge]) // (slack - weight))
                    )
                if times > 0:
                    turns.setdefault(graph.component[graph.tails[edge]], Counter())[edge] = times
        longer: list[int] = []
        for edge in route:
            node = graph.heads[edge]
            longer.append(edge)
            if wanted := turns.pop(graph.component[node], None):
                circuit, times = tour(graph, node, wanted, node) or [], max(wanted.values())
                if len(circuit) * times <= _LONGEST_DETOUR:
                    longer += circuit * times
        elements[at] = (weight, slack, longer)
    return elements
