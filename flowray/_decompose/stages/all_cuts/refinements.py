"""The weights that an answer of a given size can have, as far as the cuts tell.

The source-to-sink elements link the flows of two cuts, so their weights refine both lists. A flow
is either carried by one element, which takes it from a flow on the other side, or needs two. Where
all need two, the lightest element of the least flow weighs at most half of it.
"""

from collections.abc import Iterator
from functools import cache

from flowray._decompose.stages.two_cuts.groups import Linker
from flowray._network.deadline import Deadline

Weights = tuple[int, ...]
_Side = tuple[tuple[int, int], ...]
"""Flows in ascending order, each with the number of elements that it needs at least."""

_GROUP_STEPS = 20_000
_MOST_HELD = 500_000


class TooManyError(Exception):
    """The list would be too long to be of use."""


def refinements(one: Weights, other: Weights, size: int, deadline: Deadline) -> set[Weights]:
    """Every ascending list of `size` weights that can be grouped into `one` and into `other`."""
    linker, held = Linker(len(one) + len(other)), 0

    @cache
    def lists(sides: tuple[_Side, _Side], size: int) -> set[Weights]:
        nonlocal held
        if held > _MOST_HELD or deadline.expired():
            raise TooManyError
        if not sides[0]:
            return set() if size else {()}
        flows = [[flow for flow, _ in side] for side in sides]
        too_few = any(sum(need for _, need in side) > size for side in sides)
        if too_few or linker.fewest(flows[0], flows[1], size, _GROUP_STEPS) > size:
            return set()
        found: set[Weights] = set()
        for weight, rest in _branches(sides):
            if weight:
                found.update(tuple(sorted((weight, *more))) for more in lists(rest, size - 1))
            else:
                found |= lists(rest, size)
        held += 1 + len(found)
        return found

    try:
        return lists((tuple((f, 1) for f in one), tuple((f, 1) for f in other)), size)
    finally:
        lists.cache_clear()


def _branches(sides: tuple[_Side, _Side]) -> Iterator[tuple[int, tuple[_Side, _Side]]]:
    """Each weight to take next, or 0 for none, and what is then left."""
    singles = [(-f, at) for at, side in enumerate(sides) for f, need in side if need == 1]
    if singles:
        least, at = min(singles)
        chosen, weights = (-least, 1), range(-least, 1 - least)
    else:
        chosen, at = min((side[0], at) for at, side in enumerate(sides))
        weights = range(1, chosen[0] // 2 + 1)
    own, across = sides[at], sides[1 - at]
    for weight in weights:
        for partner in dict.fromkeys(across):
            if partner[0] - weight >= partner[1] - 1:
                yield weight, (_less(own, chosen, weight), _less(across, partner, weight))
    if singles and chosen[0] > 1:
        yield 0, (_replaced(own, chosen, (chosen[0], 2)), across)


def _less(side: _Side, item: tuple[int, int], weight: int) -> _Side:
    return _replaced(side, item, (item[0] - weight, 1))


def _replaced(side: _Side, old: tuple[int, int], new: tuple[int, int]) -> _Side:
    at = side.index(old)
    return tuple(sorted([*side[:at], *side[at + 1 :], *[new] * (new[0] > 0)]))


def may_fill(weights: Weights, flows: Weights, steps: int = 300) -> bool:
    """False only with proof that `weights` cannot be grouped into `flows`. Both ascend."""
    stack = [(len(weights), flows)]
    seen: set[tuple[int, Weights]] = set()
    while stack and len(seen) < steps:
        left, room = stack.pop()
        if not left:
            return True
        if len(room) > left or room[0] < weights[0]:
            continue
        weight = weights[left - 1]
        for at in reversed(range(len(room))):
            if room[at] < weight:
                break
            rest = [*room[:at], *room[at + 1 :], *[room[at] - weight] * (room[at] > weight)]
            if (state := (left - 1, tuple(sorted(rest)))) not in seen:
                seen.add(state)
                stack.append(state)
    return bool(stack)
