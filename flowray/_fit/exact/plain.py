"""What can be said of a piece at a glance."""

from itertools import accumulate

from flowray._fit.exact.piece import Piece

MEDIAN, WIDTH = "median", "width"


def glance(piece: Piece) -> None:
    """Give the piece its first bounds, and settle it if it is a single chain."""
    piece.offer([], MEDIAN)
    _bound_each_edge(piece)
    if piece.graph.edges == 1:
        along = piece.counts[0] or [0]
        slack = _half_spread(along) if piece.with_slack else 0
        weight = along[-1] - slack if piece.with_slack else max(1, along[len(along) // 2])
        piece.offer([(weight, slack, [0])], MEDIAN)
        piece.raise_bound(1, piece.error_at(1), MEDIAN)
        piece.raise_bound(0, piece.error_at(0), MEDIAN)


def bound_by_width(piece: Piece) -> None:
    """Each element passes one edge of an antichain at most. The others keep a load of 0."""
    piece.raise_bound(0, piece.error_at(0), WIDTH)
    if piece.with_slack:
        piece.raise_bound(max(0, piece.width - 1), piece.error_at(0) * (piece.width > 0), WIDTH)
        return
    floor = sum(map(_least_miss, piece.counts))
    losses = sorted(sum(piece.counts[e]) - _least_miss(piece.counts[e]) for e in piece.antichain)
    for bare, loss in enumerate(accumulate(losses), 1):
        piece.raise_bound(len(losses) - bare, floor + loss, WIDTH)


def _bound_each_edge(piece: Piece) -> None:
    """The counts along an edge share one load. A walk can spend its slack often on a cycle."""
    if piece.with_slack:
        spreads = [_half_spread(along or [0]) for along in piece.counts]
        error = max(min(1, s) if piece.graph.on_cycle(e) else s for e, s in enumerate(spreads))
    else:
        error = sum(map(_least_miss, piece.counts))
    piece.raise_bound(piece.ample, error, MEDIAN)


def _half_spread(along: list[int]) -> int:
    return (along[-1] - along[0] + 1) // 2


def _least_miss(along: list[int]) -> int:
    """The error at the median, which is the least."""
    half = len(along) // 2
    return sum(along[len(along) - half :]) - sum(along[:half])
