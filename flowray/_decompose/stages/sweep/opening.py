"""A flow with its cycles cut open, so that it can be swept from one end to the other."""

from collections import defaultdict
from heapq import heappop, heappush

from flowray._network.graph import Graph
from flowray._network.terms import Element

_MOST_LAPS = 4


class Opened:
    """The nodes stand in a row. An edge that leads back in it becomes two arcs: one from its tail
    to the sink, and one from the source to its head. Loops are left out."""

    def __init__(self, graph: Graph, flow: list[int]) -> None:
        self.sink = graph.sink
        place = _places(graph, flow)
        self.arcs: list[tuple[int, int, int]] = []
        self.edges: list[int] = []
        self.resumes: dict[int, int] = {}
        """By arc into the sink: the arc from the source that goes on from it."""
        for edge, amount in enumerate(flow):
            tail, head = place[graph.tails[edge]], place[graph.heads[edge]]
            if amount and tail < head:
                self.arcs.append((tail, head, amount))
                self.edges.append(edge)
            elif amount and tail > head:
                self.resumes[len(self.arcs)] = len(self.arcs) + 1
                self.arcs += [(tail, self.sink, amount), (0, head, amount)]
                self.edges += [edge, edge]

    def reversed_arcs(self) -> list[tuple[int, int, int]]:
        return [(self.sink - head, self.sink - tail, flow) for tail, head, flow in self.arcs]

    def paths(self, walks: list[Element]) -> list[Element]:
        """`walks` without their loops, as paths of arcs. No edge may lead back."""
        arc_of = {edge: arc for arc, edge in enumerate(self.edges)}
        return [(weight, [arc_of[e] for e in edges if e in arc_of]) for weight, edges in walks]

    def walks(self, paths: list[Element]) -> list[Element]:
        """The walks from source to sink that `paths` join into. They may leave flow over."""
        waiting: dict[int, list[Element]] = defaultdict(list)
        later, growing, walks = set(self.resumes.values()), list[Element](), list[Element]()
        for weight, arcs in paths:
            if arcs[0] in later:
                waiting[arcs[0]].append((weight, arcs[1:]))
            else:
                growing.append((weight, arcs))
        while growing and len(walks) + len(growing) <= 2 * len(paths):
            weight, arcs = growing.pop()
            if arcs[-1] not in self.resumes:
                walks.append((weight, [self.edges[arc] for arc in arcs]))
                continue
            sequels = waiting[self.resumes[arcs[-1]]]
            gaps = [abs(other - weight) for other, _ in sequels]
            other, sequel = sequels.pop(gaps.index(min(gaps)))
            if other > weight:
                sequels.append((other - weight, sequel))
            elif other < weight:
                growing.append((weight - other, arcs))
            growing.append((min(weight, other), arcs + sequel))
            if len(arcs) > _MOST_LAPS * len(self.arcs):
                break
        return walks


def _places(graph: Graph, flow: list[int]) -> dict[int, int]:
    """By node. Next is always the one of the first component with the least flow still to come."""
    to_come = [
        sum(flow[e] for e in edges if graph.tails[e] != n) for n, edges in enumerate(graph.entering)
    ]
    queue = sorted((graph.component[node], amount, node) for node, amount in enumerate(to_come))
    place: dict[int, int] = {}
    while queue:
        if (node := heappop(queue)[2]) not in place:
            place[node] = len(place)
            for edge in graph.leaving[node]:
                head = graph.heads[edge]
                to_come[head] -= flow[edge]
                heappush(queue, (graph.component[head], to_come[head], head))
    return place
