# cython: boundscheck=False, wraparound=False
"""All optimal flows, by binary partition (Könen, Schmidt and Spisla).

Optimal flows differ only on arcs of reduced cost 0, where every feasible flow is optimal. A proper
cycle gives a second flow. Its first move splits the flows in two: those that do not go as far on
that arc, like the present one, and those that do, like the new one. Each flow is so listed once.
"""

from array import array

from flowray._mincost.changeable import changeable_arcs, moves_on
from flowray._mincost.optimum import Optimum


class OptimalFlows:
    """Writes flows into a buffer. Memory holds one branch of the partition, and no flows.

    `arcs` are the network's numbers for the arcs of `moves`, and `flow` is the present flow.
    Each level of the branch is a half that is still to visit. On `stack[:top]` it has its cycle,
    the count of live arcs, the cycle's length and -1. The trail that undoes all that happened since
    follows: flow, room up, room down, `saved_at` and arc. `saved_at` is the last level to save an
    arc. An arc that is dropped from the live ones cannot change in either half.
    """

    def __init__(self, optimum: Optimum, first: list[int]) -> None:
        """`first` stands for the first flow. With zeros, each flow is its difference from that."""
        arcs = changeable_arcs(optimum, at_no_cost=True)
        self.moves = moves_on(optimum, arcs)
        self.arcs, self.flow = array("q", arcs), array("q", first)
        self.saved_at = array("q", [0]) * len(arcs)
        self.stack = array("q", [0])
        self.top = self.level = 0
        self.started = False

    def fill(self, out: "array[int]", most: int) -> int:
        """How many flows were written to `out`, end to end: `most`, unless there are no more."""
        width = len(self.flow)
        if most * width > len(out):
            raise ValueError("the buffer is too short")
        for count in range(most):
            if self.started and not self._split():
                return count
            for arc in range(width):
                out[count * width + arc] = self.flow[arc]
            for at in range(self.moves.length):
                move = self.moves.cycle[at]
                out[count * width + self.arcs[move >> 1]] += -1 if move & 1 else 1
            self.started = True
        return most

    def _split(self) -> bool:
        """Whether there is another flow. It is the present one with the cycle of `moves`."""
        while not self.moves.find_proper_cycle():
            if not self.level:
                return False
            self._enter_other_half()
        self._reserve(self.moves.length + 3)
        for at in range(self.moves.length):
            self.stack[self.top + at] = self.moves.cycle[at]
        self.top += self.moves.length + 3
        self.stack[self.top - 3] = self.moves.live_count
        self.stack[self.top - 2], self.stack[self.top - 1] = self.moves.length, -1
        self.level += 1
        self._close(self.moves.cycle[0])
        return True

    def _enter_other_half(self) -> None:
        while self.stack[self.top - 1] >= 0:
            self.top -= 5
            arc = self.stack[self.top + 4]
            self.flow[self.arcs[arc]] = self.stack[self.top]
            self.moves.room[2 * arc] = self.stack[self.top + 1]
            self.moves.room[2 * arc + 1] = self.stack[self.top + 2]
            self.saved_at[arc] = self.stack[self.top + 3]
        self.moves.live_count, length = self.stack[self.top - 3], self.stack[self.top - 2]
        self.top -= length + 3
        self.level -= 1
        for at in range(length):
            self.moves.cycle[at] = self.stack[self.top + at]
        for at in range(length):
            move = self.moves.cycle[at]
            self._save(move >> 1)
            self.moves.room[move] -= 1
            self.moves.room[move ^ 1] += 1
            self.flow[self.arcs[move >> 1]] += -1 if move & 1 else 1
        self._close(self.moves.cycle[0] ^ 1)

    def _close(self, move: int) -> None:
        self._save(move >> 1)
        self.moves.room[move] = 0

    def _save(self, arc: int) -> None:
        """Once for each level, so that a long run of flows does not lengthen the trail."""
        if self.saved_at[arc] != self.level:
            self._reserve(5)
            self.stack[self.top] = self.flow[self.arcs[arc]]
            self.stack[self.top + 1] = self.moves.room[2 * arc]
            self.stack[self.top + 2] = self.moves.room[2 * arc + 1]
            self.stack[self.top + 3] = self.saved_at[arc]
            self.stack[self.top + 4] = arc
            self.top += 5
            self.saved_at[arc] = self.level

    def _reserve(self, more: int) -> None:
        while self.top + more > len(self.stack):
            self.stack = array("q", bytes(self.stack)) * 2
