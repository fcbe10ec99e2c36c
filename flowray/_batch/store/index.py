"""Where each instance's latest row is, in about 20 bytes a row, so that millions fit in memory."""

import io
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial

import numpy as np
import polars as pl
from numpy.typing import NDArray

from flowray._batch.rows import STATUSES, schema, upgraded
from flowray._batch.settings import Settings
from flowray._batch.store.folder import Folder
from flowray._batch.store.journal import TornPartError, part_names, read_part
from flowray._mincost.listing import CUT_BY_COUNT

Ids = NDArray[np.int64]
"""Rows by their place in the whole journal; -1 for none."""

NO_ROWS: Ids = np.empty(0, np.int64)
INVALID = STATUSES.index("invalid")
_KEY_TYPES = {
    "status": "int8",
    "digest": "int64",
    "goes_on": "bool",
    "lists_flows": "bool",
    "failed": "bool",
    "unreviewed": "bool",
}
_CHUNK_ROWS, _CHUNK_BYTES = 20_000, 2**21


class Index:
    """With `settings`, it also knows which rows a run with those settings should go on with."""

    def __init__(self, folder: Folder, settings: Settings | None = None) -> None:
        # Not a method: a cycle of references would keep a spent index in memory.
        self._frame: Callable[[str], pl.DataFrame] = lru_cache(maxsize=2)(partial(_load, folder))
        self.parts: list[str] = []
        self.torn: list[str] = []
        self.latest: dict[str, Ids] = {}
        """For each file, the row of each of its graphs."""
        self._row_bytes: list[float] = []
        starts = [0]
        columns = {name: bytearray() for name in _KEY_TYPES}
        for name in part_names(folder):
            try:
                content = read_part(folder, name)
            except TornPartError:
                self.torn.append(name)
                continue
            part = _keys(content, settings)
            self._note(part, starts[-1])
            for column, values in columns.items():  # these grow in place, so nothing is held twice
                values.extend(part[column].to_numpy().astype(_KEY_TYPES[column]).tobytes())
            self.parts.append(name)
            self._row_bytes.append(len(content) / max(1, part.height))
            starts.append(starts[-1] + part.height)
        self._starts = np.array(starts)
        self.status, self.digest, self.goes_on, self.lists_flows, self.failed, self.unreviewed = (
            np.frombuffer(columns[name], kind) for name, kind in _KEY_TYPES.items()
        )

    def _note(self, part: pl.DataFrame, start: int) -> None:
        located = part.select("file", "index", row=pl.int_range(start, start + part.height))
        grouped = located.filter(pl.col("index") >= 0).group_by("file").agg("index", "row")
        indexes, rows = (grouped[name].explode().to_numpy() for name in ("index", "row"))
        end = 0
        for file, count in zip(grouped["file"], grouped["row"].list.len()):
            span = slice(end, end := end + count)
            known, needed = self.latest.get(file, NO_ROWS), int(indexes[span].max()) + 1
            if needed > len(known):
                grown = np.full(max(needed, len(known) * 5 // 4), -1, np.int64)
                grown[: len(known)] = known
                known = self.latest[file] = grown
            np.maximum.at(known, indexes[span], rows[span])

    def current(self, file: str) -> Ids:
        rows = self.latest.get(file, NO_ROWS)
        return rows[rows >= 0]

    def truncate(self, file: str, graphs: int) -> bool:
        """Forget the rows of graphs that the file no longer has, and say if there were any."""
        rows = self.latest.get(file, NO_ROWS)
        self.latest[file] = rows[:graphs]
        return bool((rows[graphs:] >= 0).any())

    def counts(self) -> dict[str, int]:
        tally = np.zeros(len(STATUSES), np.int64)
        for file in self.latest:
            tally += np.bincount(self.status[self.current(file)], minlength=len(STATUSES))
        return dict(zip(STATUSES, tally.tolist()))

    def failures(self) -> int:
        """The rows on which a stage failed."""
        return sum(int(self.failed[self.current(file)].sum()) for file in self.latest)

    @cached_property
    def _by_digest(self) -> Ids:
        return np.argsort(self.digest, kind="stable")

    def find(self, digests: Ids) -> Ids:
        """The latest row with each digest, in any file and at any position."""
        if not len(self.digest) or not len(digests):
            return np.full(len(digests), -1, np.int64)
        rows = self._by_digest[np.searchsorted(self.digest, digests, "right", self._by_digest) - 1]
        return np.where(self.digest[rows] == digests, rows, -1)

    def rows(self, ids: Ids) -> pl.DataFrame:
        """In the order of `ids`."""
        order = np.argsort(ids, kind="stable")
        ascending = ids[order]
        bounds = np.searchsorted(ascending, self._starts)
        pieces = [
            self._frame(self.parts[at])[ascending[bounds[at] : bounds[at + 1]] - self._starts[at]]
            for at in np.flatnonzero(np.diff(bounds)).tolist()
        ]
        if not pieces:
            return pl.DataFrame(schema=schema())
        gathered: pl.DataFrame = pl.concat(pieces)
        return gathered[np.argsort(order)]

    def chunks(self) -> Iterator[pl.DataFrame]:
        """All results in order, a bounded number at a time."""
        return self._chunks(self._all_current())

    def spares(self, files: list[str]) -> Iterator[pl.DataFrame]:
        """Displaced rows of `files`, whose graphs may yet turn up. They have the index -1."""
        if not files or not self.latest:
            return
        displaced = np.ones(len(self.digest), np.bool_)
        displaced[current := self._all_current()] = False
        ids = np.flatnonzero(displaced)
        shown = self.digest[current]
        shown.sort()
        nearest = shown[np.searchsorted(shown, self.digest[ids]) % len(shown)]
        ids = ids[nearest != self.digest[ids]]
        for chunk in self._chunks(ids):
            if (spares := chunk.filter(pl.col("file").is_in(files))).height:
                yield spares.with_columns(index=pl.lit(-1, pl.Int64))

    def _all_current(self) -> Ids:
        return np.concatenate([NO_ROWS, *(self.current(file) for file in sorted(self.latest))])

    def _chunks(self, ids: Ids) -> Iterator[pl.DataFrame]:
        row_bytes = np.array(self._row_bytes)
        while len(ids):
            sizes = row_bytes[np.searchsorted(self._starts, ids[:_CHUNK_ROWS], "right") - 1]
            count = max(1, int(np.searchsorted(np.cumsum(sizes), _CHUNK_BYTES)))
            yield self.rows(ids[:count])
            ids = ids[count:]


def _load(folder: Folder, part: str) -> pl.DataFrame:
    return upgraded(pl.read_parquet(io.BytesIO(read_part(folder, part))))


def _keys(content: bytes, settings: Settings | None) -> pl.DataFrame:
    goes_on = pl.lit(False)
    if settings is not None:
        more_time = pl.col("time_limit") < settings.stored_time_limit
        more_effort = more_time | pl.col("method").is_in(settings.weaker_methods)
        more_effort |= pl.col("failure").is_not_null()
        if not settings.exact_proofs:
            more_effort |= pl.col("exact_proofs").fill_null(False)
        is_full = pl.col("message").str.contains(CUT_BY_COUNT).fill_null(False)
        goes_on = pl.col("status").is_in(["feasible", "unknown", "error"]) & more_effort & ~is_full
        if settings.exact_proofs:
            goes_on |= pl.col("proof").eq_missing("solver")
    is_answered = pl.col("status").is_in(["optimal", "feasible"])
    keys = upgraded(pl.scan_parquet(io.BytesIO(content))).select(
        "file",
        "index",
        "digest",
        status=pl.col("status").cast(pl.Enum(STATUSES)).to_physical().cast(pl.Int8),
        goes_on=goes_on,
        lists_flows=pl.col("problem").str.ends_with("-flows") & is_answered,
        failed=pl.col("failure").is_not_null(),
        unreviewed=pl.col("version").is_null(),
    )
    return keys.collect()
