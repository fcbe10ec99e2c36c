"""One instance, from its text to its row. Whatever goes wrong stays in that row."""

from collections.abc import Iterator
from time import perf_counter

from flowray._batch.alternatives import add_alternatives, lacks_alternatives
from flowray._batch.flow_lists import list_flows
from flowray._batch.rows import Row, add_outcome, outcome_in, seconds_in
from flowray._batch.settings import COST_PROBLEMS, Settings
from flowray._batch.tasks import Entry
from flowray._decompose.racing.board import Board
from flowray._decompose.schedule import PLANS
from flowray._fit.solvers import AnySolver, deep_pass, solver_for
from flowray._formats.reader import parse, title_of
from flowray._mincost.listing import Flows
from flowray._network.components import strong_components
from flowray._network.cost import CostNetwork
from flowray._network.deadline import Deadline
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.lifting import Lifting
from flowray._network.workspace import discard_workspace
from flowray._version import __version__


def quick_row(
    entry: Entry, settings: Settings, deadline: Deadline, earlier: Row | None = None
) -> Row:
    """A cost network is only parsed, and stays `unknown`. `earlier` lacks only alternatives."""
    started, row = perf_counter(), _continued(entry, earlier, settings)
    try:
        network = _network(entry, settings, row)
        if isinstance(network, FlowNetwork) and row["status"] == "optimal":
            add_alternatives(row, settings.options.lift(network), settings, deadline)
        elif isinstance(network, FlowNetwork):
            lifting, solver = _solver(entry, network, settings)
            solver.quick_pass(deadline)
            add_outcome(row, lifting, solver.outcome())
            if lacks_alternatives(row, settings):
                add_alternatives(row, lifting, settings, deadline)
            if (
                not PLANS[settings.method].deep
                and not deadline.expired()
                and row["status"] in ("feasible", "unknown")
            ):
                row["time_limit"] = settings.stored_time_limit  # more time would change nothing
    except Exception as error:
        _add_error(row, error)
    row["seconds"] = seconds_in(earlier) + perf_counter() - started
    return row


def deep_rows(
    entry: Entry,
    earlier: Row | None,
    settings: Settings,
    deadline: Deadline,
    board: Board | None = None,
) -> Iterator[tuple[Row, Flows]]:
    """The row each time it improves, with any flows listed since. The last one stands."""
    started, row = perf_counter(), _continued(entry, earlier, settings)
    before = seconds_in(earlier)
    try:
        network = _network(entry, settings, row)
        if isinstance(network, FlowNetwork):
            steps = _decompose(entry, network, earlier, settings, deadline, row, board)
        else:
            steps = list_flows(network, earlier, settings, deadline, row)
        for flows in steps:
            yield row | {"seconds": before + perf_counter() - started}, flows
    except Exception as error:
        if earlier and earlier.get("edges") is not None and row.get("edges") is None:
            row |= earlier
        _add_error(row, error)
        yield row | {"seconds": before + perf_counter() - started}, Flows()


def blank_row(file: str, kind: str, settings: Settings) -> Row:
    """A time limit of 0 marks a row whose instance has not had its full time yet."""
    return {
        "file": file,
        "problem": settings.problem or ("optimal-flows" if kind == "dimacs" else "paths"),
        "status": "unknown",
        "method": settings.method,
        "time_limit": 0.0,
        "exact_proofs": settings.exact_proofs,
        "version": __version__,
        "fit": settings.fit,
    }


def titled_row(entry: Entry, settings: Settings) -> Row:
    """A blank row that says which graph it is for."""
    name, header = title_of(entry.record)
    row: Row = {"file": entry.file, "index": entry.position, "name": name, "header": header}
    return row | blank_row(entry.file, entry.record.kind, settings) | {"digest": entry.digest}


def _continued(entry: Entry, earlier: Row | None, settings: Settings) -> Row:
    """A blank row; but a proved answer stays as it is while its alternatives are looked for."""
    row = titled_row(entry, settings)
    if not (earlier and settings.alternatives) or earlier["status"] != "optimal":
        return row
    is_refused = settings.exact_proofs and earlier["proof"] == "solver"
    return row if is_refused else earlier | row | {"status": "optimal", "failure": None}


def _network(entry: Entry, settings: Settings, row: Row) -> FlowNetwork | CostNetwork:
    network = parse(entry.record)
    row["name"] = row["name"] or network.name
    row["node_count"], row["edge_count"] = len(network.labels), len(network.tails)
    if isinstance(network, FlowNetwork):
        if settings.problem in COST_PROBLEMS:
            raise InputError(f"--problem {settings.problem} needs a cost network; this is a flow")
        if settings.fit and not settings.problem and _has_cycle(network):
            row["problem"] = "walks"
        return network
    row["problem"] = settings.problem or "optimal-flows"
    if row["problem"] not in COST_PROBLEMS:
        raise InputError(f"--problem {settings.problem} needs a flow; this is a cost network")
    if unused := settings.flow_setting:
        raise InputError(f"{unused} is not supported for a cost network")
    return network


def _has_cycle(network: FlowNetwork) -> bool:
    component = strong_components(len(network.labels), network.tails, network.heads)
    return any(component[t] == component[h] for t, h in zip(network.tails, network.heads))


def _solver(entry: Entry, network: FlowNetwork, settings: Settings) -> tuple[Lifting, AnySolver]:
    try:
        lifting = settings.options.lift(network)
        return lifting, solver_for(lifting.network, settings.options)
    except InputError as error:
        raise InputError(f"graph at line {entry.record.line}: {error}") from None


def _decompose(
    entry: Entry,
    network: FlowNetwork,
    earlier: Row | None,
    settings: Settings,
    deadline: Deadline,
    row: Row,
    board: Board | None,
) -> Iterator[Flows]:
    if row["status"] != "optimal":
        lifting, solver = _solver(entry, network, settings)
        if earlier is not None:
            solver.resume(outcome_in(earlier, lifting))
        for _ in deep_pass(solver, deadline, board):
            add_outcome(row, lifting, solver.outcome())
            yield Flows()
        add_outcome(row, lifting, solver.outcome())
        yield Flows()
    if settings.alternatives and row.get("edges") is not None:
        add_alternatives(row, settings.options.lift(network), settings, deadline)
        yield Flows()


def _add_error(row: Row, error: Exception) -> None:
    if isinstance(error, InputError) and row.get("size") is not None:
        row["message"] = str(error)  # the answer stands, though it can have no alternatives
    elif isinstance(error, InputError):
        row |= {"status": "invalid", "message": str(error)}
    else:
        discard_workspace()
        row["failure"] = failure = f"{type(error).__name__}: {error}"
        add_failure(row, failure)


def add_failure(row: Row, reason: str) -> None:
    """An answer that was found before the failure stands."""
    row["message"] = reason
    if row.get("size") is None:
        row["status"] = "error"
