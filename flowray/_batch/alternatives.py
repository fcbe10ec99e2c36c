"""The columns that `--alternatives` adds to a row."""

import json
from collections.abc import Iterator
from typing import cast

from flowray._alternatives.survey import Survey
from flowray._batch.rows import INT64, Row, outcome_in
from flowray._batch.settings import Settings
from flowray._decompose.prepare.question import pose
from flowray._network.deadline import Deadline
from flowray._network.lifting import Lifting


def lacks_alternatives(row: Row, settings: Settings) -> bool:
    """Whether the settings ask for more of them than the row has been asked for."""
    asked = row.get("alternatives_asked") or 0
    is_all_listed = row.get("alternatives_complete") and (row.get("alternatives") or 0) <= asked
    has_answer = row.get("edges") is not None
    return has_answer and asked < (settings.alternatives or 0) and not is_all_listed


def add_alternatives(row: Row, lifting: Lifting, settings: Settings, deadline: Deadline) -> None:
    """`row` has an answer. What it says of alternatives already stays, if that is more."""
    most, outcome = settings.alternatives or 1, outcome_in(row, lifting)
    found = Survey(pose(lifting.network, settings.options), outcome).findings(most, deadline)
    row["alternatives_asked"] = max(most, row.get("alternatives_asked") or 0)
    if row["status"] == "optimal":
        row["stopped_by"] = "time-limit" if found.was_cut_short else None
    if not found.is_complete and (found.count or 0) < (row.get("alternatives") or 0):
        return
    row["alternatives"] = found.count and min(found.count, INT64[-1])
    row["alternatives_complete"], row["unique"] = found.is_complete, found.unique
    row["certain"] = found.certain
    row["safe_paths"] = cast(list[list[str]], lifting.stretches(found.safe_paths))
    others = []
    for answer in found.others:
        paths, edges = zip(*[lifting.lowered(route) for _, route in answer])
        weights = [float(weight * outcome.unit) for weight, _ in answer]
        others.append({"weights": weights, "paths": paths, "edges": edges})
    row["other_answers"] = json.dumps(others, separators=(",", ":")) if others else None


def other_rows(row: Row) -> Iterator[Row]:
    """The row with each of its other answers in place of its own."""
    for other in json.loads(row.get("other_answers") or "[]"):
        yield row | other
