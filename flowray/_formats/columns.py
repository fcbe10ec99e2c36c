"""What the columns of an edge table mean."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flowray._formats.record import Fact, NotAGraphError, ReadOptions
from flowray._network.conversion import FLOW_NAMES, HIGH_NAMES, LOW_NAMES
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("tail", "head"),
    ("u", "v"),
    ("src", "dst"),
    ("source", "destination"),
    ("origin", "destination"),
    ("src", "dest"),
    ("source", "sink"),
    ("start", "end"),
    ("init", "term"),
    ("1", "2"),
]
_USUAL = {
    "source": tuple(source for source, _ in _ENDS),
    "target": tuple(target for _, target in _ENDS),
    "flow": (*FLOW_NAMES, "f", "w"),
    "low": LOW_NAMES,
    "high": HIGH_NAMES,
    "graph": ("graph", "graphname", "network", "instance", "gene"),
}
_SURELY_FLOWS = ("flow", "volume", "count", "abundance", "coverage")
_OF_COST_NETWORKS = re.compile(r"cost|price|capacit|^caps?$|supply|supplies|demand")
_OF_BOUNDS = re.compile(r"bound|limit|^(min|max)(imum)?(flow|count|volume|weight)?$")
_OF_NODES = re.compile(r"(vertex|node|exon|segment)[\W_]*(id|name)?|chr(om(osome)?)?", re.I)
NODE_TABLE = (
    "this looks like a table of nodes, whose start and end are positions; give it with --nodes "
    "beside a table of edges, or if its rows are edges, add --source-column and --target-column"
)


class Columns(NamedTuple):
    source: int
    target: int
    values: tuple[int, ...]
    """The flow, or low and high, or none where the edges have no counts."""
    graph: int | None
    width: int


def roles_in(cells: Sequence[str], options: ReadOptions) -> dict[str, int]:
    """The place of each role that a cell has. Names of ends that belong together win."""
    roles = {role: at for role in _USUAL if (at := _find(cells, role, options)) is not None}
    if "source" in roles and (pairs := _pairs_in(cells)):
        for role, other, side in (("source", "target", 0), ("target", "source", 1)):
            if not getattr(options, f"{role}_column"):
                is_given = getattr(options, f"{other}_column")
                fitting = [p for p in pairs if not is_given or p[1 - side] == roles.get(other)]
                if fitting:
                    roles[role] = fitting[0][side]
    return roles


def columns_of(
    header: Sequence[str], options: ReadOptions, notify: Callable[[str], None]
) -> Columns:
    roles, names = roles_in(header, options), [plain_name(cell) for cell in header]
    listing = ", ".join(clipped(cell, 20) for cell in header[:12])
    for role in _USUAL:
        if role not in roles and (given := getattr(options, f"{role}_column")):
            raise InputError(f"--{role}-column {given} is not among the columns {listing}")
        if role in roles and names.count(names[roles[role]]) > 1:
            raise InputError(f"two columns are called {clipped(header[roles[role]])}")
    if "source" not in roles or "target" not in roles:
        raise NotAGraphError(
            f"no source and target among the columns {listing}; "
            "name them with --source-column and --target-column"
        )
    if may_be_positions(header, roles["source"], options) and any(map(_OF_NODES.fullmatch, header)):
        raise NotAGraphError(NODE_TABLE)
    values = ["flow"] * ("flow" in roles)
    if "low" in roles and "high" in roles and (not values or options.low_column):
        values = ["low", "high"]
    if not values and options.needs_counts:
        raise InputError(_without_flow(names, listing))
    used = {role: roles[role] for role in ("source", "target", *values, "graph") if role in roles}
    _account_for_others(header, used, options, notify)
    notify(Fact("columns: " + ", ".join(f"{r} = {clipped(header[at])}" for r, at in used.items())))
    places = tuple(roles[role] for role in values)
    return Columns(roles["source"], roles["target"], places, roles.get("graph"), len(header))


def may_be_positions(header: Sequence[str], source: int, options: ReadOptions) -> bool:
    """Whether the ends were found as `start` and `end`, which a table of nodes has too."""
    return not options.source_column and plain_name(header[source]) == "start"


def is_of_cost_network(name: str) -> bool:
    """Whether a column is named like a cost, a capacity or a supply."""
    return _OF_COST_NETWORKS.search(plain_name(name)) is not None


def _without_flow(names: list[str], listing: str) -> str:
    if {"init", "capacity", "freeflowtime"} <= set(names):
        return "this TNTP file has the roads but no flows; give the _flow.tntp file instead"
    if len(names) == 2:
        return (
            f"no flow among the columns {listing}; edges without counts need --nodes FILE with "
            "counts on the nodes, or --problem cover"
        )
    return f"no flow among the columns {listing}; name it with --flow-column"


def _account_for_others(
    header: Sequence[str], used: dict[str, int], options: ReadOptions, notify: Callable[[str], None]
) -> None:
    """Name the unused columns that could matter. Raises if the table may be a cost network."""

    def listed(places: Sequence[int]) -> str:
        return ", ".join(clipped(header[at], 30) for at in places)

    others = {at: plain_name(cell) for at, cell in enumerate(header) if at not in used.values()}
    costly = [at for at, name in others.items() if is_of_cost_network(name)]
    values = [used[role] for role in ("flow", "low", "high") if role in used]
    is_guessed = bool(values) and not (options.flow_column or options.low_column)
    if costly and is_guessed and plain_name(header[values[0]]) not in _SURELY_FLOWS:
        flags = "--low-column and --high-column" if values[1:] else "--flow-column"
        raise InputError(
            f"with {listed(costly)}, this looks like a cost network, where {listed(values)} would "
            f"be no flow; name the flow with {flags}, or save a cost network as DIMACS or GraphML"
        )
    bounds = [
        at
        for at, name in others.items()
        if at in costly or name in (*LOW_NAMES, *HIGH_NAMES) or _OF_BOUNDS.search(name)
    ]
    if bounds:
        notify(f"not used, though named like a cost, a bound or a supply: {listed(bounds)}")
    if is_guessed and (flows := [at for at, name in others.items() if name in FLOW_NAMES]):
        notify(f"the flow is {listed(values)}, not {listed(flows)}; --flow-column names another")
    rivals = [pair for pair in _pairs_in(header) if others.keys() >= set(pair)]
    if rivals and not options.source_column:
        notify(
            f"the ends are {listed([used['source'], used['target']])}, not {listed(rivals[0])}; "
            "--source-column and --target-column name others"
        )


def _pairs_in(cells: Sequence[str]) -> list[tuple[int, int]]:
    names = [plain_name(cell) for cell in cells]
    return [(names.index(a), names.index(b)) for a, b in _ENDS if a in names and b in names]


def _find(cells: Sequence[str], role: str, options: ReadOptions) -> int | None:
    given = getattr(options, f"{role}_column")
    if given in cells:
        return cells.index(given)
    plain = [plain_name(cell) for cell in cells]
    names = [plain_name(given)] if given else _USUAL[role]
    return next((plain.index(name) for name in names if name in plain), None)


def plain_name(name: str) -> str:
    """So that "From Node", "from_id" and "Flow (veh/h)" match "from" and "flow"."""
    words = re.sub(r"[(\[].*", "", name.casefold())
    return re.sub(r"^node|node(id)?$|(?<=.)id$", "", re.sub(r"[\W_]", "", words)) or name.casefold()
