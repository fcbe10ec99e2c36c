"""Exhaustive search on tiny graphs, and random tiny graphs. Shares no code with flowray."""

import os
import random
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from math import inf

import networkx as nx

CAMPAIGN = int(os.environ.get("FLOWRAY_CAMPAIGN", "1"))
"""Multiplies the number of random cases."""

_optima = {}


def seeds(count):
    return range(count * CAMPAIGN)


@dataclass
class Case:
    edges: list  # (tail, head, low, high)
    problem: str = "paths"
    subpaths: list = field(default_factory=list)
    weights: tuple = ()
    terminals: tuple = ()

    def ends(self):
        if self.terminals:
            return self.terminals
        live = [edge for edge in self.edges if edge[3]]
        if all(low == high for _, _, low, high in live):
            surplus = Counter()
            for tail, head, flow, _ in live:
                surplus[tail] += flow
                surplus[head] -= flow
            return set(+surplus), set(-surplus)
        tails, heads = ({e[end] for e in live if e[0] != e[1]} for end in (0, 1))
        return tails - heads, heads - tails

    def has_plain_ends(self):
        """Whether all flow between strong components starts and ends at nodes off the cycles."""
        graph = nx.condensation(nx.DiGraph([edge[:2] for edge in self.edges if edge[3]]))
        cyclic = [each for each, nodes in graph.nodes(data="members") if len(nodes) > 1]
        one_sided = (bool(graph.pred[each]) != bool(graph.succ[each]) for each in cyclic)
        return not cyclic or (bool(graph.edges) and not any(one_sided))

    def elements(self):
        """Every element, as its passes over each edge."""
        sources, sinks = self.ends()
        found, seen = set(), set()
        nodes = {edge[0] for edge in self.edges}
        starts = nodes if self.problem == "paths" else sources
        stack = [(start, start, (0,) * len(self.edges)) for start in starts]
        while stack:
            start, node, passes = stack.pop()
            visited = {start} | {e[1] for e, n in zip(self.edges, passes) if n}
            for at, (tail, head, _, high) in enumerate(self.edges):
                if tail != node or passes[at] >= (
                    high if self.problem == "walks" else min(high, 1)
                ):
                    continue
                longer = (*passes[:at], passes[at] + 1, *passes[at + 1 :])
                if self.problem == "paths" and head in visited:
                    if head == start:
                        found.add(longer)
                elif (state := (start, head, longer)) not in seen:
                    seen.add(state)
                    stack.append(state)
                    if start in sources and head in sinks:
                        found.add(longer)
        return found

    def holds(self, passes, subpath):
        used = {edge[:2] for edge, times in zip(self.edges, passes) if times}
        return used.issuperset(pairwise(subpath))

    def moves(self, elements, flow):
        for passes in elements:
            most = min((e[3] - f) // n for e, f, n in zip(self.edges, flow, passes) if n)
            for weight in range(most, 0, -1):
                if not self.weights or weight in self.weights:
                    yield passes, tuple(f + weight * n for f, n in zip(flow, passes))

    def optimum(self):
        """The least size, or inf."""
        key = repr(self)
        if key not in _optima:
            _optima[key] = self._search()
        return _optima[key]

    def _search(self):
        elements, known = self.elements(), {}
        is_simple = self.problem == "paths"

        def fewest(flow, unmet, below):
            """The least size if it is under `below`, else some value from `below` up."""
            short = [at for at, edge in enumerate(self.edges) if flow[at] < edge[2]]
            if not short and not unmet:
                return 0
            # A simple path leaves a node by one edge only.
            least = max(Counter(self.edges[at][0] for at in short if is_simple).values(), default=1)
            if max(least, known.get((flow, unmet), 0)) >= below:
                return below
            if unmet:
                useful = [passes for passes in elements if self.holds(passes, unmet[0])]
            else:
                tightest = min(short, key=lambda at: self.edges[at][3] - flow[at])
                useful = [passes for passes in elements if passes[tightest]]
            for passes, more in self.moves(useful, flow):
                rest = tuple(s for s in unmet if not self.holds(passes, s))
                below = min(below, 1 + fewest(more, rest, below - 1))
            known[flow, unmet] = below
            return below

        return fewest((0,) * len(self.edges), tuple(map(tuple, self.subpaths)), inf)

    def has_size(self, size):
        """Whether an answer has exactly `size` elements. Subpaths are not considered."""
        elements = self.elements()

        @cache
        def completes(flow, left):
            short = [at for at, edge in enumerate(self.edges) if flow[at] < edge[2]]
            useful = [passes for passes in elements if not short or passes[short[0]]]
            if not left:
                return not short
            return any(completes(more, left - 1) for _, more in self.moves(useful, flow))

        return size >= self.optimum() and completes((0,) * len(self.edges), size)

    def assert_answer(self, elements):
        legal, flow, held = self.elements(), [0] * len(self.edges), set()
        for weight, edges in elements:
            passes = tuple(edges.count(at) for at in range(len(self.edges)))
            assert passes in legal
            assert all(self.edges[a][1] == self.edges[b][0] for a, b in pairwise(edges))
            assert weight in self.weights if self.weights else weight >= 1
            flow = [f + weight * n for f, n in zip(flow, passes)]
            held |= {tuple(s) for s in self.subpaths if self.holds(passes, s)}
        assert all(low <= f <= high for f, (_, _, low, high) in zip(flow, self.edges))
        assert held == set(map(tuple, self.subpaths))


def random_dag(rng, heaviest=5):
    """Layers of parallel and skipping edges, with several sources and sinks."""
    nodes, flow = rng.randint(3, 5), Counter()
    for _ in range(rng.randint(2, 5)):
        inner = [node for node in range(1, nodes - 1) if rng.random() < 0.85]
        route = [rng.choice(["s", "s", "s2"]), *inner, rng.choice(["t", "t", "t2"])]
        weight = rng.randint(1, heaviest)
        for tail, head in pairwise(route):
            flow[tail, head, rng.randrange(rng.choice([1, 2, 3]))] += weight
    return _shuffled(rng, flow)


def random_cyclic(rng):
    """With loops, opposite edges, flow through the source, and cycles that no path touches."""
    nodes, flow = rng.randint(2, 4), Counter()
    through_source = rng.random() < 0.2
    inner = [*range(nodes), *(["s", "t"] if through_source else [])]
    for _ in range(rng.choice([0, 1, 2, 2, 2, 3, 3, 3])):
        route = ["s", *rng.choices(inner, k=rng.randint(0, 3)), "t"]
        weight = rng.randint(1, 3)
        for pair in pairwise(route):
            flow[*pair, rng.random() < 0.15] += weight
    for _ in range(rng.randint(0 if flow else 1, 2)):
        cycle = rng.sample(inner, rng.randint(1, min(3, nodes)))
        weight = rng.randint(1, 3)
        for pair in pairwise([*cycle, cycle[0]]):
            flow[*pair, False] += weight
    return _shuffled(rng, flow) if len(flow) <= 9 else random_cyclic(rng)


def _shuffled(rng, flow):
    edges = [(tail, head, value, value) for (tail, head, _), value in flow.items()]
    rng.shuffle(edges)
    return edges


def random_case(seed, kind, variants=()):
    """`kind` is "dag" or a problem; `variants` holds any of subpaths, intervals and weights."""
    rng = random.Random(f"{seed} {kind} {variants}")
    edges = random_dag(rng, 3 if variants else 5) if kind == "dag" else random_cyclic(rng)
    case = Case(edges, "paths" if kind == "dag" else kind)
    if "intervals" in variants:
        case.edges = [_blurred(rng, edge) for edge in edges]
        case.edges[0] = (*edges[0][:3], edges[0][3] + 1)
        if not case.has_plain_ends():  # test_terminals.py has those, whose terminals are a guess
            return random_case(f"{seed}+", kind, variants)
    if "weights" in variants:
        case.weights = tuple(sorted(rng.sample([1, 1, 2, 3, 4], rng.randint(1, 3))))
    if "subpaths" in variants:
        case.subpaths = [_random_route(rng, edges) for _ in range(rng.randint(1, 4))]
    return case


def _blurred(rng, edge):
    tail, head, flow, _ = edge
    low = max(0, flow + rng.choice([-2, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 1]))
    return tail, head, low, max(low, flow + rng.choice([0, 0, 1]))


def _random_route(rng, edges):
    route = list(rng.choice(edges)[:2])
    while rng.random() < 0.75 and (onward := [e[1] for e in edges if e[0] == route[-1]]):
        route.append(rng.choice(onward))
    return route
