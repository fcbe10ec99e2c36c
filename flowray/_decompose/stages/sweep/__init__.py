"""Learns the weights of a long graph, where every stretch tells of the same few.

A sweep splits weights until they fit every node. Then a few are merged, and the next sweep, from
either end, splits them anew. Its weights are kept unless they are more.
"""

from random import Random

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.regroup import complete
from flowray._decompose.stages.sweep.opening import Opened
from flowray._decompose.stages.sweep.sweeper import Sweeper
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph
from flowray._network.terms import Element

_PATIENCE, _LONG_PATIENCE = (5, 10), 50
_LOYALTY = (0, 0, 0, 95)
_STALE = 1500  # sweeps without a gain, after which it starts afresh
_TRIAL = 100  # sweeps; if the paths are then far more than in the best answer, it goes on from that
_LARGEST_SIZE = 100
_LEAST_NODES, _MOST_NODES = 30, 5000


def _sweep(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph, random = attempt.graph, attempt.random
    if not attempt.flow or not attempt.best or len(attempt.best) > _LARGEST_SIZE:
        return
    opened, most = Opened(graph, attempt.flow), 2 * len(attempt.best) + 10
    first: list[Element] = [(flow, []) for tail, _, flow in opened.arcs if tail == 0]
    if not 0 < len(first) <= most:
        return
    forwards = Sweeper(opened.arcs, most, attempt.seed())
    backwards = Sweeper(opened.reversed_arcs(), most, attempt.seed())
    joiner = Joiner(graph, attempt.seed())
    paths, size, stale = first, most, 0
    for step in range(30 * effort):
        if attempt.settled or deadline.expired():
            return
        stale += 1
        if stale > _STALE:
            paths, size, stale = first, most, 0
        elif step >= _TRIAL and not opened.resumes and size > 1.2 * len(attempt.best):
            paths, size = opened.paths(attempt.best), len(attempt.best)
        sweeper = random.choice([forwards, backwards])
        patience, loyalty = random.choice(_PATIENCE), random.choice(_LOYALTY)
        if size > len(attempt.best):  # many weights fit in many ways, most of them dead ends
            patience = random.choice([patience, _LONG_PATIENCE])
        if swept := sweeper.sweep(_merged(paths, random), size, patience, loyalty, deadline):
            stale *= len(swept) == size
            paths = swept if sweeper is forwards else [(w, arcs[::-1]) for w, arcs in swept]
            size = len(paths)
            if len(walks := opened.walks(paths)) < len(attempt.best):
                complete(attempt, walks, joiner, 0, deadline)


def _merged(paths: list[Element], random: Random) -> list[Element]:
    """`paths`, with a few added to others. Light ones are more often leftovers, and go first."""
    paths = sorted(paths, key=lambda path: path[0])
    for _ in range(min(len(paths) - 1, random.choice([1, 1, 2, 3]))):
        light, _arcs = paths.pop(min(random.randrange(len(paths)), random.randrange(len(paths))))
        at = random.randrange(len(paths))
        paths[at] = paths[at][0] + light, paths[at][1]
    return paths


def _suits(graph: Graph) -> bool:
    plain = graph.exact and not graph.weights and not graph.has_cycle_elements
    return plain and _LEAST_NODES <= graph.nodes <= _MOST_NODES and graph.fits_machine_words


SWEEP = Stage("sweep", _sweep, {100: 0.2, 300: 0.4, 1000: 0.6}, suits=_suits, seeks="answers")
