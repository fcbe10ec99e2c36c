"""Finds stored rows by the digest of their graph, in 16 bytes for each row."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from flowray._batch.rows import INVALID, STATUS
from flowray._batch.store.frames import digests_in
from flowray._batch.store.journal import Journal, read_part
from flowray._batch.store.layout import Span
from flowray._batch.store.part import part_of

Ids = NDArray[np.int64]
"""Rows by their place among those of all parts; -1 for none."""

_SPARES_IN_A_PART = 20_000


class DigestIndex:
    def __init__(self, journal: Journal, parts: Iterable[str]) -> None:
        self._parts = sorted(parts)
        notes = [journal.notes[name] for name in self._parts]
        self._starts = np.cumsum([0, *(len(note.marks) for note in notes)])
        self._first = dict(zip(self._parts, self._starts.tolist()))
        self.marks = np.frombuffer(b"".join(note.marks for note in notes) + b"\0", np.uint8)
        self.digests = np.zeros(len(self.marks), np.int64)  # the last is for the id -1
        for name, start in self._first.items():
            column = digests_in(read_part(journal.folder, name)).to_numpy()
            self.digests[start : start + len(column)] = column
        self._order: Ids | None = None

    def ids(self, spans: list[Span], start: int, length: int) -> Ids:
        """The row of each graph from `start` on, according to `spans`."""
        ids = np.full(length, -1, np.int64)
        for span in spans:
            first = self._first[span.part] + span.offset
            ids[span.start - start :][: span.length] = np.arange(first, first + span.length)
        return ids

    def all_ids(self, spans: list[Span]) -> Ids:
        return self.ids(spans, 0, spans[-1].start + spans[-1].length if spans else 0)

    def find(self, digests: Ids) -> Ids:
        """The latest row with each digest."""
        stored = self.digests[:-1]
        if not len(stored) or not len(digests):
            return np.full(len(digests), -1, np.int64)
        if self._order is None:
            self._order = np.argsort(stored, kind="stable")
        rows = self._order[np.searchsorted(stored, digests, "right", self._order) - 1]
        return np.where(stored[rows] == digests, rows, -1)

    def spans(self, positions: Ids, ids: Ids) -> Iterator[Span]:
        """The fewest spans that put these rows at these ascending positions."""
        parts = np.searchsorted(self._starts, ids, "right") - 1
        breaks = (np.diff(positions) != 1) | (np.diff(ids) != 1) | (np.diff(parts) != 0)
        edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(ids)] if len(ids) else []
        for first, stop in pairwise(edges):
            offset = int(ids[first] - self._starts[parts[first]])
            yield Span(int(positions[first]), stop - first, self._parts[parts[first]], offset)


def keep_spares(journal: Journal, kept: set[str]) -> list[str]:
    """New parts with the displaced rows, whose graphs may yet turn up in a half-read file."""
    shown, rest = DigestIndex(journal, kept), DigestIndex(journal, journal.notes.keys() - kept)
    ids = np.unique(rest.find(rest.digests[:-1]))
    ids = ids[(shown.find(rest.digests[ids]) < 0) & (rest.marks[ids] & STATUS != INVALID)]
    names = []
    for start in range(0, len(ids), _SPARES_IN_A_PART):
        some = ids[start : start + _SPARES_IN_A_PART]
        spans = list(rest.spans(np.arange(len(some)), some))
        batches = journal.gather([("", span) for span in spans])
        names.append(journal.add(part_of(batches, journal.marks(spans), [])))
    return names
