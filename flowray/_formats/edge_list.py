"""Edges in text without a header, and what is in doubt about them."""

import re
from collections.abc import Callable, Iterator
from itertools import compress, islice, repeat
from typing import Any

from flowray._formats import graph_text, ngraph
from flowray._formats.block import Block
from flowray._formats.columns import columns_of
from flowray._formats.graph_lines import fields_of, not_an_edge
from flowray._formats.labels import look_alikes
from flowray._formats.numerals import NOISE_NOTICE, is_noise, looks_like_count
from flowray._formats.record import NO_COUNT, ReadOptions, at_line
from flowray._formats.table_graphs import blocks_of
from flowray._formats.table_rows import Cell, Rows
from flowray._network.errors import InputError
from flowray._network.numbers import Number, clipped

_ATTRIBUTES = re.compile(r"^([^#{\n][^{\n]*)[ \t,;](\{(?:['\"].*)?\})[ \t]*$", re.M)
_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(([^()]*)\)")
_HASH_EDGE = re.compile(r"^(#[^\s,;#]+)[ \t,;]+[^\s,;]+[ \t,;]+[\d.]+[ \t]*$", re.M)
_HASH_WORD = re.compile(r"#(?![ST]?\s)")
_NEGATIVE = re.compile(r'(?<=[ \t,;"])-\d[\d.]*(?:,\d+)?(?:[eE]-\d+)?(?=[ \t,;"]*$)', re.M)
# A comment that is not plainly a title: it speaks of no graph or name, and no count follows.
_UNTITLED = re.compile(
    rb'(?![^\n]*+\n(?:[ \t"]*+#[^\n]*+\n|\n)*+[ \t"]*+\d++[ \t,;"]*+\n)'
    rb"(?![^\n]*(?i:graph|name =|#NODES))[^\n]*"
)
_GRAPH_FILE = re.compile(r"\.(n?graph|sgr|grp)(\.\w{2,3})?$", re.I)
_CHECKED_BYTES = 1 << 16  # of a file with many graphs, which no hand has written


def needs_one_graph(start: str) -> bool:
    """Whether the edges have attributes as networkx writes them, or a label starts with #."""
    if "{" in start and _ATTRIBUTES.search(start):
        return True
    if not _HASH_WORD.search(start):
        return False
    tails = {found[1] for found in _HASH_EDGE.finditer(start)} - {"#S", "#T"}
    return bool(tails) and not tails.isdisjoint(row[1] for row in _edges(start) if row[1:])


def is_pairs(start: str, options: ReadOptions) -> bool:
    """Whether the text is edges without counts, and those are allowed."""
    if options.needs_counts:
        return False
    rows = list(islice(_edges(start), 20))
    return bool(rows) and all(len(row) == 2 for row in rows)


def _edges(text: str) -> Iterator[list[str]]:
    lines = (line for line in text.split("\n") if not line.lstrip(' \t"').startswith("#"))
    for line in lines:
        try:
            if fields := fields_of(line):
                yield fields
        except InputError:  # the parser names the line
            continue


def split(
    chunks: Iterator[str],
    kind: str,
    file_name: str,
    options: ReadOptions,
    notify: Callable[[str], None],
) -> Iterator[Block]:
    """The blocks of a text of the `.graph` family, with notices of what may be meant otherwise."""
    if options.noise:
        chunks = (_without_noise(chunk, options.noise, notify) for chunk in chunks)
    is_bare = kind == "ngraph" or (kind == "graph" and not options.needs_counts)
    may_doubt, may_have_gaps, is_first = not options.format, kind == "ngraph", True
    for block in graph_text.split(chunks, options.decimal or "", "ngraph" if is_bare else "graph"):
        if may_doubt and (notice := _comment_in_doubt(block, is_first)):
            may_doubt = False
            notify(notice)
        if may_have_gaps and (
            gap := next(filter(None, map(ngraph.gap_notice, block.records())), "")
        ):
            may_have_gaps = False
            notify(gap)
        if is_first and not _GRAPH_FILE.search(file_name):
            _check_labels(block, options, notify)
        if is_first and is_bare and _starts_with_counts(next(block.records()).text):
            notify("the first line could count nodes and edges, but is read as an edge")
        is_first = False
        yield block


def _starts_with_counts(text: str) -> bool:
    """Whether a list of pairs starts with one that is also its number of nodes and of edges."""
    rows = _edges(text)
    first = next(rows, [])
    if len(first) != 2 or not "".join(first).isdecimal():
        return False
    edges = list(rows)
    nodes = {label for edge in edges for label in edge}
    return all(len(edge) == 2 for edge in edges) and first == [str(len(nodes)), str(len(edges))]


def _without_noise(text: str, noise: Number, notify: Callable[[str], None]) -> str:
    def replaced(found: re.Match[str]) -> str:
        line = text[text.rfind("\n", 0, found.start()) + 1 : found.start()]
        if "#" in line or not is_noise(found[0], noise):
            return found[0]
        notify(NOISE_NOTICE)
        return "0"

    return _NEGATIVE.sub(replaced, text) if "-" in text else text


def _comment_in_doubt(block: Block, is_first: bool) -> str | None:
    starts = block.starts[is_first:-1]
    for start in compress(starts, map(_UNTITLED.match, repeat(block.data), starts)):
        line = block.line + block.data.count(b"\n", 0, start)
        comment = block.data[start : start + 400].partition(b"\n")[0].decode(errors="ignore")
        return (
            f"line {line}: the comment {clipped(comment.strip())} starts a new graph, as any "
            "comment after an edge does; --format edgelist reads the file as one graph"
        )
    return None


def _check_labels(block: Block, options: ReadOptions, notify: Callable[[str], None]) -> None:
    for graph, record in enumerate(block.records()):
        if block.starts[graph] > _CHECKED_BYTES:
            return
        rows = [row for row in _edges(record.text[: 16 * _CHECKED_BYTES]) if row[2:]]
        if notice := look_alikes(dict.fromkeys(label for row in rows for label in row[:2])):
            notify(notice)
        found = next((f for f in _HASH_EDGE.finditer(record.text) if f[1] not in "#S#T"), None)
        if found and not graph and not options.format:
            notify(f"{clipped(found[0])} looks like an edge, but is read as a comment")


def as_one_graph(text: str, options: ReadOptions, notify: Callable[[str], None]) -> Iterator[Block]:
    """All edges of the text, whatever comments stand between them."""
    lines = [(at, line.strip()) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    heads = {row[1] for row in _edges(text) if row[1:]} if "#" in text else set()
    heads |= {fields_of(found[0])[1] for found in _HASH_EDGE.finditer(text) if found[1] in heads}
    edges: list[tuple[int, list[str], dict[str, Any] | None]] = []
    for number, line in lines:
        try:
            if edge := _edge_in(line, heads, options):
                edges.append((number, *edge))
            elif _HASH_EDGE.match(line) or line.startswith("#S "):
                notify(f"line {number}: {clipped(line)} is read as a comment")
        except InputError as error:
            raise at_line(number, error) from None
    if not edges:
        raise InputError("the graph has no edges")
    names = list(dict.fromkeys(name for *_, attributes in edges for name in attributes or ()))
    chosen = []
    if any(attributes is not None for *_, attributes in edges):
        header = [options.source_column or "source", options.target_column or "target", *names]
        chosen = [header[at] for at in columns_of(header, options, notify).values]
    counts = [
        (fields[2:] if found is None else [str(found.get(name, "")) for name in chosen])
        or [NO_COUNT]
        for _, fields, found in edges
    ]
    sides = (0, -1) if any(len(cells) > 1 for cells in counts) else (0,)
    values: list[list[Cell]] = [[cells[side] for cells in counts] for side in sides]
    tails, targets = ([fields[side] for _, fields, _ in edges] for side in (0, 1))
    rows = Rows([edge[0] for edge in edges], [""] * len(edges), tails, targets, values, set())
    return blocks_of(lambda: iter([rows]), options, "", notify)


def _edge_in(
    line: str, heads: set[str], options: ReadOptions
) -> tuple[list[str], dict[str, Any] | None] | None:
    """The fields and the attributes of an edge, or None for a comment."""
    if line.lstrip('"').startswith("#"):
        if re.split(r"[\s,;]", line.lstrip('"'), maxsplit=1)[0].rstrip('"') not in heads:
            return None
        line = line.replace("#", "\0", 1)  # so that it is split like any other edge
    found = _ATTRIBUTES.match(line)
    fields = [field.replace("\0", "#") for field in fields_of(found[1] if found else line)]
    if not fields:
        return None
    if found and len(fields) == 2:
        return fields, _attributes(found[2])
    if found or not 2 + options.needs_counts <= len(fields) <= 4:
        raise not_an_edge(line.replace("\0", "#"))
    if fields[3:] and not looks_like_count(fields[2]):
        raise not_an_edge(line.replace("\0", "#"))
    return fields, None


def _attributes(text: str) -> dict[str, Any]:
    import ast

    try:
        found = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text)) if len(text) < 100_000 else None
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise InputError(f"{clipped(text)} is no dictionary of plain, finite values")
    return {str(name): value for name, value in found.items()}
