"""Moves stored rows and flows to another name of their input.

Nothing goes before its copy is in place, and the manifest forgets the old name last. So a step
that is cut short is found again by that name, and can be repeated.
"""

from html import escape

import numpy as np

from flowray._batch.rows import INVALID, LISTS_FLOWS, OPEN, STATUS
from flowray._batch.store.digests import DigestIndex
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.folder import Folder
from flowray._batch.store.journal import Journal
from flowray._batch.store.layout import Placement
from flowray._batch.store.manifest import Manifest
from flowray._batch.store.ownership import REPORT, is_own_report
from flowray._batch.store.publishing import publish
from flowray._formats.urls import without_secrets


def respell(
    journal: Journal, manifest: Manifest, renamed: dict[str, str], repeats: list[str]
) -> None:
    """Where several names become one, the new name's rows come first, and then the earlier in
    `renamed`. The rows of `repeats` are dropped."""
    folder, groups = journal.folder, dict[str, list[str]]()
    for old, new in renamed.items():
        groups.setdefault(new, []).append(old)
    for new, olds in groups.items():
        facts = [manifest.inputs[name] for name in (new, *olds) if name in manifest.inputs]
        # Without its other facts, a merged file is read again, and keeps displaced rows till then.
        manifest.inputs[new] = (
            facts[0] if len(facts) == 1 else {"read": facts[0]["read"] if facts else {}}
        )
    manifest.save(folder)
    index, flows = DigestIndex(journal, journal.notes), FlowFiles(folder)
    for new, olds in groups.items():
        _merge(index, journal, flows, olds, new)
    journal.flush()
    _clean_report(folder, renamed)
    for old in [*renamed, *repeats]:
        flows.discard(old, 0)  # a cost network is the only graph of its file
        journal.layout.truncate(old, 0)
        manifest.inputs.pop(old, None)
    publish(journal, manifest)


def _merge(
    index: DigestIndex, journal: Journal, flows: FlowFiles, olds: list[str], new: str
) -> None:
    held = {name: index.all_ids(journal.layout.spans.get(name, [])) for name in (new, *olds)}
    kept = np.full(max(map(len, held.values())), -1, np.int64)
    for name, ids in held.items():
        rivals = kept[: len(ids)]
        settles = (index.marks[ids] & OPEN == 0) & (index.marks[rivals] & OPEN > 0)
        is_better = (index.digests[ids] == index.digests[rivals]) & settles
        wins = (ids >= 0) & ((rivals < 0) | is_better)
        rivals[wins] = ids[wins]
        if name != new and wins[:1].any() and index.marks[ids[0]] & LISTS_FLOWS:
            flows.copy(name, new, 0)
    places = np.flatnonzero(kept >= 0)
    journal.place(Placement(new, list(index.spans(places, kept[places]))))
    places = places[index.marks[kept[places]] & STATUS == INVALID]  # their messages name the file
    for row in journal.rows(new, index.spans(places, kept[places])):
        journal.update(row | {"message": without_secrets(row["message"] or "")})


def _clean_report(folder: Folder, renamed: dict[str, str]) -> None:
    """A report shows what follows a name's last slash, up to 300 characters of it."""
    secret = [old for old in renamed if without_secrets(old) != old]
    if secret and (page := folder.read(REPORT)) and is_own_report(page):
        for old in secret:
            before, after = (escape(each.rpartition("/")[2][:300]) for each in (old, renamed[old]))
            page = page.replace(f">{before}<".encode(), f">{after}<".encode())
        folder.write(REPORT, page)
