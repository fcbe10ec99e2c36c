"""A balanced flow within the intervals. Every answer adds up to one, so one must exist."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST, Stage
from flowray._decompose.variants.intervals import flow_within
from flowray._network.deadline import Deadline


def _find_flow(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph = attempt.graph
    if attempt.flow is not None and (graph.exact or not graph.constraints):
        return
    wanted = {min(step) for constraint in graph.constraints for step in constraint}
    low = [max(value, edge in wanted) for edge, value in enumerate(graph.low)]
    attempt.flow = attempt.flow or flow_within(graph, low) or flow_within(graph, graph.low)
    if attempt.flow is None:
        attempt.rule_out("no balanced flow lies within the intervals")


INTERVALS = Stage("intervals", _find_flow, {FIRST: 1})
