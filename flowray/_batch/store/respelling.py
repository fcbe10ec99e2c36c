"""Moves stored rows and flows to another name of their input.

Nothing goes before its copy is in place, and the manifest forgets the old name last. So a step
that is cut short is found again by that name, and can be repeated.
"""

from html import escape

import numpy as np
import polars as pl
from numpy.typing import NDArray

from flowray._batch.rows import STATUSES
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.folder import Folder
from flowray._batch.store.index import INVALID, Ids, Index
from flowray._batch.store.journal import Journal
from flowray._batch.store.manifest import Manifest
from flowray._batch.store.ownership import REPORT, is_own_report
from flowray._batch.store.results import publish
from flowray._formats.urls import without_secrets

_SETTLED = [STATUSES.index("optimal"), STATUSES.index("infeasible")]
_ROWS_AT_ONCE = 20_000


def respell(
    folder: Folder, manifest: Manifest, index: Index, renamed: dict[str, str], repeats: list[str]
) -> None:
    """Where several names become one, the new name's rows come first, and then the earlier in
    `renamed`. The rows of `repeats` are dropped."""
    groups: dict[str, list[str]] = {}
    for old, new in renamed.items():
        groups.setdefault(new, []).append(old)
    for new, olds in groups.items():
        facts = [manifest.inputs[name] for name in (new, *olds) if name in manifest.inputs]
        # Without its other facts, a merged file is read again, and keeps displaced rows till then.
        first = facts[0] if facts else {"read": {}}
        manifest.inputs[new] = first if len(facts) == 1 else {"read": first["read"]}
    manifest.save(folder)
    journal, flows = Journal(folder), FlowFiles(folder)
    for new, olds in groups.items():
        _merge(index, journal, flows, olds, new)
    gone = [*renamed, *repeats]
    for old in gone:
        for position in _listed(index, old):
            flows.discard(old, position)
    _clean_report(folder, renamed)
    index = Index(folder)
    for old in gone:
        index.truncate(old, 0)
        manifest.inputs.pop(old, None)
    manifest.published = publish(folder, journal, index, manifest.half_read)
    manifest.save(folder)


def _merge(index: Index, journal: Journal, flows: FlowFiles, olds: list[str], new: str) -> None:
    kept = np.full(max(len(index.latest.get(name, ())) for name in (new, *olds)), -1, np.int64)
    displaced = []
    for name in (new, *olds):
        if (rows := index.latest.get(name)) is not None:
            places = np.flatnonzero(rows >= 0)
            rows, rivals = rows[places], kept[places]
            is_same = (rivals >= 0) & (index.digest[rows] == index.digest[rivals])
            wins = (rivals < 0) | (is_same & _is_settled(index, rows) & ~_is_settled(index, rivals))
            kept[places[wins]] = rows[wins]
            displaced.append(rows[~wins & ~is_same & (index.status[rows] != INVALID)])
    for old in olds:
        for position in _listed(index, old):
            if kept[position] == index.latest[old][position]:
                flows.copy(old, new, position)
    for spares in index.spares(olds):
        _add(journal, spares, new)
    moved = np.setdiff1d(kept[kept >= 0], index.current(new))
    for ids, place in ((moved, pl.col("index")), *((each, pl.lit(-1)) for each in displaced)):
        for start in range(0, len(ids), _ROWS_AT_ONCE):
            chunk = index.rows(ids[start : start + _ROWS_AT_ONCE])
            _add(journal, chunk.with_columns(index=place.cast(pl.Int64)), new)
    journal.flush()


def _add(journal: Journal, rows: pl.DataFrame, file: str) -> None:
    messages = pl.Series(
        [text and without_secrets(text) for text in rows["message"]], dtype=pl.String
    )
    journal.add(rows.with_columns(file=pl.lit(file), message=messages))
    journal.flush_if_due()


def _is_settled(index: Index, rows: Ids) -> NDArray[np.bool_]:
    return np.isin(index.status[rows], _SETTLED)


def _listed(index: Index, file: str) -> list[int]:
    """The positions in `file` whose rows have flows."""
    if (rows := index.latest.get(file)) is None:
        return []
    return list(map(int, np.flatnonzero((rows >= 0) & index.lists_flows[rows])))


def _clean_report(folder: Folder, renamed: dict[str, str]) -> None:
    """A report shows what follows a name's last slash, up to 300 characters of it."""
    secret = [old for old in renamed if without_secrets(old) != old]
    if secret and (page := folder.read(REPORT)) and is_own_report(page):
        for old in secret:
            before, after = (escape(each.rpartition("/")[2][:300]) for each in (old, renamed[old]))
            page = page.replace(f">{before}<".encode(), f">{after}<".encode())
        folder.write(REPORT, page)
