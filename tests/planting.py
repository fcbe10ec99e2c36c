"""Flows with a planted answer, at any size of weights. A bound above that answer is false."""

import random
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise


@dataclass(frozen=True)
class Planted:
    problem: str
    routes: tuple
    """A weight and a string of nodes for each element. `s` is the source, and `t` the sink."""
    subpaths: tuple = ()
    given: bool = False
    """Whether only the planted weights are allowed."""
    blur: int = 0
    """How far each edge's interval reaches around its flow."""
    order: int | str = 0
    """The seed that shuffles the edges, or the edges in their order."""

    def edges(self):
        flow = Counter()
        for weight, nodes in self.routes:
            for pair in pairwise(nodes):
                flow[pair] += weight
        pairs = sorted(flow)
        if isinstance(self.order, str):
            pairs = [tuple(pair) for pair in self.order.split()]
        else:
            random.Random(self.order).shuffle(pairs)
        return [(*pair, max(0, flow[pair] - self.blur), flow[pair] + self.blur) for pair in pairs]

    def settings(self):
        weights = sorted({weight for weight, _ in self.routes}) if self.given else None
        subpaths = [list(nodes) for nodes in self.subpaths]
        return {"problem": self.problem, "subpaths": subpaths, "weights": weights}

    def shifted(self, large):
        """The same with its large weights moved, so that the least of them is `large`."""
        heaviest = max(weight for weight, _ in self.routes)
        shift = large - min(weight for weight, _ in self.routes if 2 * weight > heaviest)
        moved = [(w + shift * (2 * w > heaviest), nodes) for w, nodes in self.routes]
        return replace(self, routes=tuple(moved))


def _route(rng, inner, problem, acyclic):
    if acyclic:
        return "s" + "".join(node for node in inner if rng.random() < 0.55) + "t"
    if problem == "paths":
        nodes = "".join(rng.sample(inner, rng.randint(1, len(inner))))
        return nodes + nodes[0] if nodes[1:] and rng.random() < 0.25 else f"s{nodes}t"
    route = "s" + "".join(rng.choices(inner, k=rng.randint(1, len(inner) + 1))) + "t"
    steps = list(pairwise(route))
    return route if problem == "walks" or len(set(steps)) == len(steps) else route[:2] + "t"


def _weights(rng, count, scale, nearly_equal):
    if not nearly_equal:
        return [rng.randint(1, scale) for _ in range(count)]
    large = [scale + offset for offset in rng.sample(range(5), 3)]
    return [rng.randint(1, 3), *rng.choices(large, k=count - 1)]


def planted(seed):
    """Three in four have nearly equal large weights, one tiny weight, and subpaths."""
    rng = random.Random(seed)
    kind = rng.choice(["dag", "dag", "dag", "paths", "paths", "trails", "walks"])
    problem, nearly_equal = "paths" if kind == "dag" else kind, rng.random() < 0.75
    inner = "01234"[: rng.randint(3, 5) if kind == "dag" else rng.randint(2, 4)]
    # SCIP's verdicts first fail near 2 * 10^4, so half of the flows lie around there.
    exponent = rng.uniform(2, 4.4) if rng.random() < 0.5 else rng.uniform(0.5, 8.3)
    count = rng.randint(4, 9) if kind == "dag" else rng.randint(3, 6)
    weights = _weights(rng, count, round(10**exponent), nearly_equal)
    routes = tuple((weight, _route(rng, inner, problem, kind == "dag")) for weight in weights)
    subpaths = []
    for _, nodes in rng.sample(routes, rng.randint(nearly_equal, 3)):
        start = rng.randrange(max(1, len(nodes) - 2))
        subpaths.append(nodes[start : start + rng.randint(3, 4)])
    blur = rng.choice([1, 2, weights[-1] // 20 + 1]) if rng.random() < 0.15 else 0
    return Planted(problem, routes, tuple(subpaths), rng.random() < 0.4, blur, seed)


FAILURES = [
    Planted(
        problem,
        tuple((int(w), n) for w, n in map(str.split, routes.split(","))),
        tuple(subpaths.split()),
        given,
        0,
        order,
    )
    for problem, given, order, subpaths, routes in [
        (
            "paths",
            True,
            "s0 3t 2t 01 23 13 02 s1 s3 s2 12",
            "023 s3t",
            "14414 s023t, 2 s2t, 14413 s0123t, 14413 s013t, 14416 s02t, 14413 s13t,"
            " 14413 s3t, 14414 s12t, 14414 s013t",
        ),
        (
            "paths",
            True,
            337,
            "s34 134 123t",
            "1 st, 11310 s0123t, 11307 s134t, 11307 s3t, 11308 s0234t, 11308 s34t,"
            " 11307 s0124t, 11308 st",
        ),
        (
            "paths",
            True,
            1351,
            "s3t 012 s1t",
            "2 s1t, 10642 s1234t, 10642 s01234t, 10640 s04t, 10642 s234t, 10641 s134t,"
            " 10640 s3t, 10640 s123t, 10640 s04t",
        ),
        (
            "paths",
            True,
            3232,
            "13t 014t",
            "1 s014t, 9386 s13t, 9385 s234t, 9384 s0123t, 9385 s1234t",
        ),
        (
            "paths",
            True,
            3381,
            "0134 23t 04t",
            "3 s01234t, 10887 s0t, 10886 s23t, 10886 s124t, 10886 s14t, 10883 s04t, 10886 s0134t",
        ),
        (
            "paths",
            True,
            3601,
            "s14t",
            "1 s01t, 9731 s13t, 9733 s01t, 9730 s124t, 9730 s1t, 9733 s234t, 9731 s14t, 9730 s0t",
        ),
        ("walks", True, 3808, "10t 00t", "3 s000t, 21152 s10t, 21152 s01t, 21149 s1t"),
        ("walks", True, 5402, "s01t 00t", "3 s0100t, 21055 s0010t, 21052 s111t, 21055 s01t"),
        (
            "walks",
            True,
            12258,
            "333 13t",
            "1 s0t, 20488 s30233t, 20489 s3013t, 20492 s13331t, 20492 s022t",
        ),
        (
            "paths",
            True,
            13151,
            "s01 12t",
            "2 s02t, 10769 s1t, 10771 s0t, 10769 st, 10767 s0t, 10767 s1t, 10767 s01t, 10771 s12t",
        ),
        ("walks", False, 55942, "s202", "3 s202t, 20915 s101t, 20915 s2200t, 20913 s01t"),
    ]
]
"""On each of these, SCIP has ruled out the planted size."""
