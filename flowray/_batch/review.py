"""Finds the rows of flowray 0.1 that one of its faults can have spoiled, and reopens them."""

import re

from flowray._batch.rows import Row, outcome_in
from flowray._decompose.ilp.scip import TRUSTED_FLOW
from flowray._decompose.model.options import Options
from flowray._decompose.prepare.question import Question, pose
from flowray._decompose.reduce.parts import reduce
from flowray._formats.reader import parse
from flowray._formats.record import Record
from flowray._network.check import fault_in
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.graph import STARTS, STOPS
from flowray._version import __version__

REOPENED = "reopened, as flowray 0.1 may have got it wrong"
# That version recorded a passing fault nowhere but in the message.
_PASSING_FAULT = re.compile(r"the solver overran|the worker died|\w*(Error|Exception): ")


def reopened(row: Row, record: Record, options: Options) -> Row | None:
    """`row` without its claims, if they are in doubt. Its answer stays, if it is still one."""
    retry: Row = row | {"time_limit": 0.0, "version": __version__}
    was_cut_off = row["status"] != "optimal" and _PASSING_FAULT.match(row["message"] or "")
    doubtless = retry if was_cut_off or row["status"] == "unknown" else None
    try:
        network = parse(record)
        if not isinstance(network, FlowNetwork):
            return doubtless
        question = pose(network, options)
    except InputError:  # if there was an answer, it was for other numbers
        return doubtless if row["edges"] is None else _without_answer(retry)
    elements = outcome_in(row, options.lift(network)).elements
    has_unit = row["unit"] == float(question.unit)
    is_same = row["change"] == (None if question.change is None else float(question.change))
    is_answer = (
        elements is not None and is_same and has_unit and not fault_in(question.graph, elements)
    )
    if is_answer:
        in_doubt = bool(elements) and _has_hidden_terminal(question)
    else:
        in_doubt = elements is not None or not is_same or _may_have_answer(question)
    if not in_doubt and not (row["proof"] == "solver" and _is_beyond_scip(question, row["method"])):
        return doubtless
    return _without_proof(retry) if is_answer else _without_answer(retry)


def _without_proof(row: Row) -> Row:
    row = row | {"lower_bound": 0, "proved_by": None, "proof": None, "message": REOPENED}
    return row | {"status": "feasible"}


def _without_answer(row: Row) -> Row:
    row = _without_proof(row) | {"size": None, "weights": None, "paths": None, "edges": None}
    return row | {"status": "unknown", "found_by": None, "change": None}


def _has_hidden_terminal(question: Question) -> bool:
    """Whether the flow is not exact, and passes a source or a sink."""
    graph = question.graph
    sources, sinks = graph.with_role(STARTS), graph.with_role(STOPS)
    edges = zip(graph.tails, graph.heads, graph.high)
    return question.flow is None and any(
        high and (head in sources or tail in sinks) for tail, head, high in edges
    )


def _may_have_answer(question: Question) -> bool:
    """A repair may have emptied an edge that a subpath needs, or the way to a cycle."""
    graph = question.graph
    needs_edges = bool(graph.constraints) or graph.shape != "paths"
    return (bool(question.change) and needs_edges) or _has_hidden_terminal(question)


def _is_beyond_scip(question: Question, method: str) -> bool:
    parts = reduce(question.graph, question.flow, simplify=method != "ilp-plain").parts
    return any(
        max(part.graph.high) * part.factor > TRUSTED_FLOW
        or (part.graph.shape == "walks" and not part.graph.acyclic)  # presolving fails at any size
        for part in parts
    )
