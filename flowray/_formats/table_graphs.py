"""Sorts the rows of an edge table into whole graphs, and those into blocks."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain, groupby, pairwise

from flowray._formats.block import Block, ends_block
from flowray._formats.labels import has_twins, look_alikes
from flowray._formats.numerals import NOISE_NOTICE, decimal_mark, is_noise
from flowray._formats.record import (
    MOST_EDGES,
    ReadOptions,
    UnreadableError,
    at_line,
    too_many_edges,
)
from flowray._formats.table_packer import TablePacker
from flowray._formats.table_rows import Rows, Run
from flowray._network.errors import InputError
from flowray._network.numbers import Number


def blocks_of(
    batches: Callable[[], Iterator[Rows]],
    options: ReadOptions,
    unsure: str,
    notify: Callable[[str], None],
    decimal: str | None = None,
) -> Iterator[Block]:
    """`unsure` stands for the decimal mark if it is neither given nor shown by a value.

    It takes two passes, so that only graphs whose rows interleave are held together.
    """
    last_line: dict[str, int] = {}
    decimal = decimal or options.decimal
    try:
        for rows in batches():
            last_line.update(zip(rows.names, rows.lines))
            decimal = decimal or _mark_in(rows)
    except UnreadableError:  # the second pass raises it, after the graphs that are whole
        if last_line:  # the graph that was being read is incomplete
            last_line[max(last_line, key=last_line.__getitem__)] = 0
    else:
        if not last_line:
            raise InputError("the table has no rows")
    packer = TablePacker(decimal or unsure)
    cleaned = (_without_noise(rows, options.noise, notify) for rows in batches())
    try:
        for name, runs in _graphs(cleaned, last_line):
            record = packer.add(name, runs)
            if ends_block(record, packer.size):
                yield _checked(packer.block(), notify)
                packer = TablePacker(decimal or unsure)
    except InputError:
        if packer.size:
            yield _checked(packer.block(), notify)
        raise
    if packer.size:
        yield _checked(packer.block(), notify)


def _checked(block: Block, notify: Callable[[str], None]) -> Block:
    """The block, after a notice of labels that look alike. The kernels cannot merge nodes."""
    edges = block.edges
    if edges is None or not look_alikes(edges.labels):
        return block
    for start, stop in pairwise(edges.starts):
        places = sorted({*edges.tails[start:stop], *edges.heads[start:stop]})
        labels = [edges.labels[place] for place in places]
        if notice := look_alikes(labels):
            notify(notice)
            if has_twins(labels):
                edges.flows[start] = -1
    return block


def _without_noise(rows: Rows, noise: Number, notify: Callable[[str], None]) -> Rows:
    for column in rows.values if noise else ():
        for row, cell in enumerate(column):
            if is_noise(str(cell), noise):
                column[row] = "0" if isinstance(cell, str) else 0.0
                notify(NOISE_NOTICE)
    return rows


def _mark_in(rows: Rows) -> str:
    edges: Iterator[tuple[object, ...]] = zip(*rows.values)
    if rows.overfull:
        edges = (edge for edge, line in zip(edges, rows.lines) if line not in rows.overfull)
    texts = map(str, dict.fromkeys(chain.from_iterable(edges)))
    return decimal_mark(text for text in texts if not text.isdigit())


def _graphs(batches: Iterator[Rows], last_line: dict[str, int]) -> Iterator[tuple[str, list[Run]]]:
    """Each graph's name and rows, in the order of their first rows."""
    waiting: deque[str] = deque()
    runs: dict[str, list[Run]] = {}
    edges: dict[str, int] = {}
    for rows in batches:
        stop = 0
        for name, run in groupby(rows.names):
            start, stop = stop, stop + len(list(run))
            if name not in runs:
                waiting.append(name)
                runs[name], edges[name] = [], 0
            if stop - start > (room := MOST_EDGES - edges[name]):
                raise at_line(rows.lines[start + room], too_many_edges())
            runs[name].append((rows, start, stop))
            edges[name] += stop - start
            while waiting and 0 < last_line[waiting[0]] <= rows.lines[stop - 1]:
                del edges[oldest := waiting.popleft()]
                yield oldest, runs.pop(oldest)
