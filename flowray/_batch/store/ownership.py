"""Tells flowray's own files from others of the same name, which it must leave alone."""

import json
import os
from pathlib import Path

from flowray._batch.store.alternatives import ALTERNATIVES
from flowray._batch.store.flows import FLOWS
from flowray._batch.store.folder import Folder, LocalFolder
from flowray._batch.store.journal import PARTS, part_names
from flowray._batch.store.manifest import MANIFEST
from flowray._batch.store.parquet import footer_size, names_in
from flowray._batch.store.publishing import RESULTS
from flowray._network.errors import FlowrayError

REPORT = "report.html"
_REPORT_TITLE = b"<h1>flowray report</h1>"
_MANIFEST_START = b'{\n "format_version": '
_MANIFEST_KEYS = {"format_version", "question", "inputs"}
_RESULT_COLUMNS = {"file", "index", "status", "lower_bound", "found_by", "time_limit", "digest"}


def refuse_foreign_files(folder: Folder, fresh: bool) -> None:
    """Raises if a run would delete or overwrite a file that is not flowray's."""
    manifest = folder.read(MANIFEST)
    if manifest is not None and not _is_own_manifest(folder, manifest):
        raise _foreign(folder, MANIFEST)
    # To fetch the results for each resumed run would cost too much.
    looks = fresh or manifest is None or isinstance(folder, LocalFolder)
    if looks and RESULTS in folder.names(""):
        columns = _result_columns(folder)
        is_own = bool(manifest) if columns is None else columns >= _RESULT_COLUMNS
        if not is_own:
            raise _foreign(folder, RESULTS)


def is_run_file(file: Path) -> bool:
    """Whether a run folder keeps this path for itself, be there a file yet or not."""
    file = file.resolve()
    if file.parent.name in (PARTS, FLOWS, ALTERNATIVES) and file.suffix == ".parquet":
        home = file.parent.parent
    elif file.name in (MANIFEST, RESULTS, ".lock"):
        home = file.parent
    else:
        return False
    folder = LocalFolder(str(home))
    manifest = folder.read(MANIFEST)
    return manifest is not None and _is_own_manifest(folder, manifest)


def is_own_report(content: bytes) -> bool:
    return _REPORT_TITLE in content[:4096]


def _is_own_manifest(folder: Folder, content: bytes) -> bool:
    """A damaged one is known by how it starts, or by the journal beside it."""
    try:
        stored = json.loads(content)
    except ValueError:
        start = content.rstrip(b"\0")[: len(_MANIFEST_START)]
        is_cut = _MANIFEST_START.startswith(start) and content[:1] in (b"", b"{")
        return is_cut or bool(part_names(folder))
    keys = set(stored) if isinstance(stored, dict) else set()
    may_be_damaged = not keys or bool(keys & _MANIFEST_KEYS)
    return keys >= _MANIFEST_KEYS or (may_be_damaged and bool(part_names(folder)))


def _result_columns(folder: Folder) -> set[str] | None:
    """None if the file is no whole Parquet file."""
    try:
        if not isinstance(folder, LocalFolder):
            return names_in(folder.read(RESULTS) or b"")
        with (folder.path / RESULTS).open("rb") as file:
            file.seek(-8, os.SEEK_END)
            file.seek(-footer_size(file.read()), os.SEEK_END)
            return names_in(file.read())
    except (OSError, ValueError, LookupError, TypeError, OverflowError, RecursionError):
        return None


def _foreign(folder: Folder, name: str) -> FlowrayError:
    return FlowrayError(
        f"{folder.location}/{name} is not flowray's, so it is left alone; "
        "use another folder, or move it away"
    )
