"""Finds the rows of flowray 0.1 that belong to another reading of the same text.

A reader that now makes another record of a file needs nothing here: the digest differs, so the
graph is solved again. Where the record stayed and its meaning changed, the row is held against the
graph as it is read today.
"""

from collections.abc import Callable, Iterator
from typing import Any

from flowray._batch.rows import Row
from flowray._batch.verify import fault_in_flows
from flowray._formats.block import Block
from flowray._formats.graph_parser import GraphParser
from flowray._formats.reader import parse
from flowray._formats.record import Record
from flowray._formats.released_markup import was_misread
from flowray._formats.table_loader import TableLoader
from flowray._mincost.optimum import first_optimum
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork


def plain_graphs(block: Block, graphs: list[int]) -> list[bool]:
    """For each graph, whether it has exact, whole flows alone, which every version reads alike."""
    if block.edges:
        return list(map(TableLoader(block.edges).load, graphs))
    if block.kind != "graph":
        return [False] * len(graphs)
    parser, data, starts = GraphParser(), block.data, block.starts
    parser.begin(data, block.decimal)

    def is_plain(graph: int) -> bool:
        try:
            parser.read(starts[graph], starts[graph + 1], 0)
        except InputError:
            return False
        return parser.is_plain()

    if b"\t" not in data:
        return list(map(is_plain, graphs))
    return [is_plain(g) and not _has_blank_label(data[starts[g] : starts[g + 1]]) for g in graphs]


def _has_blank_label(text: bytes) -> bool:
    """Whether an edge may have blanks in a label, which 0.1 took for the end of a field."""
    lines = (line for line in text.decode().split("\n") if "\t" in line and line[:1] != "#")
    return any(len(line.split()) != len(line.split("\t")) for line in lines)


def is_misread(row: Row, record: Record, flows: Callable[[], Iterator[dict[str, Any]]]) -> bool:
    """Whether `row` is about another graph than the record's. `flows` are those stored for it."""
    try:
        network = parse(record)
    except InputError:
        return True
    if was_misread(record):
        return True
    if row["node_count"] is None:  # it was never read
        return False
    if (row["node_count"], row["edge_count"]) != (len(network.labels), len(network.tails)):
        return True
    if isinstance(network, CostNetwork) != row["problem"].endswith("-flows"):
        return True
    if isinstance(network, FlowNetwork):
        return not _spells_paths(row, network)
    if record.kind == "dimacs" or row["status"] not in ("optimal", "feasible", "infeasible"):
        return False
    try:
        if row["status"] == "infeasible":
            return first_optimum(network) is not None
        return fault_in_flows(row, network, flows()) is not None
    except InputError:
        return True


def _spells_paths(row: Row, network: FlowNetwork) -> bool:
    """Whether the row's edges have the row's labels. Its weights are checked by the review."""
    labels = list(map(str, network.labels))
    return all(
        nodes[:-1] == [labels[network.tails[edge]] for edge in edges]
        and nodes[1:] == [labels[network.heads[edge]] for edge in edges]
        for nodes, edges in zip(row["paths"] or [], row["edges"] or [])
    )
