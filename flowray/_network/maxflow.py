# cython: boundscheck=False, wraparound=False, cdivision=True
"""Maximum flow, and flows within bounds.

Most graphs of a dataset are solved in less time than networkx needs to build one.
"""

from collections.abc import Sequence

from flowray._network.arrays import UNLIMITED, grown, zeros
from flowray._network.deadline import Deadline

_UNLIMITED = UNLIMITED  # typed, when compiled


class Residual:
    """A residual network. Arc `2 * e` is edge `e`, and `2 * e + 1` is its reverse."""

    def __init__(self, nodes: int = 0) -> None:
        # By arc: where it leads, how much more it can take, and the next arc from its tail.
        self.head, self.room, self.following = zeros(16), zeros(16), zeros(16)
        # By node: its first arc, the one being tried, and its distance. A queue, or a path of arcs.
        self.first, self.trying, self.distance, self.work = zeros(0), zeros(0), zeros(0), zeros(0)
        self.nodes = self.arcs = 0
        self.reset(nodes)

    def reset(self, nodes: int) -> None:
        if nodes > len(self.first):
            self.first, self.trying = zeros(2 * nodes), zeros(2 * nodes)
            self.distance, self.work = zeros(2 * nodes), zeros(2 * nodes)
        self.nodes, self.arcs = nodes, 0
        for node in range(nodes):
            self.first[node] = -1

    def add(self, tail: int, head: int, capacity: int) -> None:
        """`capacity` is at most UNLIMITED."""
        arc = self.arcs
        if arc == len(self.head):
            self.head, self.room = grown(self.head, 0), grown(self.room, 0)
            self.following = grown(self.following, 0)
        self.head[arc], self.room[arc], self.following[arc] = head, capacity, self.first[tail]
        self.first[tail] = arc
        self.head[arc + 1], self.room[arc + 1], self.following[arc + 1] = tail, 0, self.first[head]
        self.first[head] = arc + 1
        self.arcs += 2

    def flow_on(self, edge: int) -> int:
        return self.room[2 * edge + 1]

    def explore(self, start: int) -> None:
        """Find each node's distance from `start`, in arcs with room."""
        for node in range(self.nodes):
            self.distance[node] = -1
        self.distance[start], self.work[0], done, queued = 0, start, 0, 1
        while done < queued:
            node, done = self.work[done], done + 1
            arc = self.first[node]
            while arc >= 0:
                head = self.head[arc]
                if self.distance[head] < 0 and self.room[arc]:
                    self.distance[head], self.work[queued] = self.distance[node] + 1, head
                    queued += 1
                arc = self.following[arc]

    def reaches(self, node: int) -> bool:
        """Whether the last exploration, or the source of the last push, gets to `node`."""
        return self.distance[node] >= 0

    def push(self, source: int, sink: int, deadline: Deadline | None = None) -> int:
        """The amount that fits, by Dinitz's method, or UNLIMITED if it is more; less if late."""
        sent = 0
        self.explore(source)
        while self.reaches(sink) and (deadline is None or not deadline.expired()):
            sent += min(self._block(source, sink), _UNLIMITED - sent)
            self.explore(source)
        return sent

    def _block(self, source: int, sink: int) -> int:
        for node in range(self.nodes):
            self.trying[node] = self.first[node]
        node, depth, sent = source, 0, 0
        while True:
            arc = self.trying[node]
            if node == sink:
                amount = _UNLIMITED
                for at in range(depth):
                    amount = min(amount, self.room[self.work[at]])
                for at in range(depth):
                    self.room[self.work[at]] -= amount
                    self.room[self.work[at] ^ 1] += amount
                node, depth, sent = source, 0, sent + min(amount, _UNLIMITED - sent)
            elif arc < 0 and not depth:
                return sent
            elif arc < 0:
                depth -= 1
                node = self.head[self.work[depth] ^ 1]
                self.trying[node] = self.following[self.trying[node]]
            elif self.room[arc] and self.distance[self.head[arc]] == self.distance[node] + 1:
                self.work[depth], node = arc, self.head[arc]
                depth += 1
            else:
                self.trying[node] = self.following[arc]


def circulation(
    nodes: int, tails: Sequence[int], heads: Sequence[int], low: Sequence[int], high: Sequence[int]
) -> list[int] | None:
    """A flow between `low` and `high` that balances at every node, or None if there is none."""
    residual, received = Residual(nodes + 2), [0] * nodes
    carriers = []
    for edge in range(len(tails)):
        carriers.append(_add_arcs(residual, tails[edge], heads[edge], high[edge] - low[edge]))
        received[heads[edge]] += low[edge]
        received[tails[edge]] -= low[edge]
    supplies = []
    for node in range(nodes):
        if received[node] > 0:
            supplies += _add_arcs(residual, nodes, node, received[node])
        elif received[node] < 0:
            _add_arcs(residual, node, nodes + 1, -received[node])
    residual.push(nodes, nodes + 1)
    if 2 * _flow_on_all(residual, supplies) < sum(map(abs, received)):
        return None
    return [low[edge] + _flow_on_all(residual, carriers[edge]) for edge in range(len(tails))]


def _add_arcs(residual: Residual, tail: int, head: int, capacity: int) -> list[int]:
    """The new edges. A sum of flows can be too much for one."""
    added = []
    while capacity > 0:
        added.append(residual.arcs // 2)
        residual.add(tail, head, min(capacity, UNLIMITED))
        capacity -= UNLIMITED
    return added


def _flow_on_all(residual: Residual, edges: list[int]) -> int:
    return sum([residual.flow_on(edge) for edge in edges])
