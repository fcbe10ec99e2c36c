"""A bound from subpaths and safe routes that cannot share an element."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK, Stage
from flowray._decompose.stages.exclusion.anchors import Anchor, independent_anchors
from flowray._decompose.variants import fitted as fitted
from flowray._decompose.variants import propose as propose
from flowray._network.deadline import Deadline


def anchors_of(attempt: Attempt, deadline: Deadline) -> list[Anchor]:
    """Anchors that each need an element of their own. Their number becomes a bound."""
    anchors = independent_anchors(attempt.graph, deadline)
    attempt.raise_bound(len(anchors), EXCLUSION.name)
    return anchors


def _exclude(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    anchors_of(attempt, deadline)


# Only subpaths, and the simplicity of paths among cycles, add much to the width.
EXCLUSION = Stage(
    "exclusion",
    _exclude,
    {QUICK: 0.3},
    suits=lambda graph: graph.constraints or graph.has_cycle_elements,
)
