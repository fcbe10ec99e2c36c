"""Finds the weights and the routes of a dense DAG together, by sampling; `join` does the rest."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.anneal.sampler import Sampler
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.regroup import complete
from flowray._network.deadline import Deadline
from flowray._network.graph import Graph

_MOST_NODES = 70  # each multiplies the odds of a path by up to the reward; a float must hold them
_MOST_EDGES = 500
_LARGEST_SIZE = 100
_LEAST_REWARD, _MOST_REWARD = 30, 4000
_SWEEPS = 2500


def _anneal(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph, flow, random = attempt.graph, attempt.flow, attempt.random
    if not flow or not attempt.best or attempt.bound > _LARGEST_SIZE:
        return
    sampler = Sampler(graph, flow, 2 * attempt.bound + 10, attempt.seed())
    joiner = Joiner(graph, attempt.seed())
    mean = sum(flow[edge] for edge in graph.leaving[0]) / attempt.bound
    for run in range(effort // 4):
        # Where one path is all there is to gain, the bound is more often at fault.
        if len(attempt.best) - attempt.bound <= (run >= effort // 40) or deadline.expired():
            return
        # An edge is emptied by chance about once in as many tries as a path weighs.
        reward = min(max(mean * random.uniform(0.5, 1.5), _LEAST_REWARD), _MOST_REWARD)
        held = (attempt.bound + 1) * random.uniform(0.6, 0.85)
        crowding = random.choice([1, 1, 1.4, 2.7])
        paths = sampler.sample(attempt.bound, held, reward, crowding, _SWEEPS, deadline)
        complete(attempt, paths, joiner, 10, deadline)


def _suits(graph: Graph) -> bool:
    small = graph.nodes <= _MOST_NODES and graph.edges <= _MOST_EDGES
    plain = graph.acyclic and graph.exact and not graph.weights
    return small and plain and graph.fits_machine_words


ANNEAL = Stage("anneal", _anneal, {100: 0.15, 300: 0.35, 1000: 0.6}, suits=_suits, seeks="answers")
