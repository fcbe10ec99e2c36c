"""One layer of a model: the route of an element, and the flow that it puts on each edge."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from flowray._decompose.ilp.scip import Program, Term
from flowray._network.graph import SOURCE, Graph


@dataclass(frozen=True)
class Slot:
    """Room in a model for one element, or for several of one known weight."""

    lightest: int
    heaviest: int
    edges: Collection[int]
    copies: int = 1
    optional: bool = False
    holds: tuple[frozenset[int], ...] = ()


def can_pool(graph: Graph) -> bool:
    """Whether any connected integer flow of value c is the sum of c elements."""
    return graph.acyclic or graph.shape == "walks"


class Layer:
    """`uses[e]` counts the passes over edge e, `count` the elements, and `loads[e]` their flow.

    With a `grain` above 1, the weight and the loads are real numbers, counted in grains.
    """

    def __init__(self, program: Program, graph: Graph, slot: Slot, tight: bool, grain: int) -> None:
        self.program, self.graph, self.slot, self.tight = program, graph, slot, tight
        self.grain = grain
        self.lightest, self.heaviest = slot.lightest // grain, self._in_grains(slot.heaviest)
        self.most = {e: most for e in sorted(slot.edges) if (most := self._most_passes(e))}
        self.uses = {edge: program.integer(most) for edge, most in self.most.items()}
        self._conserve(self.uses)
        self.count = self.passes(graph.leaving[SOURCE])
        if graph.has_cycle_elements:
            self._keep_simple()
        program.require(self.count <= slot.copies)
        if not slot.optional:
            program.require(self.count >= slot.copies)
        for step in slot.holds:
            program.require(self.passes(step) >= 1)
        self.weight: Term = slot.lightest
        if slot.lightest == slot.heaviest and grain == 1:
            self.loads = {edge: slot.lightest * uses for edge, uses in self.uses.items()}
        else:
            self._weigh()

    def passes(self, edges: Iterable[int]) -> Term:
        return self.program.total(self.uses[edge] for edge in edges if edge in self.uses)

    def _in_grains(self, most: int) -> int:
        return -(-most // self.grain)

    def _most_passes(self, edge: int) -> int:
        fitting = self.graph.high[edge] // self.slot.lightest
        repeats = self.graph.shape == "walks" and self.graph.on_cycle(edge)
        return fitting if repeats else min(fitting, self.slot.copies)

    def _conserve(self, amounts: dict[int, Term]) -> None:
        graph, total = self.graph, self.program.total
        for node in range(1, graph.sink):
            entering = [amounts[edge] for edge in graph.entering[node] if edge in amounts]
            leaving = [amounts[edge] for edge in graph.leaving[node] if edge in amounts]
            if entering or leaving:
                self.program.require(total(entering) == total(leaving))

    def _cyclic_edges(self) -> tuple[list[int], dict[int, Term]]:
        """The layer's edges on cycles, and a position along the route for each of their nodes."""
        graph = self.graph
        edges = [edge for edge in self.uses if graph.on_cycle(edge)]
        nodes = sorted({end[edge] for edge in edges for end in (graph.tails, graph.heads)})
        return edges, {node: self.program.real(len(nodes) - 1) for node in nodes}

    def _keep_simple(self) -> None:
        """The sequential formulation: one path, or one cycle.

        Positions rise along used edges, except into a node marked as the start of a cycle. So each
        cycle has a mark; a layer has one path or one mark; and no node is entered twice.
        """
        program, graph = self.program, self.graph
        edges, position = self._cyclic_edges()
        marked = {node: program.integer(1) for node in position}
        for node, mark in marked.items():
            program.require(self.passes(graph.entering[node]) <= 1)
            program.require(self.passes(graph.entering[node]) >= mark)
        for edge in edges:
            tail, head = graph.tails[edge], graph.heads[edge]
            waived = len(position) * (1 - self.uses[edge] + marked[head])
            program.require(position[head] >= position[tail] + 1 - waived)
        self.count = self.count + program.total(marked.values())

    def keep_reachable(self) -> None:
        """Every node in use has a chosen in-edge, along which positions rise within a component.

        Following chosen edges backwards therefore leaves each component, and ends at the source.
        """
        program, graph = self.program, self.graph
        edges, position = self._cyclic_edges()
        chosen = dict(self.uses)
        for edge in edges:
            chosen[edge] = program.integer(1)
            program.require(chosen[edge] <= self.uses[edge])
            waived = len(position) * (1 - chosen[edge])
            tail, head = graph.tails[edge], graph.heads[edge]
            program.require(position[head] >= position[tail] + 1 - waived)
        for edge in edges:
            ways_in = program.total(chosen.get(e, 0) for e in graph.entering[graph.heads[edge]])
            program.require(self.uses[edge] <= self.most[edge] * ways_in)

    def connect(self, nodes: set[int]) -> None:
        """An edge used among `nodes`, which lack the source, needs a used edge into them."""
        graph = self.graph
        arriving = [edge for node in nodes for edge in graph.entering[node] if edge in self.uses]
        ways_in = self.passes(edge for edge in arriving if graph.tails[edge] not in nodes)
        for edge in arriving:
            if graph.tails[edge] in nodes:
                self.program.require(self.uses[edge] <= self.most[edge] * ways_in)

    def _weigh(self) -> None:
        program, graph, slot = self.program, self.graph, self.slot
        variable = program.integer if self.grain == 1 else program.real
        self.weight = variable(self.heaviest, self.lightest)
        if graph.weights and self.grain == 1:
            picks = {w: program.integer(1) for w in graph.weights if w <= slot.heaviest}
            program.require(program.total(picks.values()) == 1)
            program.require(program.total(w * pick for w, pick in picks.items()) == self.weight)
        bits = self._bits() if max(self.most.values(), default=0) > 1 else []
        self.loads = {
            edge: self._load_once(edge) if most == 1 else self._load_repeatedly(edge, bits)
            for edge, most in self.most.items()
        }
        if self.tight:  # implied in integers, but far stronger in the relaxation
            self._conserve(self.loads)
            if not slot.optional and (graph.acyclic or graph.shape != "paths"):
                first = program.total(self.loads.get(e, 0) for e in graph.leaving[SOURCE])
                program.require(first == self.weight)

    def _load_once(self, edge: int) -> Term:
        """The weight times a 0/1 variable."""
        program, heaviest, used = self.program, self.heaviest, self.uses[edge]
        most = min(heaviest, self._in_grains(self.graph.high[edge])) if self.tight else heaviest
        load = program.real(most)
        program.require(load <= most * used)
        if self.tight:
            program.require(load >= self.lightest * used)
            if self.graph.acyclic and not self.slot.optional:
                return load  # conserved along one path, it is the weight all the way
        program.require(load <= self.weight)
        program.require(load >= self.weight - heaviest * (1 - used))
        return load

    def _bits(self) -> list[Term]:
        bits = [self.program.integer(1) for _ in range(self.slot.heaviest.bit_length())]
        spelled = self.program.total((1 << place) * bit for place, bit in enumerate(bits))
        self.program.require(spelled == self.weight)
        return bits

    def _load_repeatedly(self, edge: int, bits: list[Term]) -> Term:
        """The weight times a count, as a sum over the weight's bits."""
        program, uses, most = self.program, self.uses[edge], self.most[edge]
        terms = []
        for place, bit in enumerate(bits):
            fitting = min(most, self.graph.high[edge] >> place)
            product = program.real(fitting)
            program.require(product <= fitting * bit)
            program.require(product <= uses)
            program.require(product >= uses - most * (1 - bit))
            terms.append((1 << place) * product)
        return program.total(terms)
