# cython: boundscheck=False, wraparound=False, cdivision=True
"""The one judge of answers. It shares no logic with the solvers."""

from flowray._network.arrays import UNLIMITED, zeros
from flowray._network.elements import Elements
from flowray._network.graph import Graph
from flowray._network.terms import Constraint, Element, holds
from flowray._network.workspace import workspace


def fault_in(graph: Graph, elements: list[Element]) -> str | None:
    """What is wrong with `elements` as a decomposition of `graph`, or None."""
    for position in range(len(elements)):
        weight = elements[position][0]
        if type(weight) is not int or not 0 < weight < UNLIMITED:
            return f"element {position} has the weight {weight}"
        if graph.weights and weight not in graph.weights:
            return f"element {position} has the weight {weight}, which is not among the given ones"
    checker = workspace(Checker)
    checker.loaded.load(elements)
    if fault := checker.fault(graph, checker.loaded):
        return fault
    for constraint in graph.constraints:
        if not _held(elements, constraint):
            return "no element holds one of the subpaths"
    return None


def _held(elements: list[Element], constraint: Constraint) -> bool:
    return any(holds(edges, constraint) for _, edges in elements)


class Checker:
    def __init__(self) -> None:
        self.loaded = Elements()
        # By edge: its flow so far, and the last element on it. By node: the last element there.
        self.flow, self.last_user, self.last_visitor = zeros(0), zeros(0), zeros(0)

    def fault(self, graph: Graph, elements: Elements) -> str | None:
        """What is wrong with the shapes or the sums of `elements`, or None."""
        if max(graph.nodes, graph.edges) > len(self.flow):
            room = 2 * max(graph.nodes, graph.edges)
            self.flow, self.last_user, self.last_visitor = zeros(room), zeros(room), zeros(room)
        for edge in range(graph.edges):
            self.flow[edge], self.last_user[edge] = 0, -1
        for node in range(graph.nodes):
            self.last_visitor[node] = -1
        for position in range(elements.count):
            if (fault := self._add(graph, elements, position)) is not None:
                return f"element {position} {fault}"
        for edge in range(graph.edges):
            low, flow, high = graph.lower[edge], self.flow[edge], graph.upper[edge]
            if not low <= flow <= high:
                return f"edge {edge} gets {flow}, outside {low} to {high}"
        return None

    def _add(self, graph: Graph, elements: Elements, position: int) -> str | None:
        weight = elements.weight[position]
        if weight < 1:
            return f"has the weight {weight}"
        first = last = -1
        repeats_node = repeats_edge = False
        for step in range(elements.start[position], elements.start[position + 1]):
            edge = elements.edge[step]
            if not 0 <= edge < graph.edges:
                return "names an edge that does not exist"
            if first < 0:
                first = graph.tail[edge]
            elif graph.tail[edge] != last:
                return "has edges that do not follow each other"
            repeats_node |= self.last_visitor[graph.tail[edge]] == position
            repeats_edge |= self.last_user[edge] == position
            self.last_visitor[graph.tail[edge]] = self.last_user[edge] = position
            if self.flow[edge] <= graph.upper[edge]:  # once it is too much, it cannot overflow
                self.flow[edge] += weight
            last = graph.head[edge]
        is_cycle = first == last >= 0 and graph.shape == "paths"
        if not is_cycle and (first < 0 or graph.role[first] <= 0 or graph.role[last] >= 0):
            return "does not lead from a source to a sink"
        repeats_node |= self.last_visitor[last] == position and not is_cycle
        if repeats_node and graph.shape == "paths":
            return "repeats a node"
        return "repeats an edge" if repeats_edge and graph.shape == "trails" else None
