"""A cost network's flows in bounded pieces, and the row that describes them."""

import io
from array import array
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, cast

from arro3.core import Array, DataType, Field, RecordBatch, list_array
from arro3.io import write_parquet

from flowray._batch.rows import INT64, Row
from flowray._batch.settings import Settings
from flowray._batch.tasks import Entry, FlowPiece
from flowray._mincost.counting import Count
from flowray._mincost.listing import (
    DEFAULT_MAX_FLOWS,
    LARGEST_VALUE,
    NO_FLOW,
    CostProblem,
    Flows,
    Listing,
)
from flowray._mincost.optimum import first_optimum
from flowray._network.cost import CostNetwork
from flowray._network.deadline import Deadline
from flowray._network.errors import InputError
from flowray._network.numbers import spelled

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
        yield Flows()
        return
    if max(map(abs, optimum.flow), default=0) >= LARGEST_VALUE:
        raise InputError("an arc's optimal flow is above the limit of 2^62")
    problem = cast(CostProblem, row["problem"])
    listing = Listing(optimum, problem, settings.max_flows or DEFAULT_MAX_FLOWS)
    count = max(1, _VALUES_IN_A_PIECE // (len(optimum.flow) + 10))
    if earlier and (stored := earlier.get("size")):
        while listing.size < stored and not listing.ended:
            listing.take(min(count, stored - listing.size), deadline, deadline)
        if listing.size < stored and deadline.expired():
            row |= earlier | {"time_limit": 0.0}
            yield Flows()
            return
        if listing.digest != earlier.get("flows_digest"):  # another first flow, another order
            listing.restart()
    while True:
        piece = listing.take(count, deadline, Deadline(_SECONDS_FOR_A_PIECE))
        _describe(row, listing)
        yield piece
        if listing.ended:
            return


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
    """`flows` as they are stored in OUT/flows. Plain, small pages are the quickest to write."""

    def whole(values: Iterable[int]) -> Array:
        buffer = values if isinstance(values, array) else array("q", values)
        return Array.from_buffer(buffer) if buffer else Array([], DataType.int64())

    count, width = len(flows), len(flows.values) // len(flows)
    first = whole(array("q", [0]) * count)
    offsets = whole(range(0, count * width + 1, width) if width else [0] * (count + 1))
    costs: list[Any] = flows.costs
    if costs[0] not in INT64 or costs[-1] not in INT64:  # they are sorted
        costs = [cost if cost in INT64 else None for cost in costs]
    columns: dict[str, Any] = {
        "file": Array([entry.file], DataType.string()).take(first),
        "index": whole([entry.position]).take(first),
        "rank": whole(range(flows.rank, flows.rank + count)),
        "cost": Array(costs, DataType.int64()),
        "flow": list_array(
            offsets,
            whole(flows.values),
            type=DataType.large_list(Field("element", DataType.int64())),
        ),
    }
    content = io.BytesIO()
    write_parquet(
        RecordBatch.from_pydict(columns),
        content,
        compression="zstd(1)",
        dictionary_enabled=False,
        write_batch_size=1 << 13,
        data_page_size_limit=1 << 17,
        skip_arrow_metadata=True,
    )
    return FlowPiece(flows.rank, content.getvalue())
