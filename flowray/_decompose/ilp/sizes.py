"""The exact model for one size, and the search over sizes."""

from flowray._decompose.ilp.layers import Slot
from flowray._decompose.ilp.model import Finding, fill, trusted
from flowray._decompose.ilp.small import rules_out
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.stages.exclusion.anchors import Anchor
from flowray._network.deadline import Deadline
from flowray._network.graph import SOURCE, Graph


def search_sizes(attempt: Attempt, deadline: Deadline, anchors: list[Anchor], tight: bool) -> None:
    """Ask for "at most k" until the sizes between the bound and the best answer are decided."""
    graph = attempt.graph
    least, enough = attempt.bound, _enough_elements(graph)
    doubling = attempt.options.search == "doubling"
    stride = 1
    while least <= (most := enough if attempt.best is None else len(attempt.best) - 1):
        size = least
        if doubling or attempt.best is None:
            size = min(least + stride - 1, most if attempt.best is None else (least + most) // 2)
            stride *= 2
        # All smaller sizes are ruled out when size == least, so every layer must be in use.
        slots = slots_of_size(graph, size, anchors, full=size == least)
        # Above the bound, a proof would build on sizes that only SCIP's word has ruled out.
        relaxed = tight and least == attempt.bound and not trusted(attempt)
        if slots is not None and relaxed and rules_out(attempt, slots, deadline.share(0.6)):
            least = size + 1
            attempt.raise_bound(least)
            continue
        finding = Finding() if slots is None else fill(attempt, slots, deadline, tight=tight)
        if finding.impossible:
            least = size + 1
            if trusted(attempt):
                attempt.raise_bound(least)
        elif finding.elements is not None:
            attempt.offer(finding.elements)
        else:
            trusted(attempt)
            return
    if attempt.best is None and (attempt.bound > enough or trusted(attempt)):
        attempt.rule_out(f"no decomposition into {graph.shape} meets all conditions")


def slots_of_size(graph: Graph, size: int, anchors: list[Anchor], full: bool) -> list[Slot] | None:
    """Room for at most `size` elements, or with `full` for exactly so many. None if too large."""
    lightest = graph.weights[0] if graph.weights else 1
    heaviest = max(lightest, *graph.high)
    slots = []
    for anchor in anchors:
        fitting = min(max(graph.high[edge] for edge in step) for step in anchor.steps)
        slots.append(Slot(lightest, max(lightest, fitting), anchor.allowed, holds=anchor.steps))
    if size * len(graph.low) > 10**7:
        return None
    free = Slot(lightest, heaviest, range(len(graph.low)), optional=not full)
    return slots + [free] * (size - len(slots))


def most_elements(graph: Graph) -> int:
    """No answer is larger: a cycle takes its weight from some edge, and a path from the source."""
    edges = range(len(graph.high)) if graph.has_cycle_elements else graph.leaving[SOURCE]
    return sum(graph.high[edge] for edge in edges) // (graph.weights[0] if graph.weights else 1)


def _enough_elements(graph: Graph) -> int:
    """If there is an answer, there is one of at most this size.

    For paths and cycles of any weight, keep one unit of an element for each constraint, and peel
    the rest so that each step empties an edge.
    """
    if graph.shape == "paths" and not graph.weights:
        return min(most_elements(graph), len(graph.low) + len(graph.constraints))
    return most_elements(graph)
