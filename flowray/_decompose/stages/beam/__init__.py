"""Peels paths off a DAG, and goes on from the remainders that look simplest."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK, Stage
from flowray._decompose.stages.beam.beam_search import Beam
from flowray._decompose.variants import fitted, propose
from flowray._network.deadline import Deadline

_MOST_EDGES = 400  # one step is quadratic in them
_WIDTHS = {QUICK: 1, 100: 30, 1000: 1000}


def _search(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    if attempt.flow and attempt.best:
        pieces = Beam(attempt.graph).search(
            attempt.flow, _WIDTHS[effort], len(attempt.best), deadline
        )
        propose(attempt, fitted(attempt, pieces, deadline))


BEAM = Stage(
    "beam",
    _search,
    {QUICK: 0.1, 100: 0.1, 1000: 0.2},
    suits=lambda graph: graph.acyclic and graph.edges <= _MOST_EDGES and graph.fits_machine_words,
    seeks="answers",
)
