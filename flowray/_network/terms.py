"""The terms of a decomposition problem: shapes, elements and constraints."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal

Shape = Literal["paths", "trails", "walks"]

Element = tuple[int, list[int]]
"""A weight, and the edges of one path, cycle, trail or walk in order."""

Listener = Callable[[list[Element]], bool]
"""Hears of an answer, and says whether the search may end."""

Constraint = tuple[frozenset[int], ...]
"""Steps that one element must all take. A step is taken by using any one of its edges."""

LONGEST_ANSWER = 20_000_000
"""The most edges, over all elements, that an answer may spell out."""


def holds(edges: Iterable[int], constraint: Constraint) -> bool:
    used = set(edges)
    return not any(step.isdisjoint(used) for step in constraint)


def totals(elements: Iterable[Element], edge_count: int) -> list[int]:
    """The flow that `elements` put on each edge."""
    flow = [0] * edge_count
    for weight, edges in elements:
        for edge in edges:
            flow[edge] += weight
    return flow


def surpluses(
    nodes: int, tails: Sequence[int], heads: Sequence[int], flow: Sequence[int]
) -> list[int]:
    """What each node sends beyond what it receives."""
    surplus = [0] * nodes
    for edge in range(len(tails)):
        surplus[tails[edge]] += flow[edge]
        surplus[heads[edge]] -= flow[edge]
    return surplus
