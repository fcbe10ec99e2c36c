"""A piece as a table: a list of routes, and the rows that each of them loads."""

from array import array
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from flowray._fit.exact.piece import Piece
from flowray._network.graph import SOURCE, Graph
from flowray._network.terms import holds

_MOST_ROWS = 2500
_MOST_PASSES = 1_000_000


class _Row(NamedTuple):
    target: int
    under: int
    over: int
    edges: list[int]


class Table:
    """A row has a target, and costs `under` or `over` for each unit that its load is off.

    There are four kinds, in this order:

    - A *capped* row gets min(weight + slack, target) from each element, which pays `over` for the
      rest by itself. That changes no answer's error, but a fraction of a heavy element can no
      longer stand in for a light one. These rows ascend by target.
    - A *plain* row gets weight - slack. A slack fit must keep it at or below the target.
    - A *slack* row gets the slack.
    - A subpath's row gets 1 from each element that holds the subpath.

    A walk is listed in a row once for each pass. Breaking a rule costs more than the piece's
    ceiling. The rows of kind k on route r are `rows[rows_at[4 * r + k]:rows_at[4 * r + k + 1]]`.
    """

    def __init__(self, piece: Piece, routes: list[list[int]]) -> None:
        self.reach, self.routes = reach_in(piece), [[], *routes]
        self.most_passes = max([len(route) - len(set(route)) for route in self.routes]) + 1
        kinds, rows = _rows_on_edges(piece), list[_Row]()
        rows_of: list[list[list[int]]] = [[[] for _ in piece.counts] for _ in kinds]
        for kind, by_edge in zip(kinds, rows_of):
            for row in kind:
                for edge in row.edges:
                    by_edge[edge].append(len(rows))
                rows.append(row)
        subpaths = list(enumerate(piece.graph.constraints, len(rows)))
        rows += [_Row(1, piece.ceiling + 1, 0, [])] * len(subpaths)
        self.capped, self.targets = len(kinds[0]), [row.target for row in rows]
        self.under, self.over = [row.under for row in rows], [row.over for row in rows]
        self.rows, self.rows_at = array("q"), array("q", [0])
        for route in self.routes:
            for by_edge in rows_of:
                self.rows.extend(sorted([at for edge in route for at in by_edge[edge]]))
                self.rows_at.append(len(self.rows))
            self.rows.extend([at for at, constraint in subpaths if holds(route, constraint)])
            self.rows_at.append(len(self.rows))


def _rows_on_edges(piece: Piece) -> list[list[_Row]]:
    """The capped, the plain and the slack rows."""
    counted, barred = [each for each in enumerate(piece.counts) if each[1]], piece.ceiling + 1
    if not piece.with_slack:
        tally = Counter([(count, edge) for edge, along in counted for count in along])
        return [sorted([_Row(c, n, n, [edge]) for (c, edge), n in tally.items()]), [], []]
    return [
        sorted([_Row(along[-1], barred, 0, [edge]) for edge, along in counted]),
        [_Row(along[0], 0, barred, [edge]) for edge, along in counted],
        [
            _Row(gap // 2 + 1, barred, 0, edges)
            for gap, edges in _gaps(piece)
            if gap > 0 and gap % 2
        ],
    ]


def _gaps(piece: Piece) -> Iterator[tuple[int, list[int]]]:
    """Edges, and by how much two counts of their joint load differ. The slacks make up half of it.

    The other rows imply that, but not that half of an odd gap is rounded up.
    """
    counts, graph = piece.counts, piece.graph
    yield from ((along[-1] - along[0], [edge]) for edge, along in enumerate(counts) if along)
    for entering, leaving in zip(graph.entering[1:-1], graph.leaving[1:-1]):
        gaps = [
            sum([counts[e][-1] for e in high if counts[e]]) - sum([counts[e][0] for e in low])
            for high, low in ((entering, leaving), (leaving, entering))
            if all(counts[edge] for edge in low)
        ]
        yield max(gaps, default=0), entering


def reach_in(piece: Piece) -> int:
    """The most weight plus slack that an element can need."""
    return piece.heaviest + piece.ceiling * piece.with_slack


def all_paths(graph: Graph) -> list[list[int]]:
    paths: list[list[int]] = []
    route: list[int] = []
    stack = [(edge, 0) for edge in graph.leaving[SOURCE]]
    while stack:
        edge, depth = stack.pop()
        route[depth:] = [edge]
        if onward := graph.leaving[graph.heads[edge]]:
            stack += [(following, depth + 1) for following in onward]
        else:
            paths.append(route[:])
    return paths


def suits_search(piece: Piece, size: int, passes: int) -> bool:
    """Whether routes with so many `passes` in all make a table that fits memory and 64 bits."""
    counts = [len(set(along)) for along in piece.counts]
    rows = len(piece.graph.constraints) + size
    rows += 3 * sum(map(bool, counts)) if piece.with_slack else sum(counts)
    repeats = 1 if piece.graph.acyclic else passes
    largest = reach_in(piece) * (size + 2) * (rows + sum(map(len, piece.counts))) * repeats
    return rows <= _MOST_ROWS and passes <= _MOST_PASSES and largest < 2**58
