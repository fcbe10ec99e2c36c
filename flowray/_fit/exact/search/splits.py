"""Ways to divide a group in two, so that each of its elements falls into exactly one half."""

from array import array
from random import Random
from typing import NamedTuple

from flowray._fit.exact.search.groups import NOWHERE, Group
from flowray._fit.exact.search.relaxation import Share

Feature = int
"""That a route passes some edge for the first, or the second, ... time."""


_Choice = tuple[float, int, float]
"""A score, where to split, and the share of the mixture in the first half."""

_LEAST_DOUBT = 0.1  # a group with a whole share on either side must be split some time too


class Split(NamedTuple):
    at: int
    """Which group."""
    first: Group
    second: Group
    wanted: float
    """How many elements the relaxation has in the first half."""


class Splitter:
    def __init__(self, routes: list[list[int]], edges: int) -> None:
        self.features = [_features(route, edges) for route in routes]
        self.chance: Random | None = None  # if set, it blurs the scores

    def split(
        self, groups: list[Group], sizes: list[int], mixtures: list[list[Share]]
    ) -> Split | None:
        """The split that the mixtures violate most. None if each group admits one element alone.

        Routes come first: once they are fixed, slacks and weights are mostly whole by themselves.
        """
        mixed = [(at, mixture) for at, mixture in enumerate(mixtures) if len(mixture) > 1]
        fallback = None
        for kind in ("route", "slack", "weight"):
            choices = [
                (*choice, at)
                for at, mixture in mixed
                for choice in (
                    self._by_route(mixture) if kind == "route" else _by_amount(mixture, kind)
                )
            ]
            if self.chance and kind == "route":
                blur = self.chance.uniform
                choices = [(each[0] * blur(0.3, 1), *each[1:]) for each in choices]
            if choices:
                score, value, wanted, at = max(choices)
                split = Split(at, *self._halves(groups[at], kind, value), wanted)
                if score > 1e-4:
                    return split
                fallback = fallback or split  # whole means gain nothing from a split
        return fallback or self._any_split(groups, sizes)

    def _by_route(self, mixture: list[Share]) -> list[_Choice]:
        """Heavy elements first, and of those the ones that are most in doubt."""
        routes: dict[int, tuple[float, float]] = {}
        for share, route, weight, slack in mixture:
            before = routes.get(route, (0.0, 0.0))
            routes[route] = before[0] + share, before[1] + share * (weight + slack + 1)
        if len(routes) == 1:
            return []
        shares: dict[Feature, float] = {}
        loads: dict[Feature, float] = {}
        whole = -1e-7
        for route, (share, load) in routes.items():
            whole += share
            for feature in self.features[route]:
                shares[feature] = shares.get(feature, 0.0) + share
                loads[feature] = loads.get(feature, 0.0) + load
        return [
            (loads[feature] / share * max(_LEAST_DOUBT, _doubt(share)), feature, share)
            for feature, share in shares.items()
            if share < whole
        ]

    def _any_split(self, groups: list[Group], sizes: list[int]) -> Split | None:
        """For when rounding errors have left the relaxation with no advice."""
        for at, group in enumerate(groups):
            if not sizes[at]:
                continue
            if half := len(group.routes) // 2:
                halves = group.along(group.routes[:half]), group.along(group.routes[half:])
            elif group.routes[0] == NOWHERE:
                continue
            elif group.lightest < group.heaviest:
                halves = self._halves(group, "weight", (group.lightest + group.heaviest) // 2)
            elif group.tightest < group.loosest:
                halves = self._halves(group, "slack", (group.tightest + group.loosest) // 2)
            else:
                continue
            return Split(at, *halves, 0.0)
        return None

    def _halves(self, group: Group, kind: str, value: int) -> tuple[Group, Group]:
        routes = group.routes
        if kind == "route":
            features = self.features
            having = array("q", [route for route in routes if value in features[route]])
            lacking = array("q", [route for route in routes if value not in features[route]])
            return group.along(having), group.along(lacking)
        # A missing element counts as the lightest and tightest, so the upper half has none.
        real = routes[1:] if routes[0] == NOWHERE else routes
        weights, slacks = (group.lightest, group.heaviest), (group.tightest, group.loosest)
        if kind == "weight":
            return Group(routes, weights[0], value, *slacks), Group(
                real, value + 1, weights[1], *slacks
            )
        return Group(routes, *weights, slacks[0], value), Group(
            real, *weights, value + 1, slacks[1]
        )


def _by_amount(mixture: list[Share], kind: str) -> list[_Choice]:
    """A split at the mean slack or weight, if the mixture has some on either side of it."""
    amounts = [(share, slack if kind == "slack" else weight) for share, _, weight, slack in mixture]
    least, most = min([each[1] for each in amounts]), max([each[1] for each in amounts])
    if least == most:
        return []
    mean = sum([share * amount for share, amount in amounts]) / sum([each[0] for each in amounts])
    last = max(least, min(most - 1, int(mean + 1e-6)))
    return [(_doubt(mean), last, sum([share for share, amount in amounts if amount <= last]))]


def _doubt(number: float) -> float:
    """How far it is from whole."""
    return abs(number - round(number))


def _features(route: list[int], edges: int) -> frozenset[Feature]:
    features: set[Feature] = set(route)
    if len(features) < len(route):
        following: dict[int, Feature] = {}
        for edge in route:
            features.add(feature := following.get(edge, edge))
            following[edge] = feature + edges
    return frozenset(features)
