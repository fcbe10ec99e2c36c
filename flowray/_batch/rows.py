"""The columns of results, and the way between rows and outcomes."""

from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from flowray._decompose.outcome import SCIP_STAGES, Outcome
from flowray._mincost.listing import CUT_BY_COUNT
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import exact

if TYPE_CHECKING:
    import polars as pl

Row = dict[str, Any]
"""A column that a row lacks is null."""

_Frame = TypeVar("_Frame", "pl.DataFrame", "pl.LazyFrame")

STATUSES = ("optimal", "feasible", "infeasible", "unknown", "invalid", "error")
INT64 = range(-(2**63), 2**63)


@cache
def schema() -> "pl.Schema":
    import polars as pl

    text, whole, real = pl.String(), pl.Int64(), pl.Float64()
    return pl.Schema(
        {
            "file": text,
            "index": whole,
            "name": text,
            "problem": text,
            "status": text,
            "size": whole,
            "lower_bound": whole,
            "weights": pl.List(real),
            "paths": pl.List(pl.List(text)),
            "edges": pl.List(pl.List(whole)),
            "cost": whole,
            "found_by": text,
            "proved_by": text,
            "seconds": real,
            "message": text,
            "header": text,
            "node_count": whole,
            "edge_count": whole,
            "unit": real,
            "change": real,
            "exact_cost": text,
            "unique": pl.Boolean(),
            "optimal_flows_at_least": text,
            "optimal_flows_at_most": text,
            "feasible_flows_at_least": text,
            "feasible_flows_at_most": text,
            "flows_digest": whole,
            "method": text,
            "time_limit": real,
            "digest": whole,
            "proof": text,
            "exact_proofs": pl.Boolean(),
            "failure": text,
            "version": text,
        }
    )


def upgraded(rows: "_Frame") -> "_Frame":
    """Stored rows with all of today's columns. Those of version 0.1 get their `proof`."""
    import polars as pl

    stored = rows.collect_schema()
    if len(stored) == len(schema()):
        return rows
    added = {name: pl.lit(None, kind) for name, kind in schema().items() if name not in stored}
    if "proof" in added:
        stage = pl.col("proved_by")
        added["proof"] = (
            pl.when(stage.is_in(SCIP_STAGES))
            .then(pl.lit("solver"))
            .when(stage.is_not_null())
            .then(pl.lit("exact"))
        )
    return rows.with_columns(**added)


def frame_of(rows: list[Row]) -> "pl.DataFrame":
    """Polars reads nested lists from JSON many times faster than from Python objects."""
    import orjson
    import polars as pl

    return pl.read_json(orjson.dumps(rows), schema=schema())


def is_open(row: Row) -> bool:
    """Whether more time could change the row."""
    is_full = CUT_BY_COUNT in (row.get("message") or "")
    return row["status"] in ("feasible", "unknown") and not is_full


def add_outcome(row: Row, network: FlowNetwork, outcome: Outcome) -> None:
    row["status"] = outcome.status
    row["lower_bound"] = outcome.lower_bound
    row["found_by"] = outcome.found_by
    row["proved_by"] = outcome.proved_by
    row["proof"] = outcome.proof
    row["unit"] = float(outcome.unit)
    if outcome.message:
        row["message"] = outcome.message
    if outcome.change is not None:
        row["change"] = float(outcome.change)
    if outcome.elements is not None:
        unit, elements = outcome.unit, outcome.elements
        row["size"] = len(elements)
        row["weights"] = [float(weight * unit) for weight, _ in elements]
        row["paths"] = [nodes_along(network, edges) for _, edges in elements]
        row["edges"] = [edges for _, edges in elements]


def nodes_along(network: FlowNetwork, edges: list[int]) -> list[Any]:
    labels, heads = network.labels, network.heads
    nodes = [labels[network.tails[edges[0]]]]
    for edge in edges:
        nodes.append(labels[heads[edge]])
    return nodes


def outcome_in(row: Row) -> Outcome:
    unit, elements = exact(row.get("unit") or 1), None
    if row.get("weights") is not None:
        weights = [round(Fraction(weight) / unit) for weight in row["weights"]]
        elements = list(zip(weights, row["edges"]))
    bound, found_by, proved_by = (row.get(key) for key in ("lower_bound", "found_by", "proved_by"))
    return Outcome(row["status"], elements, bound, found_by, proved_by, row.get("message"), unit)
