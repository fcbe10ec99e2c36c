"""What is known about one part so far: its best answer and its best bound."""

from functools import cached_property
from random import Random
from time import thread_time

from flowray._decompose.options import Options
from flowray._network.check import fault_in
from flowray._network.graph import Graph
from flowray._network.terms import Element


class Attempt:
    def __init__(self, graph: Graph, flow: list[int] | None, options: Options) -> None:
        self.graph = graph
        self.options = options
        self.flow = flow
        """A balanced flow within the intervals, for the heuristics to decompose."""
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
        if not self.bound:
            self.offer([], "contraction")

    @cached_property
    def random(self) -> Random:
        return Random(0)

    @property
    def settled(self) -> bool:
        return bool(self.obstacle) or (self.best is not None and len(self.best) <= self.bound)

    def offer(self, elements: list[Element] | None, stage: str) -> bool:
        """Keep `elements` if they are a valid answer, and smaller than the best one."""
        if elements is None or (self.best is not None and len(elements) >= len(self.best)):
            return False
        started = thread_time()
        if fault_in(self.graph, elements):
            return False
        self.best, self.found_by, self.check_seconds = elements, stage, thread_time() - started
        return True

    def raise_bound(self, bound: int, stage: str) -> None:
        if bound > self.bound:
            self.bound, self.proved_by = bound, stage
            self.weightings = []

    def rule_out(self, reason: str, stage: str, edge: int | None = None) -> None:
        """`{edge}` in the reason stands for the name of `edge`."""
        self.obstacle, self.proved_by, self.culprit = reason, stage, edge
