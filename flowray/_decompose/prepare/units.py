"""Decimal values as whole multiples of a unit."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from math import ceil, floor
from typing import cast

from flowray._decompose.model.options import Options
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.maxflow import circulation
from flowray._network.numbers import LARGEST_FLOW, Number, decimal_places, simplest, spelled

_NOISY_DIGITS = 15  # a decimal this long was printed from a float
_KEPT_DIGITS = 9
_LEEWAYS = (0, 1, 2, 4, 16)
"""How many units a value may move, tried in turn. 0 is as 1, but nearly whole values stay put."""


@dataclass(slots=True)
class Scaled:
    low: list[int]
    high: list[int]
    unit: Number = 1
    note: str = ""


def scale(network: FlowNetwork, options: Options) -> Scaled:
    """Count the flows in the coarsest power of ten that holds them, or round them and say so."""
    whole = type(sum(network.low, sum(network.high, sum(options.listed_weights)))) is int
    if whole and options.fixed_unit is None:
        return Scaled(cast(list[int], network.low), cast(list[int], network.high))
    largest = max(network.high)
    values = [*network.low, *network.high, *(w for w in options.listed_weights if w <= largest)]
    unit = options.fixed_unit or _unit_for(values)
    low, high = (
        [Fraction(value, 1) / unit for value in side] for side in (network.low, network.high)
    )
    if max(high) > LARGEST_FLOW:
        raise InputError(f"a flow is more than 2^53 units of {spelled(unit)}; give a larger --unit")
    if low == high:
        scaled = Scaled(rounded := _round_in_balance(network, low), rounded, unit)
    else:
        scaled = Scaled(list(map(round, low)), list(map(round, high)), unit)
    if scaled.low != low or scaled.high != high:
        scaled.note = f"flows were rounded to multiples of {spelled(unit)}"
    return scaled


def _unit_for(values: list[Number]) -> Number:
    places, largest = decimal_places(values), max(values)
    if places is None or _is_noisy(values, places):
        places = 0
        while largest * 10 ** (places + 1) < 10**_KEPT_DIGITS:
            places += 1
        places = decimal_places(round(Fraction(value), places) for value in values) or 0
    return simplest(Fraction(1, 10**places))


def _is_noisy(values: list[Number], places: int) -> bool:
    return max(values) * 10**places >= 10**_NOISY_DIGITS * 2 or any(
        value.denominator > 1 and len(spelled(value).replace(".", "").lstrip("0")) >= _NOISY_DIGITS
        for value in values
    )


def _round_in_balance(network: FlowNetwork, flow: list[Fraction]) -> list[int]:
    """The flow rounded as a whole, so that each node within half a unit of balance balances."""
    nearest = list(map(round, flow))
    if nearest == flow:
        return nearest
    outside = len(network.labels)
    surplus = [Fraction(0)] * outside
    drift = [0] * outside
    for tail, head, value, whole in zip(network.tails, network.heads, flow, nearest):
        surplus[tail] += value
        surplus[head] -= value
        drift[tail] += whole
        drift[head] -= whole
    if not any(moved and not round(true) for true, moved in zip(surplus, drift)):
        return nearest
    balances = [not round(true) for true in surplus]
    for leeway in _LEEWAYS:
        bounds = [_neighbours(value, leeway) for value in flow + surplus]
        for node in range(outside if leeway else 0):
            bounds[len(flow) + node] = (0, 0) if balances[node] else bounds[len(flow) + node]
        rounded = circulation(
            outside + 1,
            network.tails + [outside] * outside,
            network.heads + list(range(outside)),
            [down for down, _ in bounds],
            [up for _, up in bounds],
        )
        if rounded and not any(compress(rounded[len(flow) :], balances)):
            return rounded[: len(flow)]
    return nearest


def _neighbours(value: Fraction, leeway: int) -> tuple[int, int]:
    """The whole values that `value` may become. It keeps its sign, and 0 stays 0."""
    if not value or (not leeway and abs(value - round(value)) * 1000 < 1):
        return round(value), round(value)
    down, up = floor(value) - max(0, leeway - 1), ceil(value) + max(0, leeway - 1)
    return (max(0, down), up) if value > 0 else (down, min(0, up))
