"""The columns of results, and the way between rows and outcomes."""

import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypedDict, cast

from flowray._decompose.model.outcome import Outcome, Proof, Status
from flowray._network.lifting import Lifting
from flowray._network.numbers import exact


class Row(TypedDict, total=False):
    """The columns of results, in their order. One that a row lacks is null."""

    file: str
    index: int
    name: str
    problem: str
    status: str
    size: int | None
    lower_bound: int | None
    weights: list[float] | None
    paths: list[list[str]] | None
    edges: list[list[int]] | None
    cost: int | None
    found_by: str | None
    proved_by: str | None
    seconds: float
    message: str | None
    header: str | None
    node_count: int
    edge_count: int
    unit: float
    change: float | None
    exact_cost: str
    unique: bool | None
    optimal_flows_at_least: str
    optimal_flows_at_most: str
    feasible_flows_at_least: str
    feasible_flows_at_most: str
    flows_digest: int
    method: str
    time_limit: float
    digest: int
    proof: str | None
    exact_proofs: bool
    failure: str | None
    version: str
    stopped_by: str | None
    fit: str | None
    error: float | None
    error_bound: float | None
    slacks: list[float] | None
    price: float
    dispersion: float
    variation: float
    alternatives: int | None
    alternatives_complete: bool
    certain: list[bool]
    safe_paths: list[list[str]]
    alternatives_asked: int
    other_answers: str | None


class Effort(NamedTuple):
    """How hard an open row has been tried."""

    method: str
    time_limit: float
    exact_proofs: bool
    failure: bool


STATUSES = ("optimal", "feasible", "infeasible", "unknown", "invalid", "error")
INVALID = STATUSES.index("invalid")
INT64 = range(-(2**63), 2**63)

STATUS, FAILED, SOLVER, LISTS_FLOWS, UNREVIEWED, OPEN = 7, 8, 16, 32, 64, 128
"""The bits of a mark: one byte that tells the driver all it needs to know of a settled row."""


def mark_of(row: Row) -> int:
    lists_flows = row["problem"].endswith("-flows") and row["status"] in ("optimal", "feasible")
    return (
        STATUSES.index(row["status"])
        | FAILED * bool(row.get("failure"))
        | SOLVER * (row.get("proof") == "solver")
        | LISTS_FLOWS * lists_flows
        | UNREVIEWED * (not row.get("version"))
        | OPEN * (is_open(row) or row["status"] == "error")
    )


def marked(marks: bytes, bit: int) -> list[int]:
    """The places of the marks that have this bit."""
    return [found.start() for found in re.finditer(b"\1", marks.translate(_flags(bit)))]


@cache
def _flags(bit: int) -> bytes:
    return bytes(bool(mark & bit) for mark in range(256))


def effort_of(row: Row) -> Effort:
    exact_proofs, failure = bool(row.get("exact_proofs")), bool(row.get("failure"))
    return Effort(row["method"], row["time_limit"], exact_proofs, failure)


def is_open(row: Row) -> bool:
    """Whether more time could change the row."""
    if (stopped_by := row.get("stopped_by")) is not None:
        return stopped_by == "time-limit"
    return row["status"] in ("feasible", "unknown")


def add_outcome(row: Row, lifting: Lifting, outcome: Outcome) -> None:
    unit = outcome.unit
    row["status"] = outcome.status
    row["lower_bound"] = outcome.lower_bound
    row["found_by"] = outcome.found_by
    row["proved_by"] = outcome.proved_by
    row["proof"] = outcome.proof
    row["unit"] = float(unit)
    if outcome.message:
        row["message"] = outcome.message
    if outcome.stopped_by:
        row["stopped_by"] = outcome.stopped_by
    if outcome.change is not None:
        row["change"] = float(outcome.change)
    if outcome.elements is not None:
        routes = [lifting.lowered(edges) for _, edges in outcome.elements]
        row["size"] = len(routes)
        row["paths"] = cast(list[list[str]], [labels for labels, _ in routes])
        row["edges"] = [edges for _, edges in routes]
        if row["problem"] != "cover":
            row["weights"] = [float(weight * unit) for weight, _ in outcome.elements]
    if row.get("fit"):
        _add_fit(row, outcome)


def _add_fit(row: Row, outcome: Outcome) -> None:
    error, bound, slacks, unit = outcome.error, outcome.error_bound, outcome.slacks, outcome.unit
    row["error"] = None if error is None else float(error * unit)
    row["error_bound"] = None if bound is None else float(bound * unit)
    row["slacks"] = None if slacks is None else [float(slack * unit) for slack in slacks]
    if outcome.model:
        row["price"], row["dispersion"], row["variation"] = outcome.model


def outcome_in(row: Row, lifting: Lifting) -> Outcome:
    unit = exact(row.get("unit") or 1)

    def counted(value: float) -> int:
        return round(Fraction(value) / unit)

    outcome = Outcome(
        cast(Status, row["status"]),
        None,
        row.get("lower_bound"),
        row.get("found_by"),
        row.get("proved_by"),
        row.get("message"),
        unit,
        proof=cast(Proof | None, row.get("proof")),
    )
    if (edges := row.get("edges")) is not None:
        routes = [
            lifting.raised("".join(nodes[:1]), own) for nodes, own in zip(row["paths"] or [], edges)
        ]
        weights = map(counted, row.get("weights") or [1] * len(routes))
        outcome.elements = list(zip(weights, routes))
    if (error := row.get("error")) is not None:
        outcome.error = counted(error)
    if (bound := row.get("error_bound")) is not None:
        outcome.error_bound = counted(bound)
    if (slacks := row.get("slacks")) is not None:
        outcome.slacks = list(map(counted, slacks))
    return outcome


def seconds_in(row: Row | None) -> float:
    return (row.get("seconds") if row else None) or 0.0
