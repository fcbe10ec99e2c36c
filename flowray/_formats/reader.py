"""Tells a file's format from its content, cuts it into records, and parses those."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from flowray._formats import (
    dimacs,
    edge_list,
    gfa_text,
    graph_parser,
    graphml,
    isoquant,
    markup,
    matrix,
    ngraph,
    node_table,
    table,
)
from flowray._formats.block import Block, block_of, packed
from flowray._formats.graph_lines import fields_of, title_in
from flowray._formats.header import find_header
from flowray._formats.numerals import looks_like_count
from flowray._formats.record import (
    LARGEST_GRAPH,
    Fact,
    NotAGraphError,
    ReadOptions,
    Record,
    UnreadableError,
)
from flowray._formats.text import Opener, byte_chunks, lines_of, text_chunks
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork

_SIGNS = {
    "gfa": gfa_text.SIGN,
    "graphml": re.compile(r"\A\s*<(\?xml|!--|graphml)[\s\S]*?graphml"),
    **markup.SIGNS,
    "isoquant": isoquant.SIGN,
    "dimacs": re.compile(r"^[ \t\"]*p[ \t;]+(min|max|sp|asn)[ \t;]+\d+[ \t;]+\d", re.I | re.M),
    "ngraph": re.compile(r"#(NODES\b|[ \t]*NODES id|[ \t]*format = ngraph)"),
    "gml": re.compile(r"^[ \t]*graph\s*\[", re.M),
}
_GRAPH_NAME = re.compile(
    r"\.(gfa|n?graph|sgr|grp|min|graphml|gml|dot|gv|tntp)(\.(gz|bz2|xz|zst))?$", re.I
)
_TABLE_NAME = re.compile(r"\.[ct]sv(\.(gz|bz2|xz|zst))?$", re.I)
_OTHER_NAME = re.compile(r"(\.(truth|md|rst|py|toml|json|html|log)|^readme.*)(\.gz)?$", re.I)
_ENOUGH_TO_TELL = 1 << 16


def blocks(
    opener: Opener, file_name: str, options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    """The file's graphs. Where reading fails, a last block says why."""
    return guarded(lambda: _split(opener, file_name, options, notify), options, notify)


def guarded(
    split: Callable[[], Iterator[Block]], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    """The blocks of `split` with the counts of `--nodes`, and any fault as a last block."""
    found = False
    try:
        for block in node_table.joined(split(), options, notify):
            found = True
            yield block
    except InputError as error:
        unreadable = isinstance(error, UnreadableError) and not found
        yield block_of(Record("unreadable" if unreadable else "fault", str(error)))


def parse(record: Record) -> FlowNetwork | CostNetwork:
    if record.kind == "graph":
        return graph_parser.parse(record)
    if record.kind == "table":
        return table.parse(record)
    if record.kind == "ngraph":
        return ngraph.parse(record)
    if record.kind == node_table.KIND:
        return node_table.with_counts(parse(node_table.edges_of(record)), record)
    if record.kind == "gfa":
        from flowray._formats import gfa

        return gfa.parse(record)
    if record.kind == "dimacs":
        return dimacs.parse(record)
    if record.kind == "isoquant":
        return isoquant.parse(record)
    if record.kind in markup.READERS:
        return markup.parse(record)
    raise InputError(record.text)


def title_of(record: Record) -> tuple[str, str | None]:
    """The graph's name and its first comment line, even where it does not parse."""
    if record.kind == "isoquant":
        return isoquant.name_of(record), None
    if record.kind == node_table.KIND:
        return title_of(node_table.edges_of(record))
    if record.kind in ("graph", "ngraph"):
        return title_in(record.text)
    return table.name_of(record) if record.kind in ("table", "gfa") else "", None


def holds_graphs(opener: Opener, file_name: str, options: ReadOptions) -> bool:
    """Whether a file found in a folder is meant as input. A broken `.graph` file still is."""
    if _GRAPH_NAME.search(file_name):
        return True
    if _OTHER_NAME.search(file_name):
        return ".json" in file_name.lower() and _is_node_link(opener, options)
    kind = ""
    try:
        kind, start = _detect(opener, "", options)
        if kind in ("parquet", "xlsx"):
            next(_split(opener, file_name, options, lambda _: None))
        elif kind == "csv":
            table.text_table(lambda: iter([start]), options, lambda _: None)
    except InputError as error:
        is_table = kind == "csv" or bool(_TABLE_NAME.search(file_name))
        return is_table and not isinstance(error, NotAGraphError)
    return kind != "graph" or _mostly_edges(start) or edge_list.is_pairs(start, options)


def _is_node_link(opener: Opener, options: ReadOptions) -> bool:
    with suppress(InputError):
        return _detect(opener, "", options)[0] == "json"
    return False


def _split(
    opener: Opener, file_name: str, options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Block]:
    kind = options.format or _detect(opener, file_name, options)[0]
    notify(Fact(f"format: {kind}"))
    if kind not in markup.READERS:
        markup.tell_unused_flags(options, notify)
    if kind == "xlsx":
        from flowray._formats import workbook

        return workbook.split(opener, options, notify)
    if kind == "parquet":
        return table.split_parquet(b"".join(byte_chunks(opener)), options, notify)
    if kind in ("csv", "tsv", "tntp"):
        return table.split_text(
            lambda: text_chunks(opener, options.encoding, notify), options, notify
        )
    encoding = options.encoding
    if kind == "graphml" and not encoding:
        encoding = graphml.declared_encoding(next(byte_chunks(opener), b""))
    chunks = text_chunks(opener, encoding, notify)
    if kind == "isoquant":
        return iter([block_of(Record(kind, _whole(chunks)))])
    if kind in ("graph", "ve", "ngraph"):
        return edge_list.split(chunks, kind, file_name, options, notify)
    if kind == "edgelist":
        return edge_list.as_one_graph(_whole(chunks), options, notify)
    if kind == "matrix":
        return matrix.split(_whole(chunks), options, notify)
    if kind == "gfa":
        return packed(gfa_text.split(lines_of(chunks), options, notify))
    if kind == "dimacs":
        return iter([block_of(Record(kind, _whole(chunks), 1, options.decimal or ""))])
    return iter([block_of(markup.record_of(kind, _whole(chunks), options, notify))])


def _detect(opener: Opener, file_name: str, options: ReadOptions) -> tuple[str, str]:
    """The format, and the text that showed it."""
    magic = next(byte_chunks(opener), b"")[:4]
    if magic == b"PAR1":
        return "parquet", ""
    if magic == b"PK\x03\x04":
        return "xlsx", ""
    if magic == b"\xd0\xcf\x11\xe0":
        raise UnreadableError("this is an old or an encrypted workbook; save it as .xlsx or CSV")
    start = ""
    with suppress(UnreadableError):  # damage is reported when reading gets there
        for chunk in text_chunks(opener, options.encoding):
            if len(start := start + chunk) >= _ENOUGH_TO_TELL:
                break
    start = start[:_ENOUGH_TO_TELL]
    if ".gfa" in file_name.lower()[-8:]:
        return "gfa", start
    for kind, sign in _SIGNS.items():
        if sign.search(start):
            return kind, start
    if ".ngraph" in file_name.lower():
        return "ngraph", start
    header = find_header(lines_of(iter([start])), options)
    may_be_matrix = not _GRAPH_NAME.search(file_name) and not (header and header.is_commented)
    if may_be_matrix and matrix.is_matrix(start):
        return "matrix", start
    if header:
        return "csv", start
    if edge_list.needs_one_graph(start):
        return "edgelist", start
    has_edges = _mostly_edges(start, first=1) or edge_list.is_pairs(start, options)
    if _TABLE_NAME.search(file_name) and start.strip() and not has_edges:
        return "csv", start  # so that the error speaks of columns
    return "graph", start


def _mostly_edges(start: str, first: int = 20) -> bool:
    lines = (line for line in start.split("\n") if line.strip(' \t,;"')[:1] not in ("", "#"))
    rows = (row for row in map(fields_of, lines) if len(row) > 2)
    verdicts = [len(row) <= 4 and looks_like_count(row[2]) for row in islice(rows, first)]
    return bool(verdicts) and verdicts[0] and 2 * sum(verdicts) > len(verdicts)


def _whole(chunks: Iterator[str]) -> str:
    pieces, size = [], 0
    for chunk in chunks:
        if (size := size + len(chunk)) > LARGEST_GRAPH:
            raise UnreadableError("the graph is longer than the limit of 256 MiB")
        pieces.append(chunk)
    return "".join(pieces)
