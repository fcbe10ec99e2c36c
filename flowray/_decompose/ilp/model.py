"""The model that all variants share: layers whose loads add up to the flow."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, inf

from flowray._decompose.ilp.layers import Layer, Slot
from flowray._decompose.ilp.scip import TRUSTED_FLOW, USABLE_FLOW, Program, Term
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.variants.cycles import shaped
from flowray._decompose.variants.tracing import routes_of
from flowray._network.check import fault_in
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import LONGEST_ANSWER, Element

_VARIABLES_PER_SECOND = 5000  # larger models overrun their limit in presolving, or when freed


@dataclass
class Finding:
    elements: list[Element] | None = None
    """A checked answer."""
    impossible: bool = False
    """SCIP found the model infeasible. That is a proof only if `trusted`."""
    bound: int = 0
    """The fewest elements that the model can have, when it minimises them."""


def distrust(attempt: Attempt) -> str:
    """Why SCIP's word is no proof here, or "" if it is one."""
    if attempt.options.exact_proofs:
        return "--exact-proofs accepts no proof by SCIP"
    if max(attempt.graph.high) > TRUSTED_FLOW:
        return f"flows above {TRUSTED_FLOW:,} units are too large for a proof by SCIP"
    return ""


def trusted(attempt: Attempt) -> bool:
    """Whether SCIP's word is a proof here. If not, the attempt notes why."""
    attempt.note = (reason := distrust(attempt)) or attempt.note
    return not reason


def fill(
    attempt: Attempt,
    slots: list[Slot],
    deadline: Deadline,
    *,
    tight: bool = True,
    fewest_below: float | None = None,
) -> Finding:
    """Look for an answer that fits `slots`; with `fewest_below`, for the smallest below that."""
    graph, finding = attempt.graph, Finding()
    if max(graph.high) > USABLE_FLOW or is_too_large(slots, deadline):
        return finding
    with Program(deadline, attempt.options.memory_limit) as program:
        layers = build(program, attempt, slots, tight)
        for edge, (low, high) in enumerate(zip(graph.low, graph.high)):
            flow = load_on(edge, program, layers)
            program.require(flow == low if low == high else low <= (flow <= high))
        hold_subpaths(program, graph, layers)
        if tight:
            break_symmetry(program, layers)
        if fewest_below is not None:
            size = program.total(layer.count for layer in layers)
            program.minimise(size)
            if fewest_below < inf:
                program.require(size <= fewest_below - 1)
        _solve_connected(program, attempt, layers, finding, deadline)
    return finding


def is_too_large(slots: list[Slot], deadline: Deadline) -> bool:
    return sum(len(slot.edges) for slot in slots) > _VARIABLES_PER_SECOND * (deadline.left() + 0.2)


def build(
    program: Program, attempt: Attempt, slots: list[Slot], tight: bool, grain: int = 1
) -> list[Layer]:
    """A layer for each slot."""
    layers = []
    for slot in slots:
        program.checkpoint()
        layers.append(Layer(program, attempt.graph, slot, tight, grain))
        if _needs_reachability(attempt, slot):
            layers[-1].keep_reachable()
    return layers


def load_on(edge: int, program: Program, layers: list[Layer]) -> Term:
    return program.total(layer.loads[edge] for layer in layers if edge in layer.loads)


def _needs_reachability(attempt: Attempt, slot: Slot) -> bool:
    """Otherwise connectivity is left to cuts, which are added once they are violated."""
    if attempt.graph.shape == "trails":
        return attempt.options.trail_model == "reachability"
    return attempt.graph.shape == "walks" and slot.lightest < slot.heaviest


def hold_subpaths(program: Program, graph: Graph, layers: list[Layer]) -> None:
    for constraint in graph.constraints:
        if any(layer.slot.holds == constraint for layer in layers):
            continue
        holders = []
        for layer in layers:
            if layer.slot.copies == 1 and not any(s.isdisjoint(layer.uses) for s in constraint):
                holders.append(program.integer(1))
                for step in constraint:
                    program.require(layer.passes(step) >= holders[-1])
        program.require(program.total(holders) >= 1)


def break_symmetry(program: Program, layers: list[Layer]) -> None:
    """Layers with equal slots can swap, so they may as well come heaviest first."""
    for one, other in pairwise(layers):
        if one.slot == other.slot:
            program.require(one.weight >= other.weight)


def _solve_connected(
    program: Program, attempt: Attempt, layers: list[Layer], finding: Finding, deadline: Deadline
) -> None:
    graph = attempt.graph
    while True:
        verdict = program.solve()
        if verdict == "impossible":
            finding.impossible = True
            return
        finding.bound = max(finding.bound, ceil(program.dual_bound - 1e-3))
        if program.ran_out_of_memory:
            attempt.note = "SCIP reached the memory limit"
        if not program.has_solution or (pieces := _pieces(program, attempt, layers)) is None:
            return
        stranded = [edges for _, edges in pieces if graph.is_closed(edges)]
        if graph.shape == "paths":
            stranded = []
        # Another element may take up a stranded cycle for free, which saves a round.
        elements = shaped(graph, pieces, deadline) if stranded else pieces
        if elements is not None and not fault_in(graph, elements):
            if len(elements) <= len(pieces) - len(stranded):
                finding.elements = elements
                return
            attempt.offer(elements)
        if not stranded or verdict != "solved":
            return
        program.reopen()
        for edges in stranded:
            for layer in layers:
                layer.connect({graph.heads[edge] for edge in edges})


def _pieces(program: Program, attempt: Attempt, layers: list[Layer]) -> list[Element] | None:
    passes = [{edge: program.value(uses) for edge, uses in layer.uses.items()} for layer in layers]
    if sum(sum(each.values()) for each in passes) > LONGEST_ANSWER // 10:
        return None
    return [
        (program.value(layer.weight), route)
        for layer, each in zip(layers, passes)
        for route in routes_of(attempt.graph, each)
    ]
