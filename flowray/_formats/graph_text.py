"""The `.graph` family: comment lines, perhaps a count, then `tail head flow` for each edge.

A file holds many graphs, and a comment after an edge starts the next. The `V E` format is the same
with two counts and no comment.
"""

import re
from collections.abc import Iterator

from flowray._formats.record import (
    LARGEST_GRAPH,
    Record,
    UnreadableError,
)

# `#S` and `#T` lines belong to the graph before them; a second "# graph" line starts an empty one.
_HEADER = re.compile(
    r'\n[ \t]*"?#(?![ST][ \t])(?:[ \t]*(?i:graph)\b.*(?=\n\s*#[ \t]*(?i:graph)[ \t]+(?:number|\d))'
    r'|.*(?:\n[\s,;]*"?#.*)*+)'
)


def split(chunks: Iterator[str], decimal: str) -> Iterator[Record]:
    """Cut the text into graphs, without looking at their edges."""
    pending, line, threshold = "\n", 1, 0

    def complete_graphs() -> Iterator[Record]:
        nonlocal pending, line
        *blocks, pending = _blocks(pending)
        for block in blocks:
            if block.strip():
                yield Record("graph", block[1:] + "\n", line, decimal)
            line += block.count("\n")

    try:
        for chunk in chunks:
            pending += chunk
            if len(pending) > threshold:
                yield from complete_graphs()
                if len(pending) > LARGEST_GRAPH:
                    raise UnreadableError("a graph is longer than the limit of 256 MiB")
                threshold = min(2 * len(pending), LARGEST_GRAPH)  # keeps the scanning linear
    except UnreadableError as error:
        yield from complete_graphs()
        lost = f"; nothing from line {line} on was read" if line > 1 else ""
        raise UnreadableError(f"{error}{lost}") from None
    yield from complete_graphs()
    yield Record("graph", pending[1:], line, decimal)


def _blocks(text: str) -> list[str]:
    """Each block begins with the newline before it."""
    starts = [0, *[header.start() for header in _HEADER.finditer(text)], len(text)]
    return [text[starts[at] : starts[at + 1]] for at in range(len(starts) - 1)]
