"""What a run comes to, in a sentence or two."""

from textwrap import shorten
from typing import NamedTuple

import polars as pl

from flowray._formats.answers import printable
from flowray._formats.urls import without_secrets
from flowray._report.tables import CUT_LIST, FAILED, OPEN

_FINAL = {
    "settled": "fitted as well as the search could, without a proof",
    "at-most": "within --at-most, without a proof of the least size",
    "max-flows": "listed up to --max-flows",
}
_STATES = {
    "running": "The run is still going, and so far ",
    "interrupted": "The run stopped early, and so far ",
}
_QUICK_METHODS = ("bfs", "greedy", "heuristic")


class Standing(NamedTuple):
    """Counts of rows, and the effort that the open ones have had."""

    rows: int
    optimal: int
    infeasible: int
    invalid: int
    failed: int
    open: int
    unanswered: int
    cut_lists: int
    final: dict[str, int]
    widest_gap: int | None
    unique: int
    ambiguous: int
    first_fault: str
    """The message of the first invalid row."""
    time_limit: float
    quick_method: str | None
    """A method that leaves out the exact stages, if it was the only one tried."""


def standing_of(rows: pl.LazyFrame) -> Standing:
    status, waiting = pl.col("status"), OPEN | CUT_LIST
    is_surveyed = pl.col("alternatives_asked").is_not_null()
    facts = rows.select(
        *((status == name).sum().alias(name) for name in ("optimal", "infeasible", "invalid")),
        *(
            ((pl.col("stopped_by") == why) & (status != "optimal")).sum().alias(why)
            for why in _FINAL
        ),
        rows=pl.len(),
        failed=FAILED.sum(),
        open=OPEN.sum(),
        unanswered=(OPEN & (status == "unknown")).sum(),
        cut_lists=CUT_LIST.sum(),
        unique=(pl.col("unique") & is_surveyed).sum(),
        ambiguous=(~pl.col("unique") & is_surveyed).sum(),
        widest_gap=pl.when(OPEN).then(pl.col("size") - pl.col("lower_bound")).max(),
        time_limit=pl.when(waiting).then("time_limit").max().fill_null(0),
        quick_method=pl.when(OPEN & pl.col("method").is_in(_QUICK_METHODS)).then("method").max(),
    )
    found = facts.collect(engine="streaming").row(0, named=True)
    final, fault = {why: found.pop(why) for why in _FINAL}, ""
    if found["invalid"]:
        faults = rows.filter(status="invalid").select("message").head(1)
        fault = faults.collect(engine="streaming").item() or ""
    return Standing(final=final, first_fault=fault, **found)


def verdict(standing: Standing, state: str) -> str:
    done = _STATES.get(state, "") + _done(standing)
    if standing.unique or standing.ambiguous:
        done += f"; the answer is the only one for {standing.unique:,}"
        done += f", and one of several for {standing.ambiguous:,}" * bool(standing.ambiguous)
    left = "; ".join(_left(standing))
    if not left and state == "finished" and standing.rows:
        left = "nothing is open or bad"
    return " ".join(f"{text[0].upper()}{text[1:]}." for text in (done, left) if text)


def _done(standing: Standing) -> str:
    rows = standing.rows
    kinds = {"proved optimal": standing.optimal, "proved to have no answer": standing.infeasible}
    kinds |= {_FINAL[why]: count for why, count in standing.final.items()}
    if not rows:
        return "there are no rows"
    if not any(kinds.values()):
        return "the graph is not proved" if rows == 1 else f"none of the {rows:,} graphs is proved"
    (first, count), *others = ((words, count) for words, count in kinds.items() if count)
    if count == rows:
        return f"the graph is {first}" if rows == 1 else f"all {rows:,} graphs are {first}"
    share = max(1, 1000 * count // rows) / 10  # never 100% while a row is missing
    share_text = f" ({share:g}%)" * (1000 * count >= rows)
    text = f"{count:,} of {rows:,} graphs{share_text} {_verb(count)} {first}"
    return ", and ".join([text, *(f"{_are(count)} {words}" for words, count in others)])


def _left(standing: Standing) -> list[str]:
    clauses = []
    if standing.open:
        if standing.quick_method:
            why = f"as only --method {standing.quick_method} was tried"
        elif standing.time_limit:
            why = f"after a time limit of {standing.time_limit:g} s"
        else:
            why = "as the full search is still to come"
        details = [f"{standing.unanswered:,} without an answer"] * bool(standing.unanswered)
        if standing.widest_gap:
            details.append(f"with a size at most {standing.widest_gap:,} above the least")
        detail = f" ({', and the others '.join(details)})" * bool(details)
        clauses.append(f"{_are(standing.open)} open {why}{detail}")
    if standing.cut_lists:
        clauses.append(f"the time limit cut short the list of answers for {standing.cut_lists:,}")
    if standing.invalid:
        cause = shorten(printable(without_secrets(standing.first_fault)), 160, placeholder=" …")
        first = "the first: " * (standing.invalid > 1)
        clauses.append(f"{_are(standing.invalid)} invalid ({first}{cause})")
    if standing.failed:
        clauses.append(f"flowray failed on {standing.failed:,}")
    return clauses


def _verb(count: int) -> str:
    return "is" if count == 1 else "are"


def _are(count: int) -> str:
    return f"{count:,} {_verb(count)}"
