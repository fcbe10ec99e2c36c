# cython: boundscheck=False, wraparound=False, cdivision=True
"""Proper cycles in a residual network: those that do not use an arc both ways.

Move `2 * a` raises arc `a` by one, and move `2 * a + 1` lowers it. An arc that can move both ways
is free. Either the free arcs close a cycle, or they form a forest. Each tree can be crossed in any
direction, so a proper cycle is then a directed cycle of one-way moves between trees.
"""

from array import array

UNLIMITED = 1 << 62  # flows differ by single units, so no listing uses up this much room


class Moves:
    """A search leaves its cycle in `cycle[:length]`, and allocates nothing.

    For each move: `start` is the node that it leaves, and `room` how often it can be made.
    Searches see the arcs `live[:live_count]` and their nodes `present[:present_count]`. The moves
    that leave a node are `first[node]`, then `following[move]`, until a negative number.
    For each node: `tree` is its root, `arrival` the move from its parent, and `depth` its distance
    from the root. `order` lists the nodes tree by tree. The rest is the state of a search.
    """

    def __init__(self, nodes: int, start: list[int], room: list[int]) -> None:
        self.nodes, self.length = nodes, 0
        self.start, self.room = array("q", start), array("q", room)
        self.live, self.live_count = array("q", range(len(start) // 2)), len(start) // 2
        self.present, self.present_count = _zeros(nodes), 0
        self.first, self.following = array("q", [-1]) * nodes, _zeros(len(start))
        self.tree, self.arrival, self.depth, self.order = [_zeros(nodes) for _ in range(4)]
        self.cursor, self.member, self.taken, self.path = [_zeros(nodes) for _ in range(4)]
        self.cycle = _zeros(nodes)
        self._link(False)

    def found(self) -> list[int]:
        """The moves of the cycle that was found last."""
        return [self.cycle[at] for at in range(self.length)]

    def closed(self, jumps: list[int]) -> list[int]:
        """`jumps`, which lead from tree to tree and back, and the moves across those trees."""
        for at in range(len(jumps)):
            self.cycle[at] = jumps[at]
        self._close(len(jumps))
        return self.found()

    def find_proper_cycle(self) -> bool:
        """Whether there is one, in time linear in the live arcs. Drops arcs that are on none."""
        self._link(True)
        self._name_strong_components()
        before = self.live_count
        for at in range(before - 1, -1, -1):
            arc = self.live[at]
            is_inside = self.tree[self.start[2 * arc]] == self.tree[self.start[2 * arc + 1]]
            if not (is_inside and (self.room[2 * arc] or self.room[2 * arc + 1])):
                self.live_count -= 1
                self.live[at], self.live[self.live_count] = self.live[self.live_count], arc
        if self.live_count < before:
            self._link(True)
        return self.plant_forest() or self._find_one_way_cycle()

    def plant_forest(self) -> bool:
        """True if the free arcs close a cycle. If not, each node has its `tree`."""
        for at in range(self.present_count):
            self.tree[self.present[at]] = -1
        planted = visited = 0
        for at in range(self.present_count):
            root = self.present[at]
            if self.tree[root] >= 0:
                continue
            self.tree[root], self.arrival[root], self.depth[root] = root, -1, 0
            self.order[planted] = root
            planted += 1
            while visited < planted:
                node = self.order[visited]
                visited += 1
                move = self.first[node]
                while move >= 0:
                    if self.room[move] and self.room[move ^ 1] and move ^ 1 != self.arrival[node]:
                        end = self.start[move ^ 1]
                        if self.tree[end] >= 0:
                            self.cycle[0] = move
                            self._close(1)
                            return True
                        self.tree[end], self.arrival[end] = root, move
                        self.depth[end] = self.depth[node] + 1
                        self.order[planted] = end
                        planted += 1
                    move = self.following[move]
        return False

    def fits_around(self, closing: list[int], room: "array[int]") -> int:
        """The sum of what `room` lets pass, each way, around the forest's cycle of each move."""
        total = 0
        for move in closing:
            node, goal = self.start[move ^ 1], self.start[move]
            forward, backward = room[move], room[move ^ 1]
            while node != goal and (forward or backward):
                if self.depth[node] > self.depth[goal]:
                    step, node = self.arrival[node] ^ 1, self.start[self.arrival[node]]
                else:
                    step, goal = self.arrival[goal], self.start[self.arrival[goal]]
                forward, backward = min(forward, room[step]), min(backward, room[step ^ 1])
            total += forward
            total += backward
        return total

    def bridges(self) -> set[int]:
        """The arcs on no cycle, whatever their direction and room.

        Tarjan's method: `member` is the least depth that the search reaches from below a node.
        """
        bridges = set()
        for node in range(self.nodes):
            self.depth[node], self.cursor[node] = -1, self.first[node]
        for root in range(self.nodes):
            if self.depth[root] >= 0:
                continue
            node, self.arrival[root], self.depth[root], self.member[root] = root, -1, 0, 0
            while node != root or self.cursor[root] >= 0:
                if self.cursor[node] < 0:
                    if self.member[node] == self.depth[node]:
                        bridges.add(self.arrival[node] >> 1)
                    end, node = node, self.start[self.arrival[node]]
                    self.member[node] = min(self.member[node], self.member[end])
                    continue
                move = self.cursor[node]
                self.cursor[node] = self.following[move]
                end = self.start[move ^ 1]
                if self.depth[end] < 0:
                    self.depth[end] = self.member[end] = self.depth[node] + 1
                    self.arrival[end], node = move, end
                elif move ^ 1 != self.arrival[node]:
                    self.member[node] = min(self.member[node], self.depth[end])
        return bridges

    def _link(self, only_with_room: bool) -> None:
        """List the moves at each node of the live arcs. `first` is -1 just at other nodes."""
        for at in range(self.present_count):
            self.first[self.present[at]] = -1
        count = 0
        for at in range(self.live_count):
            for move in range(2 * self.live[at], 2 * self.live[at] + 2):
                node = self.start[move]
                if self.first[node] == -1:
                    self.first[node], self.present[count] = -2, node
                    count += 1
                if not only_with_room or self.room[move]:
                    self.following[move], self.first[node] = self.first[node], move
        self.present_count = count

    def _name_strong_components(self) -> None:
        """Set `tree` to one node of each component, by Gabow's path-based method.

        `order[:waiting]` are the visited nodes without a component, and `depth` is a node's place
        there. `path[:top]` are the places at which a component may yet begin.
        """
        for at in range(self.present_count):
            node = self.present[at]
            self.tree[node], self.depth[node], self.cursor[node] = -1, -1, self.first[node]
        waiting = top = 0
        for at in range(self.present_count):
            node = self.present[at]
            if self.depth[node] >= 0:
                continue
            self.arrival[node] = -1
            while node >= 0:
                if self.depth[node] < 0:
                    self.depth[node], self.path[top], self.order[waiting] = waiting, waiting, node
                    waiting, top = waiting + 1, top + 1
                move = self.cursor[node]
                if move >= 0:
                    self.cursor[node], end = self.following[move], self.start[move ^ 1]
                    if self.depth[end] < 0:
                        self.arrival[end], node = move, end
                    elif self.tree[end] < 0:
                        while self.path[top - 1] > self.depth[end]:
                            top -= 1
                    continue
                if self.path[top - 1] == self.depth[node]:
                    top -= 1
                    while waiting > self.depth[node]:
                        waiting -= 1
                        self.tree[self.order[waiting]] = node
                node = self.start[self.arrival[node]] if self.arrival[node] >= 0 else -1

    def _close(self, jumps: int) -> None:
        """Add the moves across the trees to the jumps in `cycle[:jumps]`."""
        length = jumps
        for at in range(jumps):
            node = self.start[self.cycle[at] ^ 1]
            goal = self.start[self.cycle[at + 1 if at + 1 < jumps else 0]]
            while node != goal:
                if self.depth[node] > self.depth[goal]:
                    self.cycle[length] = self.arrival[node] ^ 1
                    node = self.start[self.arrival[node]]
                else:
                    self.cycle[length] = self.arrival[goal]
                    goal = self.start[self.arrival[goal]]
                length += 1
        self.length = length

    def _find_one_way_cycle(self) -> bool:
        """One depth-first search over the trees, of which `path[:top]` are open.

        `taken` is the move by which a tree was left: -1 before its visit, and -2 after it.
        `member` is the place in `order` that is being scanned.
        """
        for at in range(self.present_count - 1, -1, -1):
            node = self.order[at]
            self.cursor[node], self.taken[node] = self.first[node], -1
            self.member[self.tree[node]] = at
        for place in range(self.present_count):
            root = self.order[place]
            if self.tree[root] != root or self.taken[root] != -1:
                continue
            self.path[0], top = root, 1
            while top:
                tree = self.path[top - 1]
                move = self._next_one_way(tree)
                if move < 0:
                    self.taken[tree] = -2
                    top -= 1
                    continue
                self.taken[tree] = move
                target = self.tree[self.start[move ^ 1]]
                if self.taken[target] >= 0:
                    bottom = top - 1
                    while self.path[bottom] != target:
                        bottom -= 1
                    for at in range(bottom, top):
                        self.cycle[at - bottom] = self.taken[self.path[at]]
                    self._close(top - bottom)
                    return True
                if self.taken[target] == -1:
                    self.path[top] = target
                    top += 1
        return False

    def _next_one_way(self, tree: int) -> int:
        while self.member[tree] < self.present_count:
            node = self.order[self.member[tree]]
            if self.tree[node] != tree:
                break
            while self.cursor[node] >= 0:
                move = self.cursor[node]
                self.cursor[node] = self.following[move]
                if self.room[move] and not self.room[move ^ 1]:
                    return move
            self.member[tree] += 1
        return -1


def _zeros(count: int) -> "array[int]":
    return array("q", [0]) * count
