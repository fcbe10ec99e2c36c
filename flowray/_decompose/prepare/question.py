"""Applies the options to a network: units, repair, terminals, tolerance, subpaths and weights."""

from array import array
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil

from flowray._decompose.model.options import Options
from flowray._decompose.prepare.balance import Balance
from flowray._decompose.prepare.cover import least_flow, needs_of
from flowray._decompose.prepare.ends import Ends, ends_within, plain_ends, structural_ends
from flowray._decompose.prepare.repair import nearest_within, repaired
from flowray._decompose.prepare.uncounted import ample, tighten
from flowray._decompose.prepare.units import Scaled, scale
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.graph import STARTS, STOPS, Graph, graph_of
from flowray._network.numbers import LARGEST_FLOW, Number, spelled
from flowray._network.terms import Constraint, surpluses
from flowray._network.workspace import workspace


@dataclass(slots=True)
class Question:
    graph: Graph
    network: FlowNetwork
    flow: list[int] | None
    """A balanced flow within the graph's intervals, if the input gave one."""
    unit: Number
    change: Number | None
    note: str


def pose(network: FlowNetwork, options: Options) -> Question:
    """The problem in integers. Raises InputError where `network` is no flow."""
    constraints = [] if options.ignore_subpaths else constraints_of(network)
    if options.cover:
        return _pose_cover(network, constraints)
    scaled = scale(network, options)
    graph = graph_of(len(network.labels), network.tails, network.heads, scaled.low, scaled.high)
    flow, ends, change = None, None, None
    if scaled.low != scaled.high and (options.repair or options.tolerance):
        flag = "--repair" if options.repair else "--tolerance"
        raise InputError(f"{flag} is not supported for a graph whose edges have intervals")
    if network.uncounted:
        low, high, ends, change = _partly_counted(network, scaled, constraints, options)
    elif scaled.low == scaled.high:
        flow, ends = _settle(network, graph, scaled, constraints, options)
        if flow is not None and options.repair == "min-error":
            change = _distance(flow, scaled.low) * scaled.unit
        low = high = flow or scaled.low
        if options.tolerance is not None:
            low, high = _widen(low, options, scaled.unit)
    else:
        low, high = scaled.low, scaled.high
        ends = ends_within(network, low, high, options.problem)
    if options.repair and max(high) > LARGEST_FLOW:
        raise InputError("the repaired flow is above the limit of 2^53")
    if options.repair or options.tolerance or network.uncounted:
        graph.low[:], graph.high[:] = array("q", low), array("q", high)
    if ends is not None:
        graph.set_terminals(ends.sources, ends.sinks)
    graph.shape, graph.constraints = options.problem, constraints
    if options.weights:
        counted = [edge for edge in range(len(low)) if edge not in network.uncounted] or [0]
        graph.weights = _weights(options, [(low[e], high[e]) for e in counted], max(high), scaled)
    note = "; ".join(filter(None, [scaled.note, ends.note])) if ends else scaled.note
    return Question(graph, network, flow, scaled.unit, change, note)


def _pose_cover(network: FlowNetwork, constraints: list[Constraint]) -> Question:
    """A cover is a decomposition into walks of weight 1, of any flow with 1 on every edge."""
    counts, needs = [round(value) for value in network.high], needs_of(network)
    ends = structural_ends(network, counts)
    flow = least_flow(network, ends)
    high = [max([ample(needs, constraints, ()), *(flow or ())])] * len(needs)
    graph = graph_of(len(network.labels), network.tails, network.heads, needs, high)
    graph.set_terminals(ends.sources, ends.sinks)
    graph.shape, graph.constraints, graph.weights = "walks", constraints, (1,)
    return Question(graph, network, flow, 1, None, ends.note)


def _partly_counted(
    network: FlowNetwork, scaled: Scaled, constraints: list[Constraint], options: Options
) -> tuple[list[int], list[int], Ends, Number | None]:
    """The intervals of all edges, the terminals, and the change by a repair."""
    if options.repair == "terminals":
        raise InputError("--repair terminals is not supported where some edges have no count")
    low, high, change, ends = scaled.low, scaled.high, None, None
    if options.repair or network.coverage:
        ends = structural_ends(network, low, allows_circles=bool(network.coverage))
    if options.repair and ends:
        flow = nearest_within(network, low, None, ends, constraints, options.problem)
        low = high = [0 if edge in network.uncounted else value for edge, value in enumerate(flow)]
        change = _distance(low, scaled.low) * scaled.unit
    if options.tolerance is not None:
        low, high = _widen(low, options, scaled.unit)
    lightest = sorted(ceil(weight / scaled.unit) for weight in options.listed_weights)
    room, low = ample(high, constraints, lightest), list(low)
    high = [room if edge in network.uncounted else value for edge, value in enumerate(high)]
    ends = ends or ends_within(network, low, high, options.problem)
    tighten(network, low, high, ends)
    return low, high, ends, change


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
    raise InputError(_imbalance(network, scaled))


def _imbalance(network: FlowNetwork, scaled: Scaled) -> str:
    """Names the inner node that is furthest off, and what to do about it."""
    tails, heads, plain = network.tails, network.heads, plain_ends(network, scaled.low)
    surplus, outer = (
        surpluses(len(network.labels), tails, heads, scaled.low),
        plain.sources | plain.sinks,
    )
    off = [node for node, value in enumerate(surplus) if value and node not in outer]
    worst = max(off, key=lambda node: abs(surplus[node]))
    received, sent = (
        sum(value for end, value in zip(ends, scaled.low) if end == worst)
        for ends in (heads, tails)
    )
    others = f", the worst of {len(off):,} such nodes" if off[1:] else ""
    advice = "--fit poisson for measured counts, or else --repair or --tolerance"
    if scaled.unit < 1 and 1000 * abs(sent - received) <= sent:
        coarser = scaled.unit * 10 ** len(str(2 * abs(sent - received)))
        advice = f"--unit {spelled(coarser)} if that is rounding, {advice}"
    amounts = f"{spelled(received * scaled.unit)} flows in and {spelled(sent * scaled.unit)} out"
    return f"node {network.labels[worst]} does not balance: {amounts}{others}; use {advice}"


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


def constraints_of(network: FlowNetwork) -> list[Constraint]:
    """A subpath names nodes, so any of several parallel edges takes its step."""
    between: dict[tuple[int, int], frozenset[int]] = {}
    for edge, pair in enumerate(zip(network.tails, network.heads) if network.subpaths else ()):
        between[pair] = between[pair] | {edge} if pair in between else frozenset([edge])
    if network.coverage and (mirrors := network.coverage.mirrors):  # either strand will do
        between = {
            pair: edges.union(mirrors[e] for e in edges if e < len(mirrors))
            for pair, edges in between.items()
        }
    return [
        tuple([between[pair] for pair in pairwise(nodes)])
        if len(nodes) > 1
        else (frozenset().union(*[between[pair] for pair in between if nodes[0] in pair]),)
        for nodes in network.subpaths
    ]


def _weights(
    options: Options, counts: list[tuple[int, int]], highest: int, scaled: Scaled
) -> tuple[int, ...]:
    if base := options.weight_base:
        largest = max(highest, 1)
        allowed = {base**power for power in range(largest.bit_length()) if base**power <= largest}
        if options.weights == "auto":
            allowed.update((least + most) // 2 for least, most in counts)
        return tuple(sorted(allowed - {0}))
    counted = sorted(Fraction(weight, 1) / scaled.unit for weight in options.listed_weights)
    usable = [weight for weight in counted if weight < highest + 1]
    # Where the flows were rounded, the weights are too.
    if any(round(weight) < 1 or (weight.denominator > 1 and not scaled.note) for weight in usable):
        raise InputError(f"--weights must be multiples of the unit {spelled(scaled.unit)}")
    return tuple(sorted(set(map(round, usable)))) or (highest + 1,)
