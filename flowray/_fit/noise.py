"""How far each count may be trusted, and what an element must explain to be worth its place.

A count c is taken to have the variance `dispersion * c + (variation * c)^2`. Poisson counts have 1
and 0. Both are estimated without any paths: what enters a node must leave it, so each imbalance is
a sum of errors alone.

The price is what it takes to describe one more element: ln n for its weight, among n counts
(Schwarz), and 2 ln p for its route, among p routes (Foster and George). The latter is also about
the most that the luckiest of p false routes gains from noise.
"""

from collections import Counter
from dataclasses import dataclass
from math import log, sqrt

from flowray._fit.problem import Problem
from flowray._network.components import DisjointSets
from flowray._network.graph import SOURCE, Graph

_LEAST_DISPERSION = 1e-4
_EVIDENCE = 2 * 6.6
"""The deviance by which another model beats Poisson's by chance once in a hundred graphs. It is
doubled, as each count is part of two imbalances."""

_Imbalance = tuple[float, float, float]
"""Its square, and its variance for each unit of dispersion and of squared variation."""


@dataclass(frozen=True, slots=True)
class Noise:
    count_of: list[int]
    """By edge of the network: its place in `counts`, or -1."""
    counts: list[float]
    precisions: list[float]
    """By count: what its deviance is multiplied by."""
    dispersion: float
    variation: float
    price: float


def noise_of(problem: Problem) -> Noise:
    coverage, unit = problem.network.coverage, float(problem.unit)
    count_of, counts, exposures = list[int](), list[float](), list[float]()
    for edge, count in enumerate(problem.counts):
        if count is None:
            count_of.append(-1)
        elif coverage and coverage.mirrors and coverage.mirrors[edge] < edge:
            count_of.append(count_of[coverage.mirrors[edge]])
        else:
            count_of.append(len(counts))
            counts.append(count * unit)
            exposures.append(coverage.exposures[edge] if coverage else 1.0)
    dispersion, variation = problem.options.dispersion, 0.0
    if dispersion is None:
        imbalances = _imbalances(problem, count_of, counts, exposures)
        dispersion, variation = _estimate(imbalances, problem.unit >= 1 or bool(coverage))
        if coverage and _LEAST_DISPERSION < dispersion < 1:
            dispersion = 1.0  # neighbours share their reads, which hides noise from the imbalances
    precisions = [
        1 / (dispersion / n + variation**2 * count) for count, n in zip(counts, exposures)
    ]
    price = problem.options.price
    if price is None:
        price = log(max(len(counts), 2)) + 2 * _log_of_routes(problem.whole.graph)
    return Noise(count_of, counts, precisions, dispersion, variation, price)


def _log_of_routes(graph: Graph) -> float:
    """The logarithm of the number of routes, where a walk may take or leave each basic cycle."""
    component = graph.component
    cycles = Counter(component[graph.tails[e]] for e in range(graph.edges) if graph.on_cycle(e))
    cycles.subtract(component[node] for node in range(graph.nodes) if component[node] in cycles)
    routes = Counter({component[SOURCE]: 1})
    for edge, (tail, head) in enumerate(zip(graph.tails, graph.heads)):
        if not graph.on_cycle(edge):
            turns = cycles.get(component[tail], -1) + 1
            routes[component[head]] += routes[component[tail]] << turns
    circles = 1 << max(cycles.values(), default=-1) + 1
    return log(max(routes[component[graph.sink]], circles, 2))


def _imbalances(
    problem: Problem, count_of: list[int], counts: list[float], exposures: list[float]
) -> list[_Imbalance]:
    """One for each group of inner nodes that edges without a count connect."""
    network, groups = problem.network, DisjointSets(len(problem.network.labels))
    for edge in network.uncounted:
        groups.join(network.tails[edge], network.heads[edge])
    signs: dict[int, Counter[int]] = {}
    for tail, head, at in zip(network.tails, network.heads, count_of):
        if at >= 0:
            signs.setdefault(groups.find(tail), Counter())[at] += 1
            signs.setdefault(groups.find(head), Counter())[at] -= 1
    for terminal in problem.ends.sources | problem.ends.sinks:
        signs.pop(groups.find(terminal), None)
    found = []
    for terms in signs.values():
        if linear := sum([sign * sign * counts[at] / exposures[at] for at, sign in terms.items()]):
            imbalance = sum([sign * counts[at] for at, sign in terms.items()])
            square = sum([(sign * counts[at]) ** 2 for at, sign in terms.items()])
            found.append((imbalance**2, linear, square))
    return found


def _estimate(imbalances: list[_Imbalance], could_be_poisson: bool) -> tuple[float, float]:
    """The dispersion and the variation: the likeliest of three models; Poisson's in doubt."""
    if not imbalances:
        return 1.0, 0.0

    def surprise(model: tuple[float, float]) -> float:
        variances = [model[0] * linear + model[1] ** 2 * square for _, linear, square in imbalances]
        return sum([log(v) + each[0] / v for v, each in zip(variances, imbalances)])

    scaled = sum([error / linear for error, linear, _ in imbalances]) / len(imbalances)
    models = [(max(scaled, _LEAST_DISPERSION), 0.0)]
    if scaled > 1:
        models.append((1.0, _variation(imbalances)))
    best = min(models, key=surprise)
    in_doubt = could_be_poisson and surprise((1.0, 0.0)) < surprise(best) + _EVIDENCE
    return (1.0, 0.0) if in_doubt else best


def _variation(imbalances: list[_Imbalance]) -> float:
    """The likeliest beside a dispersion of 1, by reweighted least squares."""
    squared = 1.0
    for _ in range(8):
        excess = expected = 0.0
        for error, linear, square in imbalances:
            weight = square / (linear + squared * square) ** 2
            excess, expected = excess + weight * (error - linear), expected + weight * square
        squared = max(0.0, excess / expected)
    return sqrt(squared)
