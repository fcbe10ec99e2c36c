"""A local search for trails, for when cycles are left that no trail can take up whole.

The cycles go to the trails anyway, which may then repeat edges or miss the cycle. The difference of
two such drafts is a circulation, so a cycle of it can move from one to the other.
"""

from collections import Counter
from random import Random

from flowray._decompose.variants.tracing import routes_of
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element, totals

_PATIENCE = 300  # moves in a row that mend nothing


class _Draft:
    def __init__(self, graph: Graph, weight: int, passes: Counter[int]) -> None:
        self.weight, self.passes = weight, passes
        self.route, *stranded = routes_of(graph, passes)
        repeated = [edge for edge, times in passes.items() for _ in range(times - 1)]
        self.flaws = len(repeated) + len(stranded)
        self.flawed_edges = repeated + [edge for cycle in stranded for edge in cycle]


def exchanged(
    graph: Graph, trails: list[Element], cycles: list[Element], deadline: Deadline
) -> list[Element] | None:
    """Trails with the flow of `trails` and `cycles` together, or None if the search gives up."""
    if max(totals(trails + cycles, len(graph.low))) > sum(weight for weight, _ in trails):
        return None
    drafts = [_Draft(graph, weight, Counter(edges)) for weight, edges in trails]
    for weight, cycle in cycles:
        if deadline.expired():
            return None
        drafts = _spread(graph, drafts, weight, cycle)
    random, idle = Random(len(drafts)), 0
    while flawed := [draft for draft in drafts if draft.flaws]:
        if idle > _PATIENCE or deadline.expired():
            return None
        idle += 1
        one, other = random.choice(flawed), random.choice(drafts)
        if not (moved := _move(graph, one, other, random)):
            continue
        gain = one.flaws + other.flaws - sum(draft.flaws for draft in moved)
        if gain > 0 or (gain == 0 and idle > 20 and random.random() < 0.3):
            idle = 0 if gain else idle
            one.weight -= moved[0].weight
            other.weight -= moved[0].weight
            drafts = _merged(drafts + moved)
    return [(draft.weight, draft.route) for draft in drafts]


def _spread(graph: Graph, drafts: list[_Draft], weight: int, cycle: list[int]) -> list[_Draft]:
    added = []
    for draft in sorted(drafts, key=lambda draft: sum(draft.passes[edge] for edge in cycle)):
        if share := min(weight, draft.weight):
            added.append(_Draft(graph, share, draft.passes + Counter(cycle)))
            draft.weight -= share
            weight -= share
    return _merged(drafts + added)


def _merged(drafts: list[_Draft]) -> list[_Draft]:
    distinct: dict[frozenset[tuple[int, int]], _Draft] = {}
    for draft in drafts:
        if (first := distinct.setdefault(frozenset(draft.passes.items()), draft)) is not draft:
            first.weight += draft.weight
    return [draft for draft in distinct.values() if draft.weight]


def _move(graph: Graph, one: _Draft, other: _Draft, random: Random) -> list[_Draft]:
    """Both drafts after swapping a random cycle of their difference, near a flaw of `one`."""
    arcs: dict[int, list[tuple[int, int, int]]] = {}
    for edge in one.passes - other.passes:
        arcs.setdefault(graph.tails[edge], []).append((graph.heads[edge], edge, 1))
    for edge in other.passes - one.passes:
        arcs.setdefault(graph.heads[edge], []).append((graph.tails[edge], edge, -1))
    node = graph.tails[random.choice(one.flawed_edges)]
    if node not in arcs:
        return []
    left_at: dict[int, int] = {}
    steps: list[tuple[int, int, int]] = []
    while node not in left_at:
        left_at[node] = len(steps)
        steps.append(random.choice(arcs[node]))
        node = steps[-1][0]
    given = Counter({edge: direction for _, edge, direction in steps[left_at[node] :]})
    weight = min(one.weight, other.weight)
    return [_Draft(graph, weight, one.passes - given), _Draft(graph, weight, other.passes + given)]
