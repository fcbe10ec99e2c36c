"""A bound from the remainders of the flows, modulo the common factor of the terminals' flows.

The paths link the edges of the source to those of the sink. Seen as a graph, with a node for each
such edge and a link for each path, they form groups with equal sums, and
`paths = terminals - groups + rings`, where `rings` is the number of independent cycles of links.
Two paths between the same terminals are a ring too.

Without rings, every weight is a sum of terminals' flows with signs, and so has the remainder 0.
In general the remainders of the weights are a sum over the rings, each a number that is added to
and taken from its links in turn. Now add up the flows of some edges with a common tail, or a
common head. A simple element adds its weight once or not at all. So a ring through `reach` edges
of the source adds its number from `-reach` to `reach` times, and all such sums together have
at most `(2 * reach + 1) ** rings * 2 ** cycles` distinct remainders.
"""

from math import gcd

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.cycles import forced_cycles
from flowray._decompose.stages.two_cuts import WIDEST_CUT
from flowray._decompose.stages.two_cuts.groups import Linker
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph

_MOST_ADDED = 7  # edges of one node


def _sums(graph: Graph, deadline: Deadline) -> set[int]:
    """Sums of flows that leave one node, or enter one. Loops are cycles that add to no other."""
    found = {0}
    for edges in graph.leaving + graph.entering:
        flows = [graph.low[edge] for edge in edges if graph.tails[edge] != graph.heads[edge]]
        sums = [0]
        for flow in flows[:_MOST_ADDED]:
            sums += [total + flow for total in sums]
        found.update(sums, flows)
        if deadline.expired():
            break
    return found


def _count_remainders(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph = attempt.graph
    sent = [graph.low[edge] for edge in graph.leaving[SOURCE]]
    received = [graph.low[edge] for edge in graph.entering[graph.sink]]
    fewer, more = sorted([len(sent), len(received)])
    factor = gcd(*sent, *received)  # 0 for a circulation, whose flows are their own remainders
    if factor == 1 or more > WIDEST_CUT:
        return
    remainders = len({total % factor if factor else total for total in _sums(graph, deadline)})
    loops = sum(tail == head for tail, head in zip(graph.tails, graph.heads))
    forced = forced_cycles(graph)
    linked = Linker(2 * WIDEST_CUT).fewest(sent, received, more, 2000 * effort) if sent else 0

    def least_size(rings: int, reach: int) -> int:
        # One group has `reach` edges of either side, and every other group at least one.
        paths = max(linked, more + reach - 1) + rings
        by_paths = (2 * reach + 1) ** rings
        return paths + max(forced, loops + ((remainders - 1) // by_paths).bit_length())

    # Further rings would cost paths, and could save no more cycles.
    ringed = [
        least_size(rings, reach)
        for rings in range(1, remainders.bit_length() + 1)
        for reach in range(1, fewer + 1)
    ]
    attempt.raise_bound(min([least_size(0, 1), *ringed]))


RESIDUES = Stage(
    "residues",
    _count_remainders,
    {100: 0.1, 1000: 0.1},
    suits=lambda graph: graph.has_cycle_elements and graph.exact and graph.fits_machine_words,
    seeks="bounds",
)
