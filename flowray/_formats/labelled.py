# cython: boundscheck=False, wraparound=False
"""What the readers for the kernels share: a `Graph` whose nodes have labels."""

from flowray._network.arrays import zeros
from flowray._network.graph import Graph


class LabelledGraph:
    """Holds graph after graph of one block. Nodes are numbered in the order of their first use."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.labels: list[str] = []  # of the whole block
        # By label: its node, if `label_of` agrees. By node: its label.
        self.node_of, self.label_of = zeros(64), zeros(0)

    def reserve(self, edges: int) -> None:
        """Empty the graph, and make room for so many edges."""
        self.graph.reserve(2 * edges, edges)
        if 2 * edges > len(self.label_of):
            self.label_of = zeros(2 * edges)

    def node_for(self, label: int) -> int:
        """The node with this place in `labels`, which is added if it is new."""
        node = self.node_of[label]
        if node >= self.graph.nodes or self.label_of[node] != label:
            node = self.node_of[label] = self.graph.nodes
            self.label_of[node], self.graph.nodes = label, node + 1
        return node
