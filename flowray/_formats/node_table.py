"""Counts on nodes from a table beside the edges. Each graph's record gets its own rows of it."""

import hashlib
import io
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from flowray._formats import table
from flowray._formats.block import Block, block_of
from flowray._formats.columns import plain_name, roles_in
from flowray._formats.graph_lines import title_in
from flowray._formats.header import delimiter_of, rows_of
from flowray._formats.labels import Speller
from flowray._formats.numerals import decimal_mark, looks_like_count, read_number
from flowray._formats.record import NO_COUNT, Fact, ReadOptions, Record, UnreadableError
from flowray._formats.text import byte_chunks, lines_of, text_chunks
from flowray._network.conversion import FLOW_NAMES
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowBuilder, FlowNetwork
from flowray._network.numbers import clipped

KIND = "with nodes"
_LABELS = [
    re.compile(name, re.I)
    for name in (r"(node|vertex|segment|exon)[\W_]*(id|name)?", "id", "name", "label")
]
_HEADER_WITHIN = 50  # rows
_Row = tuple[int, list[str]]


def stamp_of(options: ReadOptions) -> str:
    """A hash of the table of nodes, or "" if there is none."""
    if not options.nodes:
        return ""
    with Path(options.nodes).expanduser().open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def joined(
    blocks: Iterator[Block], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    """The blocks, each graph with its rows of the table of nodes if there is one."""
    if not options.nodes:
        yield from blocks
        return
    path = Path(options.nodes).expanduser()
    try:
        rows, unsure = _rows(path, options, notify)
        by_graph = _by_graph(rows, options, notify)
    except InputError as error:
        raise UnreadableError(f"--nodes {path.name}: {error}") from None
    counts = (count for nodes in by_graph.values() for *_, count in nodes)
    decimal, unused = options.decimal or decimal_mark(counts) or unsure, dict.fromkeys(by_graph)
    for number, record in enumerate(record for block in blocks for record in block.records()):
        name = None
        if None not in by_graph:
            name = table.name_of(record) if record.kind == "table" else title_in(record.text)[0]
        elif number == 1:
            notify("the table of nodes has no column of graphs, so all graphs get its counts")
        unused.pop(name, None)
        nodes = by_graph.get(name, [])
        text = json.dumps([record.kind, record.text, decimal, nodes])
        yield block_of(record._replace(kind=KIND, text=text))
    if unused:
        notify(f"the table of nodes names graphs without edges: {clipped(next(iter(unused)))}")


def edges_of(record: Record) -> Record:
    kind, text, *_ = json.loads(record.text)
    return record._replace(kind=kind, text=text)


def with_counts(network: FlowNetwork | CostNetwork, record: Record) -> FlowNetwork:
    *_, decimal, nodes = json.loads(record.text)
    if not isinstance(network, FlowNetwork):
        raise InputError("--nodes is not supported for a cost network")
    builder, spelled = FlowBuilder(), Speller(map(str, network.labels))
    ids = {str(label): node for node, label in enumerate(network.labels)}
    if not any(spelled[label] in ids for _, label, _ in nodes):
        raise InputError("the table of nodes names no node of this graph")
    for line, label, count in nodes:
        try:
            if not label or not count:
                raise InputError(f"the {'count' if label else 'node'} is missing")
            if count != NO_COUNT:
                builder.add_node(spelled[label], read_number(count, decimal))
        except InputError as error:
            raise InputError(f"line {line} of the table of nodes: {error}") from None
    if not builder.ids:
        return network
    counted, labels, counts = builder.build(""), list(network.labels), dict(network.node_counts)
    for at, label in enumerate(counted.labels):
        node = ids.get(str(label), len(labels))
        labels += [label] * (node == len(labels))
        if counts.setdefault(node, counted.node_counts[at]) != counted.node_counts[at]:
            raise InputError(f"node {label} has one count here, and another in the table of nodes")
    return replace(network, labels=labels, node_counts=counts)


def _rows(
    path: Path, options: ReadOptions, notify: Callable[[str], None]
) -> tuple[list[_Row], str]:
    """The rows that are neither empty nor comments, and the decimal mark if no value shows it."""

    def opener() -> io.BufferedReader:
        return path.open("rb")

    magic = next(byte_chunks(opener), b"")[:4]
    if magic == b"PAR1":
        from flowray._formats.table_parquet import cells_in, read_parquet

        return list(enumerate(cells_in(read_parquet(b"".join(byte_chunks(opener)))))), "."
    if magic == b"PK\x03\x04":
        from flowray._formats.workbook import sheets_of

        sheets = sheets_of(opener)
        title = min(sheets, key=lambda title: "node" not in title.lower(), default="")
        lines, delimiter = sheets.get(title, "").split("\n"), "\t"
    else:
        lines = list(lines_of(text_chunks(opener, options.encoding, notify)))
        filled = [line for line in lines if line.strip() and not line.startswith("#")]
        delimiter = delimiter_of(filled[min(len(filled) - 1, 2)]) if filled else ","
    if lines and lines[0].startswith("#") and delimiter in lines[0].lstrip("# "):
        lines[0] = lines[0].lstrip("# ")  # a header, as NumPy writes it
    rows = rows_of((line if line[:2] != "# " else "" for line in lines), delimiter)
    return [row for row in rows if any(row[1])], "?" if delimiter == ";" else ""


def _by_graph(
    rows: list[_Row], options: ReadOptions, notify: Callable[[str], None]
) -> dict[str | None, list[tuple[int, str, str]]]:
    """The line, label and count of each node, by the name of its graph or else under None."""
    start, label, count, graph = _columns(rows, options, notify)
    by_graph: dict[str | None, list[tuple[int, str, str]]] = {}
    width = len(rows[max(0, start - 1)][1])
    for line, cells in rows[start:]:
        if any(cells[width:]):
            raise InputError(f"line {line}: more cells than the header has")
        cells += [""] * (width - len(cells))
        name = None if graph is None else cells[graph]
        by_graph.setdefault(name, []).append((line, cells[label], cells[count]))
    return by_graph


def _columns(
    rows: list[_Row], options: ReadOptions, notify: Callable[[str], None]
) -> tuple[int, int, int, int | None]:
    """The first row of nodes, and the places of the label, the count and the graph."""
    wanted = (plain_name(options.nodes_column),) if options.nodes_column else FLOW_NAMES
    for start, (_, cells) in enumerate(rows[:_HEADER_WITHIN], 1):
        names, graph = [plain_name(cell) for cell in cells], roles_in(cells, options).get("graph")
        counts = [names.index(name) for name in wanted if name in names]
        labels = [at for name in _LABELS for at, cell in enumerate(cells) if name.fullmatch(cell)]
        others = [at for at in range(len(cells)) if cells[at] and at not in (graph, *counts)]
        if labels and not counts and len(others) == 2 and not options.nodes_column:
            counts = [at for at in others if at != labels[0]]
        labels = labels or others * (len(others) == 1) or [0] * (cells[0] == "")
        if labels and counts and not looks_like_count(cells[counts[0]]):
            node, count = clipped(cells[labels[0]]), clipped(cells[counts[0]])
            notify(Fact(f"table of nodes: node = {node}, count = {count}"))
            if counts[1:]:
                notify(f"the count of a node is {count}; --nodes-column names another")
            return start, labels[0], counts[0], graph
    if rows and len(rows[0][1]) == 2 and looks_like_count(rows[0][1][1]):
        return 0, 0, 1, None
    raise InputError(
        "no header names a node (node, id, name or label) and a count; "
        "name the count with --nodes-column"
    )
