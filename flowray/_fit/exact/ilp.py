"""A model for SCIP with one layer for each element, for walks and for DAGs with very many paths.

It limits how often a walk passes an edge, and loses no optimum by that:

- To take s steps of subpaths, a walk needs 2s + 1 passes at most: the steps, and paths between.
- In the absolute fit, each pass adds 1 or more to a load that exceeds its count by less than the
  error to beat.
- In the slack fit, a walk with as much slack as weight can go round a strong component at no cost,
  until no count there is too high. With more slack than weight, none is too low either. The model
  waives those rules instead, and `mended` adds the turns. Where a count cannot be waived, each pass
  of any other walk adds 1 or more to a sum that stays at or below it.
- Between two passes that count, a walk needs no edge without a count twice.
"""

from itertools import pairwise
from math import ceil

from flowray._decompose.ilp.scip import TRUSTED_FLOW, USABLE_FLOW, Program, Term
from flowray._fit.exact.greedy import walk_of
from flowray._fit.exact.mending import mended
from flowray._fit.exact.piece import Fitted, Piece
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE

ILP = "ilp"
_MOST_CELLS = 30_000  # layers times edges; SCIP gets nowhere on more


def suits_ilp(piece: Piece, size: int) -> bool:
    return piece.heaviest <= USABLE_FLOW and size * piece.graph.edges <= _MOST_CELLS


def solve_by_ilp(
    piece: Piece, size: int, deadline: Deadline, memory_limit: float | None, may_prove: bool
) -> None:
    with Program(deadline, memory_limit) as program:
        model = _Model(program, piece, size)
        verdict = program.solve()
        if program.has_solution:
            piece.offer(mended(piece, model.elements()), ILP)
        if may_prove and model.largest <= TRUSTED_FLOW:
            # Limits were set for answers better than `enough`, so the bound holds up to there.
            bound = model.enough if verdict == "impossible" else ceil(program.dual_bound - 1e-3)
            if piece.bound_at(size).error < min(bound, model.enough) <= piece.error_at(size):
                piece.raise_bound(size, min(bound, model.enough), ILP)


class _Layer:
    """One element, or none if it does not leave the source."""

    def __init__(self, program: Program, piece: Piece, most: list[int], loosest: int) -> None:
        self.program, self.graph = program, piece.graph
        graph, total = piece.graph, program.total
        self.bits = [[program.integer(1) for _ in range(times.bit_length())] for times in most]
        self.passes = [_spelled(program, bits) for bits in self.bits]
        self.exists = self.over(graph.leaving[SOURCE])
        self.weight, self.slack = program.integer(piece.heaviest), program.integer(loosest)
        program.require(self.exists <= 1)
        program.require(self.weight >= self.exists * (not piece.with_slack))
        for node in range(1, graph.sink):
            program.require(self.over(graph.entering[node]) == self.over(graph.leaving[node]))
        self.loads = self._times(self.weight, piece.heaviest)
        self.rooms = self._times(self.slack, loosest) if loosest else [total([])] * graph.edges
        self._keep_connected(most)

    def over(self, edges: list[int]) -> Term:
        return self.program.total(self.passes[edge] for edge in edges)

    def _times(self, amount: Term, most: int) -> list[Term]:
        """By edge, the amount times the passes. It is a flow, which tightens the relaxation."""
        program, graph, flow = self.program, self.graph, []
        for bits in self.bits:
            program.checkpoint()
            products = [program.real(most) for _ in bits]
            for bit, product in zip(bits, products):
                program.require(product <= most * bit)
                program.require(product <= amount)
                program.require(product >= amount - most * (1 - bit))
            flow.append(_spelled(program, products))
        program.require(program.total(flow[edge] for edge in graph.leaving[SOURCE]) == amount)
        for node in range(1, graph.sink):
            entering, leaving = graph.entering[node], graph.leaving[node]
            program.require(
                program.total(flow[e] for e in entering) == program.total(flow[e] for e in leaving)
            )
        return flow

    def _keep_connected(self, most: list[int]) -> None:
        """Each node in use is entered from another component, or from a node of lower position."""
        program, graph = self.program, self.graph
        cyclic = [edge for edge in range(graph.edges) if graph.on_cycle(edge)]
        position = {node: program.real(graph.nodes) for node in {graph.heads[e] for e in cyclic}}
        chosen = list(self.passes)
        for edge in cyclic:
            chosen[edge] = program.integer(1)
            program.require(chosen[edge] <= self.passes[edge])
            waived = (graph.nodes + 1) * (1 - chosen[edge])
            program.require(position[graph.heads[edge]] >= position[graph.tails[edge]] + 1 - waived)
        for edge in cyclic:
            ways_in = program.total(chosen[e] for e in graph.entering[graph.heads[edge]])
            program.require(self.passes[edge] <= most[edge] * ways_in)


class _Model:
    def __init__(self, program: Program, piece: Piece, size: int) -> None:
        self.program, self.piece, self.enough = program, piece, piece.error_at(size)
        most, loosest = self._most_passes(), max(1, self.enough - 1) * piece.with_slack
        self.largest = max(piece.heaviest, self.enough - 1, piece.graph.nodes + 1, *most)
        most = [min(TRUSTED_FLOW, times) for times in most]
        self.layers = layers = [_Layer(program, piece, most, loosest) for _ in range(size)]
        for one, other in pairwise(layers):
            program.require(one.weight >= other.weight)
        for constraint in piece.graph.constraints:
            program.checkpoint()
            holders = [program.integer(1) for _ in layers]
            program.require(program.total(holders) >= 1)
            for layer, holder in zip(layers, holders):
                for step in constraint:
                    program.require(layer.over(sorted(step)) >= holder)
        program.minimise(self._total_slack() if piece.with_slack else self._total_miss())

    def elements(self) -> list[Fitted]:
        value, elements = self.program.value, []
        for layer in self.layers:
            passes = [sum(value(bit) << at for at, bit in enumerate(bits)) for bits in layer.bits]
            if any(passes[edge] for edge in self.piece.graph.leaving[SOURCE]):
                route = walk_of(self.piece.graph, {e: n for e, n in enumerate(passes) if n})
                weight = max(value(layer.weight), not self.piece.with_slack)
                elements.append((int(weight), value(layer.slack), route))
        return elements

    def _most_passes(self) -> list[int]:
        piece, graph = self.piece, self.piece.graph
        plain = 2 * piece.steps + 1
        spare = 0 if piece.with_slack else self.enough - 1
        counted = {
            edge: max(plain, along[0] + spare)
            for edge, along in enumerate(piece.counts)
            if along and graph.on_cycle(edge)
        }
        between = sum(counted.values()) + plain
        return [counted.get(e, between) if graph.on_cycle(e) else 1 for e in range(graph.edges)]

    def _total_miss(self) -> Term:
        program, misses = self.program, []
        for edge, along in enumerate(self.piece.counts):
            program.checkpoint()
            load = program.total(layer.loads[edge] for layer in self.layers)
            for count in set(along):
                miss = program.real(max(count, self.enough - 1))
                program.require(miss >= load - count)
                program.require(miss >= count - load)
                misses.append(along.count(count) * miss)
        return program.total(misses)

    def _total_slack(self) -> Term:
        program, piece, graph = self.program, self.piece, self.piece.graph
        excess = len(self.layers) * piece.heaviest * (2 * piece.steps + 1)
        waivers: dict[int, list[Term]] = {}
        for edge, along in enumerate(piece.counts):
            program.checkpoint()
            if not along:
                continue
            too_high = too_low = 0
            if graph.on_cycle(edge):
                if (component := graph.component[graph.tails[edge]]) not in waivers:
                    waivers[component] = [self._waiver(component, lead) for lead in (0, 1)]
                too_high, too_low = waivers[component]
                self.largest = max(self.largest, excess)
            load = program.total(layer.loads[edge] for layer in self.layers)
            room = program.total(layer.rooms[edge] for layer in self.layers)
            program.require(load + room >= along[-1] * (1 - too_high))
            program.require(load - room <= along[0] + excess * too_low)
        return program.total(layer.slack for layer in self.layers)

    def _waiver(self, component: int, lead: int) -> Term:
        """Above 0 only if a walk there has a slack above 0, and at least its weight plus `lead`."""
        program, graph = self.program, self.piece.graph
        ways_in = [
            edge
            for edge in range(graph.edges)
            if graph.component[graph.heads[edge]] == component and not graph.on_cycle(edge)
        ]
        picks = [program.integer(1) for _ in self.layers]
        for layer, pick in zip(self.layers, picks):
            program.require(pick <= layer.over(ways_in))
            program.require(pick <= layer.slack)
            program.require(
                layer.slack >= layer.weight + lead * pick - self.piece.heaviest * (1 - pick)
            )
        return program.total(picks)


def _spelled(program: Program, digits: list[Term]) -> Term:
    return program.total((1 << place) * digit for place, digit in enumerate(digits))
