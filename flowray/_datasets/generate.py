"""Seeded random flows, each the sum of a planted answer. The optimum is at most as large."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import isqrt
from pathlib import Path
from random import Random
from typing import Literal, TypeVar, get_args

Kind = Literal["splice", "cyclic", "debruijn", "transport"]
Route = list[int]
_Node = TypeVar("_Node")

_FIRST_LINE = re.compile(rf"# graph number = 0 name = ({'|'.join(get_args(Kind))})--?\d+-0\n")


@dataclass(frozen=True)
class Recipe:
    kind: Kind
    nodes: int
    paths: int
    edges: int
    """What splice and cyclic graphs aim for."""
    noise: float | None = None
    """None for a perfect flow. Else counts are Poisson, around flows that vary by this share."""


def planted(recipe: Recipe, seed: int, count: int) -> Iterator[list[tuple[int, Route]]]:
    """Weighted routes for each graph. A larger `count` only adds graphs at the end."""
    for index in range(count):
        random = Random(f"{recipe.kind} {seed} {index}")
        weights: Counter[tuple[int, ...]] = Counter()
        for route in _ROUTES[recipe.kind](random, recipe):
            weights[tuple(route)] += 1 + int(random.lognormvariate(3.6, 1))
        yield [(weight, list(route)) for route, weight in weights.items()]


def flow_of(answer: list[tuple[int, Route]]) -> list[tuple[int, int, int]]:
    flow: Counter[tuple[int, int]] = Counter()
    for weight, route in answer:
        for pair in pairwise(route):
            flow[pair] += weight
    return [(tail, head, value) for (tail, head), value in sorted(flow.items())]


def measured(
    edges: list[tuple[_Node, _Node, int]], variation: float, seed: str
) -> list[tuple[_Node, _Node, int]]:
    """The edges with Poisson counts, whose means are the flows times a gamma factor of mean 1."""
    import numpy as np

    random = np.random.default_rng(list(seed.encode()))
    means = np.array([flow for _, _, flow in edges], float)
    if variation:
        means *= random.gamma(variation**-2, variation**2, len(means))
    return [
        (tail, head, int(count)) for (tail, head, _), count in zip(edges, random.poisson(means))
    ]


def write(recipe: Recipe, seed: int, count: int, file: Path) -> Path:
    """Writes the graphs to `file`, and their answers to the `.truth` file that it returns."""
    truth = truth_beside(file)
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("w") as graphs, truth.open("w") as answers:
        for index, answer in enumerate(planted(recipe, seed, count)):
            header = f"# graph number = {index} name = {recipe.kind}-{seed}-{index}\n"
            edges = flow_of(answer)
            if recipe.noise is not None:
                edges = measured(edges, recipe.noise, header)
            graphs.write(f"{header}{1 + max(head for _, head, _ in edges)}\n")
            graphs.writelines(f"{tail} {head} {flow}\n" for tail, head, flow in edges)
            answers.write(header)
            answers.writelines(f"{w} {' '.join(map(str, route))}\n" for w, route in answer)
    return truth


def truth_beside(file: Path) -> Path:
    return file.with_suffix(".truth")


def is_foreign(file: Path) -> bool:
    """Whether `file` holds something that `write` did not put there."""
    if not file.is_file():
        return False
    with file.open(errors="replace") as text:
        return bool(line := text.readline(200)) and not _FIRST_LINE.fullmatch(line)


def _transcripts(random: Random, nodes: int, paths: int, edges: int) -> list[Route]:
    """Transcripts that skip exons. As in human genes, most start and end at exons of their own."""
    exons = list(range(1, nodes - 1))
    middle = len(exons) // 2
    firsts = _mostly_distinct(random, exons[:middle], paths)
    lasts = _mostly_distinct(random, exons[: middle - 1 : -1], paths)
    routes = [[0, *range(first, last + 1), nodes - 1] for first, last in zip(firsts, lasts)]
    for _ in range(10 * edges if paths > 1 else 0):
        if len({pair for route in routes for pair in pairwise(route)}) >= edges:
            break
        route = random.choice(routes[1:])
        if len(route) > 4:
            at = random.randrange(2, len(route) - 2)
            del route[at : min(at + random.randint(1, 3), len(route) - 2)]
    return routes


def _mostly_distinct(random: Random, exons: list[int], count: int) -> list[int]:
    """The outermost exon comes first. One choice in twenty repeats an earlier one."""
    chosen, unused = exons[:1], random.sample(exons[1:], len(exons) - 1)
    while len(chosen) < count:
        chosen.append(unused.pop() if unused and random.random() > 0.05 else random.choice(chosen))
    return chosen


def _splice(random: Random, recipe: Recipe) -> list[Route]:
    return _transcripts(random, recipe.nodes, recipe.paths, recipe.edges)


def _cyclic(random: Random, recipe: Recipe) -> list[Route]:
    """The adaptation of Dias et al.: one path in seven is a copy with two nodes swapped."""
    copies = max(1, recipe.paths // 7)
    routes = _transcripts(
        random, recipe.nodes, max(1, recipe.paths - copies), recipe.edges - 4 * copies
    )
    for route in random.choices([route for route in routes if len(route) > 3], k=copies):
        one, other = random.sample(range(1, len(route) - 1), 2)
        copy = list(route)
        copy[one], copy[other] = copy[other], copy[one]
        routes.append(copy)
    return routes


def _debruijn(random: Random, recipe: Recipe) -> list[Route]:
    """Related genomes over shared segments, each with a repeat or a deletion of its own."""
    routes = [list(range(recipe.nodes))]
    for _ in range(recipe.paths - 1):
        route = list(random.choice(routes))
        start = random.randrange(1, len(route) - 1)
        stop = min(len(route) - 1, start + random.randint(1, 3))
        if random.random() < 0.5 or len(route) < 8:
            route[stop:stop] = route[start:stop] * random.randint(1, 2)
        else:
            del route[start:stop]
        routes.append(route)
    return routes


def _transport(random: Random, recipe: Recipe) -> list[Route]:
    """Trips across a grid from west to east, which go north or south along each column."""
    side = max(2, isqrt(recipe.nodes - 2))
    routes = []
    for _ in range(recipe.paths):
        route, row = [0], random.randrange(side)
        for column in range(side):
            goal = min(side - 1, max(0, row + random.randint(-2, 2)))
            step = 1 if goal >= row else -1
            route += [1 + column * side + at for at in range(row, goal + step, step)]
            row = goal
        routes.append([*route, side * side + 1])
    return routes


_ROUTES: dict[Kind, Callable[[Random, Recipe], list[Route]]] = {
    "splice": _splice,
    "cyclic": _cyclic,
    "debruijn": _debruijn,
    "transport": _transport,
}
