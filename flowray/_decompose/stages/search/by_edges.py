# cython: boundscheck=False, wraparound=False, cdivision=True
"""An exact search for small DAGs, in integers.

Take an edge. Either one path alone carries it, and that path has the edge's flow as its weight, or
it needs two paths at least. The search tries every such path, and then notes the need. Once every
edge needs two, the lightest path through an edge weighs at most its flow over its need, and all
those weights are tried. So no answer is missed. A branch ends when a cut needs more paths than are
left, or when the two-cut bound does.
"""

from array import array

from flowray._decompose.stages.two_cuts.groups import Linker
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element, Listener

_NONE, _FOUND, _UNDECIDED = 0, 1, 2
_GROUP_STEPS = 2000


class Brancher:
    def __init__(self, graph: Graph, cuts: list[list[int]], most_paths: int) -> None:
        self.edges, self.nodes, self.cut_count = len(graph.tails), graph.nodes, len(cuts)
        self.flow = graph.low
        self.tails, self.heads = array("q", graph.tails), array("q", graph.heads)
        # By edge: the flow left. The edges of each node and of each cut, with offsets.
        self.left = array("q", graph.low)
        self.into, self.into_at = _packed(graph.entering)
        self.out, self.out_at = _packed(graph.leaving)
        self.cut, self.cut_at = _packed(cuts)
        # By cut: its edges with flow. By node: the widest path from the source, and to the sink.
        self.live = array("q", [0] * len(cuts))
        self.before, self.after = array("q", [0] * self.nodes), array("q", [0] * self.nodes)
        # By number of paths left, and edge: the paths it needs, and whether this path has it.
        self.need = array("q", [0] * (self.edges * (most_paths + 1)))
        self.on_path = array("q", [0] * (self.edges * (most_paths + 1)))
        self.weight = array("q", [0] * (most_paths + 1))  # of that path
        self.ends: Listener | None = None
        self.linker = Linker(2 * self.edges)
        self.answer: list[Element] = []
        self.deadline = Deadline(0)
        self.size = self.visits = self.last_one = self.last_other = 0

    def search(self, paths: int, visits: int, deadline: Deadline, ends: Listener | None) -> bool:
        """Whether the search finished. Then `answer` has at most `paths` paths, or none exists.

        `ends` hears of each answer, some more than once, and the search goes on until it says so.
        """
        self.answer, self.visits, self.deadline = [], visits, deadline
        self.size, self.ends = paths, ends
        for edge in range(self.edges):
            self.left[edge] = self.flow[edge]
            self.need[paths * self.edges + edge] = 1
        return self._visit(paths) != _UNDECIDED

    def _visit(self, paths: int) -> int:
        row = paths * self.edges
        if not self._raise_needs(row):
            return self._report(paths)
        if self._tightest_cut(row, paths) == -1 or not self._linkable(paths):
            return _NONE
        while True:
            edge = self._tightest_cut(row, paths)
            if edge == -1:
                return _NONE
            if edge == self.edges:
                return self._try_weights(paths)
            verdict = self._try_paths(edge, self.left[edge], paths)
            if verdict != _NONE or self.left[edge] == 1:
                return verdict
            self.need[row + edge] = 2

    def _report(self, unused: int) -> int:
        answer = []
        for paths in range(unused + 1, self.size + 1):
            edges = [e for e in range(self.edges) if self.on_path[paths * self.edges + e]]
            answer.append((self.weight[paths], edges))
        if self.ends is not None and not self.ends(answer):
            return _NONE
        self.answer = answer
        return _FOUND

    def _raise_needs(self, row: int) -> bool:
        """No path through an edge is heavier than the widest one. False if no flow is left."""
        for node in range(self.nodes):
            self.before[node] = self.after[node] = 0
        self.before[0] = self.after[self.nodes - 1] = 1 << 62
        for edge in range(self.edges):
            width = min(self.left[edge], self.before[self.tails[edge]])
            self.before[self.heads[edge]] = max(self.before[self.heads[edge]], width)
        for edge in range(self.edges - 1, -1, -1):
            width = min(self.left[edge], self.after[self.heads[edge]])
            self.after[self.tails[edge]] = max(self.after[self.tails[edge]], width)
            width = min(width, self.before[self.tails[edge]])
            if width < self.left[edge]:
                least = (self.left[edge] - 1) // width + 1
                self.need[row + edge] = max(self.need[row + edge], least)
        return self.after[0] > 0

    def _tightest_cut(self, row: int, paths: int) -> int:
        """The edge to branch on; -1 if a cut needs too many paths; `edges` if all need two."""
        choice, tightest = self.edges, 0
        for cut in range(self.cut_count):
            needed = live = 0
            fullest = -1
            for at in range(self.cut_at[cut], self.cut_at[cut + 1]):
                edge = self.cut[at]
                needed += self.need[row + edge]
                live += self.left[edge] > 0
                if self.need[row + edge] == 1 and (
                    fullest < 0 or self.left[edge] > self.left[fullest]
                ):
                    fullest = edge
            if needed > paths:
                return -1
            self.live[cut] = live
            if fullest >= 0 and needed > tightest:
                choice, tightest = fullest, needed
        return choice

    def _linkable(self, paths: int) -> bool:
        if not self._links(self.last_one, self.last_other, paths):
            return False
        for one in range(self.cut_count):
            for other in range(one):
                if not self._links(one, other, paths):
                    self.last_one, self.last_other = one, other
                    return False
        return True

    def _links(self, one: int, other: int, paths: int) -> bool:
        if self.live[one] + self.live[other] <= paths + 1:
            return True
        self.linker.count = 0
        for at in range(self.cut_at[one], self.cut_at[one + 1]):
            if self.left[self.cut[at]]:
                self.linker.add(self.left[self.cut[at]])
        for at in range(self.cut_at[other], self.cut_at[other + 1]):
            if self.left[self.cut[at]]:
                self.linker.add(-self.left[self.cut[at]])
        return self.linker.may_link(paths, _GROUP_STEPS)

    def _try_weights(self, paths: int) -> int:
        row = paths * self.edges
        choice = heaviest = -1
        for edge in range(self.edges):
            if self.left[edge]:
                weight = self.left[edge] // self.need[row + edge]
                if choice < 0 or weight < heaviest:
                    choice, heaviest = edge, weight
        for weight in range(1, heaviest + 1):
            verdict = self._try_paths(choice, weight, paths)
            if verdict != _NONE:
                return verdict
        return _NONE

    def _try_paths(self, edge: int, weight: int, paths: int) -> int:
        row = paths * self.edges
        for other in range(self.edges):
            self.on_path[row + other] = other == edge
        return self._extend(self.tails[edge], self.heads[edge], weight, paths)

    def _extend(self, first: int, last: int, weight: int, paths: int) -> int:
        """Try every way to continue the path that leads from `first` to `last`."""
        self.visits -= 1
        if self.visits < 0 or (self.visits % 256 == 0 and self.deadline.expired()):
            return _UNDECIDED
        row = paths * self.edges
        if first == 0 and last == self.nodes - 1:
            return self._peel(weight, paths)
        start = self.into_at[first] if first else self.out_at[last]
        stop = self.into_at[first + 1] if first else self.out_at[last + 1]
        for at in range(start, stop):
            edge = self.into[at] if first else self.out[at]
            if self.left[edge] - weight < max(0, self.need[row + edge] - 1):
                continue
            self.on_path[row + edge] = 1
            if first:
                verdict = self._extend(self.tails[edge], last, weight, paths)
            else:
                verdict = self._extend(0, self.heads[edge], weight, paths)
            self.on_path[row + edge] = 0
            if verdict != _NONE:
                return verdict
        return _NONE

    def _peel(self, weight: int, paths: int) -> int:
        row = paths * self.edges
        for edge in range(self.edges):
            used = self.on_path[row + edge]
            self.left[edge] -= used * weight
            need = max(1, self.need[row + edge] - used)
            self.need[row - self.edges + edge] = need if self.left[edge] else 0
        self.weight[paths] = weight
        verdict = self._visit(paths - 1)
        for edge in range(self.edges):
            self.left[edge] += self.on_path[row + edge] * weight
        return verdict


def _packed(lists: list[list[int]]) -> "tuple[array[int], array[int]]":
    """All items in one array, and where each list starts in it."""
    items, starts = array("q"), array("q", [0])
    for each in lists:
        items.extend(each)
        starts.append(len(items))
    return items, starts
