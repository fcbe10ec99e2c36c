"""A cost network's flows in bounded pieces, and the row that describes them."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from time import perf_counter
from typing import cast

from arro3.core import Array, DataType, Field, RecordBatch, list_array

from flowray._batch.rows import INT64, Row
from flowray._batch.settings import Settings
from flowray._batch.store.parquet import to_parquet
from flowray._batch.tasks import Entry, FlowPiece
from flowray._mincost.counting import Count
from flowray._mincost.listing import DEFAULT_MAX_FLOWS, NO_FLOW, CostProblem, Listing
from flowray._mincost.optimum import first_optimum
from flowray._network.cost import CostNetwork
from flowray._network.deadline import Deadline
from flowray._network.errors import InputError
from flowray._network.numbers import spelled

Flows = list[tuple[int, int, tuple[int, ...]]]
"""Rank, cost and flow."""

_VALUES_IN_A_PIECE, _SECONDS_FOR_A_PIECE = 1_000_000, 2.0


def list_flows(
    network: CostNetwork, earlier: Row | None, settings: Settings, deadline: Deadline, row: Row
) -> Iterator[Flows]:
    """Updates `row` before each piece. Flows that `earlier` counts are passed over."""
    optimum = first_optimum(network)
    if optimum is None:
        row |= {
            "status": "infeasible",
            "message": NO_FLOW,
            "proved_by": "max-flow",
            "proof": "exact",
        }
        yield []
        return
    if max(map(abs, optimum.flow), default=0) >= 2**62:
        raise InputError("an arc's optimal flow is above the limit of 2^62")
    problem = cast(CostProblem, row["problem"])
    listing = Listing(optimum, problem, settings.max_flows or DEFAULT_MAX_FLOWS)
    flows = listing.flows(deadline)
    if earlier and (stored := earlier.get("size")):
        if sum(1 for _ in islice(flows, stored)) < stored and deadline.expired():
            row |= earlier | {"time_limit": 0.0}
            yield []
            return
        if listing.digest != earlier.get("flows_digest"):  # other libraries, another order
            flows = listing.flows(deadline)
    piece: Flows = []
    due = perf_counter() + _SECONDS_FOR_A_PIECE
    for cost, flow in flows:
        piece.append((listing.size - 1, cost, flow))
        if len(piece) * (len(flow) + 10) >= _VALUES_IN_A_PIECE or perf_counter() > due:
            _describe(row, listing)
            yield piece
            piece, due = [], perf_counter() + _SECONDS_FOR_A_PIECE
    _describe(row, listing)
    yield piece


def _describe(row: Row, listing: Listing) -> None:
    optimum = listing.optimum
    row["status"] = "feasible" if listing.cut_by else "optimal"
    row["size"], row["flows_digest"] = listing.size, listing.digest
    row["lower_bound"] = None if listing.cut_by else listing.size
    row["found_by"], row["proved_by"] = "partition", None if listing.cut_by else "partition"
    row["proof"] = None if listing.cut_by else "exact"
    row["stopped_by"] = listing.cut_by
    row["message"] = listing.message
    row["cost"] = optimum.cost if optimum.cost in INT64 else None
    row["unit"], row["exact_cost"] = float(optimum.unit), spelled(optimum.cost * optimum.unit)
    row["unique"] = listing.optimal.at_most == 1
    row["optimal_flows_at_least"], row["optimal_flows_at_most"] = _as_text(listing.optimal)
    row["feasible_flows_at_least"], row["feasible_flows_at_most"] = _as_text(listing.feasible)


def _as_text(count: Count) -> tuple[str, str]:
    """Decimal prints any number of digits, which int refuses to."""
    most = "inf" if count.at_most is None else f"{Decimal(count.at_most):f}"
    return f"{Decimal(count.at_least):f}", most


def flow_piece(entry: Entry, flows: Flows) -> FlowPiece:
    ranks, costs, values = zip(*flows)
    whole, text = DataType.int64(), DataType.string()
    starts = Array([at * len(values[0]) for at in range(len(flows) + 1)], DataType.int32())
    columns = {
        "file": Array([entry.file] * len(flows), text),
        "index": Array([entry.position] * len(flows), whole),
        "rank": Array(ranks, whole),
        "cost": Array([cost if cost in INT64 else None for cost in costs], whole),
        "flow": list_array(
            starts,
            Array([x for flow in values for x in flow], whole),
            type=DataType.list(Field("element", whole)),
        ),
    }
    return FlowPiece(
        ranks[0], to_parquet([RecordBatch.from_arrays([*columns.values()], names=[*columns])])
    )
