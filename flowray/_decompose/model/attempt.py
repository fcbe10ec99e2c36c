"""What is known about one part so far: its best answer and its best bound."""

from collections.abc import Callable
from functools import cached_property
from random import Random
from time import thread_time

from flowray._decompose.model.options import Options
from flowray._network.check import fault_in
from flowray._network.graph import Graph
from flowray._network.terms import Element

CONTRACTION = "contraction"
"""Gets the credit for what needs no stage."""


class Attempt:
    def __init__(
        self, graph: Graph, flow: list[int] | None, options: Options, lane: int = 0
    ) -> None:
        self.graph = graph
        self.options = options
        self.flow = flow
        """A balanced flow within the intervals, for the heuristics to decompose."""
        self.stage = CONTRACTION
        """The name of the stage at work, which gets the credit for what it finds."""
        self.best: list[Element] | None = None
        self.found_by = ""
        self.check_seconds = 0.0
        """How long it took to check `best`."""
        self.bound = 1 if any(graph.low) or graph.constraints else 0
        self.proved_by = "width"
        self.obstacle = ""
        """The proof, in words, that there is no answer."""
        self.culprit: int | None = None
        self.note = ""
        self.weightings: list[tuple[int, ...]] = []
        """If not empty: the weights of the source-to-sink elements in any answer of size `bound`
        are among these."""
        self.on_gain: Callable[[], None] | None = None
        """Called after each better answer or bound."""
        self._lane, self._seeds = lane, 100_003 * lane  # racers must not make the same choices
        if not self.bound:
            self.offer([])

    @cached_property
    def random(self) -> Random:
        return Random(self._lane)

    def seed(self) -> int:
        """A new seed for a kernel's own generator, which starts far quicker than `random`."""
        self._seeds += 1
        return self._seeds * 1_103_515_245

    @property
    def settled(self) -> bool:
        return bool(self.obstacle) or (self.best is not None and len(self.best) <= self.bound)

    def offer(self, elements: list[Element] | None) -> bool:
        """Whether `elements` were kept: they must be an answer, and smaller than the best one."""
        if elements is None or (self.best is not None and len(elements) >= len(self.best)):
            return False
        started = thread_time()
        if fault_in(self.graph, elements):
            return False
        self.best, self.found_by = elements, self.stage
        self.check_seconds = thread_time() - started
        self._announce()
        return True

    def raise_bound(self, bound: int, stage: str | None = None) -> None:
        if bound > self.bound:
            self.bound, self.proved_by = bound, stage or self.stage
            self.weightings = []
            self._announce()

    def rule_out(self, reason: str, edge: int | None = None) -> None:
        """`{edge}` in the reason stands for the name of `edge`."""
        self.obstacle, self.proved_by, self.culprit = reason, self.stage, edge
        self._announce()

    def _announce(self) -> None:
        if self.on_gain:
            self.on_gain()
