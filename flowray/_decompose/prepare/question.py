"""Applies the options to a network: units, repair, terminals, tolerance, subpaths and weights."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flowray._decompose.options import Options
from flowray._decompose.prepare.ends import Ends, ends_within, plain_ends, unbalanced
from flowray._decompose.prepare.repair import repaired
from flowray._decompose.prepare.units import Scaled, scale
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.instance import Constraint, Instance, surpluses
from flowray._network.numbers import LARGEST_FLOW, Number, spelled


@dataclass(slots=True)
class Question:
    instance: Instance
    labels: list[Hashable]
    flow: list[int] | None
    """A balanced flow within the instance's intervals, if the input gave one."""
    unit: Number
    change: Number | None
    note: str


def pose(network: FlowNetwork, options: Options) -> Question:
    """The problem in integers. Raises InputError where `network` is no flow."""
    scaled = scale(network, options)
    constraints = _constraints(network) if network.subpaths and not options.ignore_subpaths else []
    flow, change = None, None
    if scaled.low == scaled.high:
        flow, ends = _settle(network, scaled, constraints, options)
        if flow is not None and options.repair == "min-error":
            change = _distance(flow, scaled.low) * scaled.unit
        low = high = flow or scaled.low
        if options.tolerance is not None:
            low, high = _widen(low, options, scaled.unit)
    elif options.repair or options.tolerance:
        flag = "--repair" if options.repair else "--tolerance"
        raise InputError(f"{flag} is not supported for a graph whose edges have intervals")
    else:
        low, high = scaled.low, scaled.high
        ends = ends_within(network, low, high, options.problem)
    if options.repair and max(high) > LARGEST_FLOW:
        raise InputError("the repaired flow is above the limit of 2^53")
    instance = Instance(
        len(network.labels),
        network.tails,
        network.heads,
        low,
        high,
        ends.sources,
        ends.sinks,
        options.problem,
        constraints,
        _weights(options, low, high, scaled) if options.weights else (),
    )
    note = "; ".join(filter(None, [scaled.note, ends.note])) if ends.note else scaled.note
    return Question(instance, network.labels, flow, scaled.unit, change, note)


def _settle(
    network: FlowNetwork, scaled: Scaled, constraints: list[Constraint], options: Options
) -> tuple[list[int] | None, Ends]:
    """The balanced flow and its terminals. No flow if only a tolerance can balance it."""
    flow = scaled.low
    surplus = surpluses(len(network.labels), network.tails, network.heads, flow)
    ends = unbalanced(surplus)
    if options.repair == "terminals":
        return flow, ends
    stray: set[int] = set()
    if not len(ends.sources) == len(ends.sinks) == 1:
        plain = plain_ends(network, flow)
        stray = (ends.sources - plain.sources) | (ends.sinks - plain.sinks)
    if options.repair:
        return repaired(network, flow, None if stray else ends, constraints, options.problem)
    if not stray:
        return flow, ends
    if options.tolerance is not None:
        return None, ends_within(network, *_widen(flow, options, scaled.unit), options.problem)
    raise InputError(_imbalance(network, scaled, min(stray)))


def _imbalance(network: FlowNetwork, scaled: Scaled, node: int) -> str:
    received, sent = (
        spelled(scaled.unit * sum(value for end, value in zip(ends, scaled.low) if end == node))
        for ends in (network.heads, network.tails)
    )
    return (
        f"node {network.labels[node]} does not balance: {received} flows in and {sent} out; "
        "use --repair min-error, --repair terminals or --tolerance"
    )


def _distance(one: list[int], other: list[int]) -> int:
    return sum(abs(a - b) for a, b in zip(one, other))


def _widen(flow: list[int], options: Options, unit: Number) -> tuple[list[int], list[int]]:
    """All whole values within the tolerance. An edge without flow stays dropped."""
    share, amount = options.slack
    fixed = amount // unit
    slack = [value * share.numerator // share.denominator + fixed if value else 0 for value in flow]
    return (
        [max(0, value - room) for value, room in zip(flow, slack)],
        [min(LARGEST_FLOW, value + room) for value, room in zip(flow, slack)],
    )


def _constraints(network: FlowNetwork) -> list[Constraint]:
    """A subpath names nodes, so any of several parallel edges takes its step."""
    between: dict[tuple[int, int], frozenset[int]] = {}
    for edge, pair in enumerate(zip(network.tails, network.heads)):
        between[pair] = between[pair] | {edge} if pair in between else frozenset([edge])
    return [
        tuple([between[pair] for pair in pairwise(nodes)])
        if len(nodes) > 1
        else (frozenset().union(*[between[pair] for pair in between if nodes[0] in pair]),)
        for nodes in network.subpaths
    ]


def _weights(options: Options, low: list[int], high: list[int], scaled: Scaled) -> tuple[int, ...]:
    if base := options.weight_base:
        largest = max(*high, 1)
        allowed = {base**power for power in range(largest.bit_length()) if base**power <= largest}
        if options.weights == "auto":
            allowed.update((least + most) // 2 for least, most in zip(low, high))
        return tuple(sorted(allowed - {0}))
    counted = sorted(Fraction(weight, 1) / scaled.unit for weight in options.listed_weights)
    usable = [weight for weight in counted if weight < max(high) + 1]
    # Where the flows were rounded, the weights are too.
    if any(round(weight) < 1 or (weight.denominator > 1 and not scaled.note) for weight in usable):
        raise InputError(f"--weights must be multiples of the unit {spelled(scaled.unit)}")
    return tuple(sorted(set(map(round, usable)))) or (max(high) + 1,)
