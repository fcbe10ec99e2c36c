"""The tree of the search. A node says how many elements each of some groups has.

A split divides a group in two, and has one child for each number of elements in the first half. The
children are opened outwards from the number that the relaxation wants. At fixed prices a bound is
linear in that number, so a child whose bound rises outwards bounds all those beyond it too.
"""

from array import array
from heapq import heappop, heappush
from itertools import count
from random import Random
from typing import NamedTuple

from flowray._fit.exact.mending import mended
from flowray._fit.exact.piece import Fitted, Piece
from flowray._fit.exact.search.groups import NOWHERE, Group
from flowray._fit.exact.search.relaxation import Relaxation, Share
from flowray._fit.exact.search.splits import Splitter
from flowray._fit.exact.search.table import Table
from flowray._network.deadline import Deadline

_MOST_WAITING = 200_000  # beyond this many nodes, the search goes depth first to save memory


class _Node(NamedTuple):
    bound: int
    order: int
    groups: list[Group]
    sizes: list[int]
    at: int = 0
    outwards: int = 0
    """It also stands for the nodes that move elements into (1) or out of (-1) group `at`."""


class Tree:
    """Finds the best answer of at most `size` elements on the table's routes.

    If these are `complete`, its bounds hold for the piece.
    """

    def __init__(self, piece: Piece, table: Table, size: int, stage: str, complete: bool) -> None:
        self.piece, self.table, self.size = piece, table, size
        self.stage, self.complete = stage, complete
        self.relaxation = Relaxation(table, size)
        self.splitter = Splitter(table.routes, piece.graph.edges)
        self.order = count(-1, -1)
        self.waiting: list[_Node] = []  # a heap
        self.diving = [self._root()]  # a stack, which goes first

    def grow(self, nodes: int, deadline: Deadline) -> bool:
        """Whether the search is over, after at most so many more nodes."""
        piece, size = self.piece, self.size
        floor = piece.bound_at(size).error
        for _ in range(nodes):
            enough = piece.error_at(size)
            if enough <= floor:
                self.diving, self.waiting = [], []
            if not (self.diving or self.waiting) or deadline.expired():
                break
            node = self.diving.pop() if self.diving else heappop(self.waiting)
            if node.bound < enough:
                self._visit(node, enough, deadline)
        left = [node.bound for node in self.diving + self.waiting[:1]]
        bound = min([piece.error_at(size), *left])
        if self.complete:
            piece.raise_bound(size, bound, self.stage)
        return bound == piece.error_at(size)

    def probe(self, nodes: int, seed: int, deadline: Deadline) -> None:
        """Search a little from the root again, with other splits.

        An early wrong turn can hide a good answer for long. The tree itself is left as it was.
        """
        kept = self.diving, self.waiting
        self.diving, self.waiting, self.splitter.chance = [self._root()], [], Random(seed)
        self.grow(nodes, deadline)
        (self.diving, self.waiting), self.splitter.chance = kept, None

    def _root(self) -> _Node:
        """In a slack fit each edge of an antichain has an element of its own."""
        piece, routes = self.piece, self.table.routes
        limits = (
            (0, piece.heaviest, 0, piece.ceiling) if piece.with_slack else (1, piece.heaviest, 0, 0)
        )
        anyone = Group(array("q", range(len(routes))), *limits)
        if self.size >= len(routes) - 1:  # elements on one route merge
            own = [array("q", [NOWHERE, route]) for route in range(1, len(routes))]
            groups = [*map(anyone.along, [*own, array("q", [NOWHERE])])]
        else:
            features, anchors = self.splitter.features, piece.antichain if piece.with_slack else []
            own = [array("q", [r for r in anyone.routes if e in features[r]]) for e in anchors]
            groups = [*map(anyone.along, own), anyone]
        return _Node(0, 0, groups, [1] * len(own) + [self.size - len(own)])

    def _visit(self, node: _Node, enough: int, deadline: Deadline) -> None:
        own = self.relaxation.solve(node.groups, node.sizes, enough, deadline)
        bound = max(node.bound, own)
        if node.outwards:
            self._open_sibling(node)
        elif node.order == 0 and self.complete and self.size < len(self.table.routes) - 1:
            self._bound_other_sizes(len(node.groups) - 1, enough)
        if bound >= enough:
            return
        mixtures = self.relaxation.mixtures()
        self._offer(self._rounded(mixtures, node.sizes))
        if bound >= self.piece.error_at(self.size):
            return
        if (split := self.splitter.split(node.groups, node.sizes, mixtures)) is None:
            held = [group for group, size in zip(node.groups, node.sizes) for _ in range(size)]
            self._offer([(g.lightest, g.tightest, self.table.routes[g.routes[0]]) for g in held])
            return
        others = [at for at, size in enumerate(node.sizes) if size and at != split.at]
        groups = [node.groups[at] for at in others] + [split.first, split.second]
        sizes, size = [node.sizes[at] for at in others], node.sizes[split.at]
        lower = min(size - 1, int(split.wanted + 1e-6))
        children = [
            _Node(bound, next(self.order), groups, [*sizes, first, size - first], len(others), way)
            for first, way in ((lower, -1), (lower + 1, 1))
        ]
        nearer = split.wanted - lower > 0.5
        self._wait(children[not nearer])
        self.diving.append(children[nearer])

    def _open_sibling(self, node: _Node) -> None:
        at, way, sizes = node.at, node.outwards, list(node.sizes)
        sizes[at], sizes[at + 1] = sizes[at] + way, sizes[at + 1] - way
        if min(sizes) < 0:
            return
        relaxation, bound = self.relaxation, node.bound
        if (rise := way * (relaxation.least[at] - relaxation.least[at + 1])) >= 0:
            bound = max(bound, -(-(relaxation.total + rise) // relaxation.scale))
        self._wait(node._replace(bound=bound, order=next(self.order), sizes=sizes))

    def _wait(self, node: _Node) -> None:
        if len(self.waiting) >= _MOST_WAITING:
            self.diving.append(node)
        elif node.bound < self.piece.error_at(self.size):
            heappush(self.waiting, node)

    def _bound_other_sizes(self, free: int, enough: int) -> None:
        """The root's prices bound every size, among the answers that err below `enough`."""
        piece, relaxation = self.piece, self.relaxation
        for size in range(free, min(piece.ample, 2 * self.size + 8) + 1):
            total = relaxation.total + (size - self.size) * relaxation.least[free]
            bound = -(-total // relaxation.scale)
            if bound > 0:
                piece.raise_bound(size, min(bound, enough), self.stage)

    def _rounded(self, mixtures: list[list[Share]], sizes: list[int]) -> list[Fitted]:
        """For each group the routes with the largest shares, with their mean weight and slack."""
        elements = []
        for mixture, size in zip(mixtures, sizes):
            sums: dict[int, list[float]] = {}
            for share, route, weight, slack in mixture:
                own = sums.setdefault(route, [0.0, 0.0, 0.0])
                own[:] = own[0] + share, own[1] + share * weight, own[2] + share * slack
            for route in sorted(sums, key=sums.__getitem__, reverse=True)[:size]:
                whole, weights, slacks = sums[route]
                whole = min(whole, 1.0)
                elements.append(
                    (round(weights / whole), int(slacks / whole + 1e-3), self.table.routes[route])
                )
        return elements

    def _offer(self, elements: list[Fitted]) -> None:
        real = [element for element in elements if element[2]]
        self.piece.offer(mended(self.piece, real), self.stage)
