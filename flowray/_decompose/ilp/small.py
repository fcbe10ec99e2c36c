"""Two models in small numbers, for flows that are too large for a proof by SCIP.

Every answer gives a solution of either model, with the same routes. So where one has no solution,
there is no answer.

- *Capped:* lower each weight to the cap, if it is above. An edge within the cap has no such weight,
  and keeps its flow. Any other edge still gets at least its flow or the cap, whichever is less.
- *Coarse:* divide the weights by a grain. They are then real numbers, whose loads lie within the
  flows over the grain, rounded outwards.
"""

from dataclasses import replace

from flowray._decompose.ilp.layers import Slot
from flowray._decompose.ilp.model import break_symmetry, build, hold_subpaths, is_too_large, load_on
from flowray._decompose.ilp.scip import TRUSTED_FLOW, Program
from flowray._decompose.model.attempt import Attempt
from flowray._network.deadline import Deadline


def rules_out(attempt: Attempt, slots: list[Slot], deadline: Deadline) -> bool:
    """Whether a model in small numbers proves that no answer fits `slots`."""
    graph = attempt.graph
    repeats = graph.shape == "walks" and not graph.acyclic  # its passes would be large numbers
    if attempt.options.exact_proofs or repeats:
        return False
    mostly_small = 2 * sum(high <= TRUSTED_FLOW for high in graph.high) > len(graph.high)
    if mostly_small and not graph.weights:
        capped = [replace(slot, heaviest=min(slot.heaviest, TRUSTED_FLOW)) for slot in slots]
        if _is_impossible(attempt, capped, 1, deadline.share(0.7)):
            return True
    return _is_impossible(attempt, slots, -(-max(graph.high) // TRUSTED_FLOW), deadline)


def _is_impossible(attempt: Attempt, slots: list[Slot], grain: int, deadline: Deadline) -> bool:
    graph = attempt.graph
    if is_too_large(slots, deadline):
        return False
    with Program(deadline, attempt.options.memory_limit) as program:
        layers = build(program, attempt, slots, True, grain)
        for edge in range(len(graph.low)):
            low, high = graph.low[edge] // grain, -(-graph.high[edge] // grain)
            load = load_on(edge, program, layers)
            program.require(load >= min(low, TRUSTED_FLOW))
            if high <= TRUSTED_FLOW:
                program.require(load <= high)
            if graph.low[edge] and grain > 1:
                program.require(program.total(layer.passes([edge]) for layer in layers) >= 1)
        hold_subpaths(program, graph, layers)
        break_symmetry(program, layers)
        return program.solve() == "impossible"
    return False
