"""Applies the options to a network: units, repair, terminals, tolerance, subpaths and weights."""

from array import array
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flowray._decompose.model.options import Options
from flowray._decompose.prepare.balance import Balance
from flowray._decompose.prepare.ends import Ends, ends_within
from flowray._decompose.prepare.repair import repaired
from flowray._decompose.prepare.units import Scaled, scale
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.graph import STARTS, STOPS, Graph, graph_of
from flowray._network.numbers import LARGEST_FLOW, Number, spelled
from flowray._network.terms import Constraint
from flowray._network.workspace import workspace


@dataclass(slots=True)
class Question:
    graph: Graph
    labels: list[Hashable]
    flow: list[int] | None
    """A balanced flow within the graph's intervals, if the input gave one."""
    unit: Number
    change: Number | None
    note: str


def pose(network: FlowNetwork, options: Options) -> Question:
    """The problem in integers. Raises InputError where `network` is no flow."""
    scaled = scale(network, options)
    constraints = _constraints(network) if network.subpaths and not options.ignore_subpaths else []
    graph = graph_of(len(network.labels), network.tails, network.heads, scaled.low, scaled.high)
    flow, ends, change = None, None, None
    if scaled.low == scaled.high:
        flow, ends = _settle(network, graph, scaled, constraints, options)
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
    if options.repair or options.tolerance:
        graph.low[:], graph.high[:] = array("q", low), array("q", high)
    if ends is not None:
        graph.set_terminals(ends.sources, ends.sinks)
    graph.shape, graph.constraints = options.problem, constraints
    graph.weights = _weights(options, low, high, scaled) if options.weights else ()
    note = "; ".join(filter(None, [scaled.note, ends.note])) if ends else scaled.note
    return Question(graph, network.labels, flow, scaled.unit, change, note)


def _settle(
    network: FlowNetwork,
    graph: Graph,
    scaled: Scaled,
    constraints: list[Constraint],
    options: Options,
) -> tuple[list[int] | None, Ends | None]:
    """The balanced flow, or None if only a tolerance gives one; and any other terminals."""
    flow, stray = scaled.low, workspace(Balance).stray_node(graph)
    if options.repair == "min-error":
        ends = Ends(graph.with_role(STARTS), graph.with_role(STOPS)) if stray < 0 else None
        return repaired(network, flow, ends, constraints, options.problem)
    if stray < 0 or options.repair == "terminals":
        return flow, None
    if options.tolerance is not None:
        return None, ends_within(network, *_widen(flow, options, scaled.unit), options.problem)
    raise InputError(_imbalance(network, scaled, stray))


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
