"""The two-phase search of Tran and Azarmi: the paths with the fewest edges, then the cycles."""

from functools import partial

from flowray._decompose.model.stage import FIRST, Stage
from flowray._decompose.stages.greedy import peel

BFS = Stage("bfs", partial(peel, widest=False), {FIRST: 0.3})
