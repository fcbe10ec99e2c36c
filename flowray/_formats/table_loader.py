# cython: boundscheck=False, wraparound=False
"""One graph of an edge table, from its block's columns to a `Graph`."""

from flowray._formats.block import EdgeArrays
from flowray._formats.labelled import LabelledGraph
from flowray._network.arrays import zeros


class TableLoader(LabelledGraph):
    def __init__(self, edges: EdgeArrays) -> None:
        LabelledGraph.__init__(self)
        self.names, self.starts, self.labels, self.tails, self.heads, self.flows = edges
        self.node_of, self.number = zeros(len(self.labels)), 0

    def load(self, number: int) -> bool:
        """Whether `graph` now is this graph of the block: a sound one with exact, whole flows."""
        self.number = number
        self.reserve(self.starts[number + 1] - self.starts[number])
        for row in range(self.starts[number], self.starts[number + 1]):
            if (flow := self.flows[row]) < 0:
                return False
            tail = self.node_for(self.tails[row])
            self.graph.add_edge(tail, self.node_for(self.heads[row]), flow, flow)
        return True

    def title(self) -> tuple[str, str | None]:
        return self.names[self.number], None
