"""Subpath constraints on a contracted graph."""

from collections.abc import Mapping

from flowray._network.terms import Constraint


def translate(constraints: list[Constraint], routes: Mapping[int, list[int]]) -> list[Constraint]:
    """An element uses an edge of the input exactly if it uses a route that holds the edge."""
    holders: dict[int, list[int]] = {}
    for edge, route in routes.items():
        for original in route:
            holders.setdefault(original, []).append(edge)
    steps = {
        step: frozenset([edge for original in step for edge in holders.get(original, ())])
        for step in set().union(*constraints)
    }
    return [tuple([steps[step] for step in constraint]) for constraint in constraints]


def essential(constraints: list[Constraint]) -> list[Constraint]:
    """Drop each step that another step implies, and each constraint that another implies."""
    kept: list[Constraint] = []
    for constraint in sorted(dict.fromkeys(map(_narrowest, constraints)), key=len, reverse=True):
        if not any(_implies(other, constraint) for other in kept):
            kept = [other for other in kept if not _implies(constraint, other)] + [constraint]
    return kept


def _narrowest(constraint: Constraint) -> Constraint:
    steps = dict.fromkeys(constraint)
    return tuple(step for step in steps if not any(other < step for other in steps))


def _implies(strong: Constraint, weak: Constraint) -> bool:
    return all(any(narrow <= step for narrow in strong) for step in weak)
