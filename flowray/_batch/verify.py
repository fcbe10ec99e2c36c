"""Checks stored answers against the inputs again."""

import io
from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, zip_longest
from typing import Any

import polars as pl

from flowray._batch.alternatives import other_rows
from flowray._batch.rows import Row, outcome_in
from flowray._batch.settings import Settings
from flowray._batch.store.alternatives import ALTERNATIVES, listed_in
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.folder import Folder
from flowray._batch.store.journal import Journal
from flowray._batch.store.results import frames_in, rows_of, scan_results
from flowray._batch.store.status import open_run
from flowray._decompose.model.options import Options
from flowray._decompose.model.outcome import Outcome
from flowray._decompose.prepare.question import pose
from flowray._decompose.solver import size_goal
from flowray._fit.check import fault_in_fit
from flowray._fit.problem import pose_fit
from flowray._formats.block import digest_of
from flowray._formats.reader import parse
from flowray._formats.record import Record
from flowray._formats.sources import source_named
from flowray._formats.urls import without_secrets
from flowray._mincost.optimum import first_optimum
from flowray._network.check import fault_in
from flowray._network.cost import CostNetwork
from flowray._network.errors import FlowrayError, InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import exact
from flowray._network.terms import surpluses


class Verification:
    """Answers are added up anew. Bounds are not proved anew, but must agree with the journal."""

    def __init__(self, location: str) -> None:
        self._folder, self._manifest = open_run(location)
        self._results = scan_results(location)
        self._flows = FlowFiles(self._folder)
        self.checked = 0

    def faults(self) -> Iterator[str]:
        rows = rows_of(self._results)
        row = next(rows, None)
        for file in sorted(self._manifest.inputs):
            facts, shown = self._manifest.inputs[file], without_secrets(file)
            settings = self._manifest.settings_for(file)
            try:
                records = source_named(file).records(settings.reading, lambda _: None)
                for index, record in enumerate(records):
                    if row and (row["file"], row["index"]) == (file, index):
                        self.checked += 1
                        if fault := self._fault(row, record, settings):
                            yield f"{shown}, graph {index}: {fault}"
                        row = next(rows, None)
                    elif "graphs" in facts:
                        yield f"{shown}, graph {index}: has no row"
            except FlowrayError as error:
                yield str(error)
                while row and row["file"] == file:
                    row = next(rows, None)
            while row and row["file"] == file:
                yield f"{shown}, graph {row['index']}: the row is a repeat, or its graph is gone"
                row = next(rows, None)
        if row:
            shown = without_secrets(row["file"])
            yield f"{shown}: is not an input of this run, or its rows are out of order"
        yield from self._journal_faults()
        yield from self._listing_faults()

    def _listing_faults(self) -> Iterator[str]:
        """The rows' answers are checked, so it is enough that alternatives/ has just those."""
        if not (names := self._manifest.listed):
            return
        wanted = (listed_in(chunk) for chunk in frames_in(Journal(self._folder, self._manifest)))
        for name, rows in zip_longest(names, filter(len, wanted)):
            try:
                is_same = pl.read_parquet(io.BytesIO(self._folder.read(name or "") or b"")).equals(
                    rows
                )
            except (OSError, TypeError, pl.exceptions.PolarsError):
                is_same = False
            if not is_same:
                yield f"{name or ALTERNATIVES}: differs from the results; remove it, and run again"

    def _journal_faults(self) -> Iterator[str]:
        journal, start = Journal(self._folder, self._manifest), 0
        yield from (f"parts/{name}: does not match its checksum" for name in journal.torn)
        claims = ["file", "index", "status", "size", "lower_bound", "cost", "error_bound"]
        for chunk in frames_in(journal):
            published = self._results.select(claims).slice(start, chunk.height).collect()
            start += chunk.height
            if not published.equals(chunk.select(claims)):
                yield "a status or a bound in results.parquet differs from the journal"
                return

    def _fault(self, row: Row, record: Record, settings: Settings) -> str | None:
        if row["digest"] != digest_of(record):
            return "the graph has changed since it was solved"
        if row["status"] not in ("optimal", "feasible"):
            return None
        try:
            network = parse(record)
            if isinstance(network, FlowNetwork):
                return _fault_in_paths(row, network, settings) or _fault_in_others(
                    row, network, settings
                )
            pieces = self._flows.pieces(row["file"], row["index"])
            return fault_in_flows(row, network, stored_flows(self._folder, pieces))
        except (
            InputError,
            TypeError,
            ValueError,
            OverflowError,
            pl.exceptions.PolarsError,
        ) as error:
            return f"the row cannot be checked: {error}"


def _fault_in_paths(row: Row, network: FlowNetwork, settings: Settings) -> str | None:
    lists = [row["paths"], row["edges"], *[row["weights"]] * (row["problem"] != "cover")]
    if {len(each or ()) for each in lists} != {row["size"]}:
        return "size, weights, paths and edges differ in length"
    options, lifting = settings.options, settings.options.lift(network)
    outcome = outcome_in(row, lifting)
    elements = outcome.elements or []
    if row["weights"] not in (None, [float(weight * outcome.unit) for weight, _ in elements]):
        return "a weight is no multiple of the unit"
    check = _fault_in_fit if options.fit else _fault_in_decomposition
    if fault := check(lifting.network, options, outcome):
        return fault
    if [lifting.lowered(edges)[0] for _, edges in elements] != row["paths"]:
        return "paths and edges spell different routes"
    return None


def _fault_in_others(row: Row, network: FlowNetwork, settings: Settings) -> str | None:
    """Each listed alternative is a new answer, and has what the row calls certain or safe."""
    seen = set()
    certain = [sorted(edges) for edges in compress(row["edges"] or (), row.get("certain") or ())]
    for rank, other in enumerate([row, *other_rows(row)] if row.get("certain") else ()):
        routes = list(map(sorted, other["edges"] or ()))
        seen.add(repr(sorted(zip(other["weights"] or (), routes))))
        if rank and (fault := _fault_in_paths(other, network, settings)):
            return f"alternative {rank}: {fault}"
        if len(seen) <= rank or (rank and row["unique"]):
            return f"alternative {rank} is a repeat, or the answer is not unique"
        if any(route not in routes for route in certain):
            return f"alternative {rank} lacks a route that is called certain"
        spelled = ["\0".join(["", *p, *p[1:] * (p[0] == p[-1]), ""]) for p in other["paths"] or ()]
        for stretch in row["safe_paths"]:
            if not any("\0".join(["", *stretch, ""]) in text for text in spelled):
                return f"alternative {rank} lacks a stretch that is called safe"
    return None


def _fault_in_fit(network: FlowNetwork, options: Options, outcome: Outcome) -> str | None:
    problem, error, bound = pose_fit(network, options), outcome.error, outcome.error_bound
    if options.fit != "poisson" and outcome.unit != exact(float(problem.unit)):
        return "a weight is no multiple of the unit"
    if fault := fault_in_fit(problem, outcome):
        return fault
    if (
        error is None
        or bound is None
        or bound > error
        or (outcome.status == "optimal") != (bound == error)
    ):
        return f"the error and its bound do not agree with the status {outcome.status}"
    return None


def _fault_in_decomposition(network: FlowNetwork, options: Options, outcome: Outcome) -> str | None:
    question, elements = pose(network, options), outcome.elements or []
    if outcome.unit != exact(float(question.unit)):
        return "a weight is no multiple of the unit"
    if fault := fault_in(question.graph, elements):
        return fault
    size, bound, goal = len(elements), outcome.lower_bound, size_goal(question.graph, options)
    if goal is not None and size > goal:
        return f"there are more than {goal} elements"
    if bound is None or bound > size or (outcome.status == "optimal") != (bound == size):
        return f"{outcome.status} with size {size} and lower bound {bound}"
    return None


def stored_flows(folder: Folder, pieces: list[str]) -> Iterator[dict[str, Any]]:
    for name in pieces:
        yield from pl.read_parquet(io.BytesIO(folder.read(name) or b"")).iter_rows(named=True)


def fault_in_flows(row: Row, network: CostNetwork, flows: Iterator[dict[str, Any]]) -> str | None:
    optimum = first_optimum(network)
    if optimum is None or exact(row["exact_cost"]) != optimum.cost * optimum.unit:
        return "the minimum cost is wrong"
    costs = [int(Fraction(cost) / optimum.unit) for cost in network.costs]
    seen, previous = set(), optimum.cost
    for rank, stored in enumerate(flows):
        flow = stored["flow"]
        within = len(flow) == len(costs) and all(
            low <= value and (high is None or value <= high)
            for low, value, high in zip(network.low, flow, network.high)
        )
        if (
            not within
            or surpluses(len(network.labels), network.tails, network.heads, flow)
            != network.supplies
        ):
            return f"flow {rank} is not feasible"
        cost = sum(each * value for each, value in zip(costs, flow))
        may_rise = rank and row["problem"] == "best-flows"
        if (
            stored["cost"] not in (cost, None)
            or cost < previous
            or (cost > previous and not may_rise)
        ):
            return f"flow {rank} has the wrong cost"
        if stored["rank"] != rank:
            return f"flow {rank} is missing"
        seen.add(hash(repr(flow)))
        if len(seen) <= rank:
            return f"flow {rank} is a repeat"
        previous = cost
    # After a crash, an unfinished list can be ahead of its row.
    fits = len(seen) == row["size"] or (
        len(seen) > (row["size"] or 0) and row["status"] == "feasible"
    )
    return None if fits else f"{len(seen)} flows are stored, not {row['size']}"
