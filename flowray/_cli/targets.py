"""Keeps a command from writing over its inputs, or over the files of a run."""

from collections.abc import Iterable
from pathlib import Path

from flowray._formats.local import identity_of, path_of
from flowray._formats.urls import local_part
from flowray._network.errors import FlowrayError


def check_target(file: Path | None, inputs: Iterable[str] = ()) -> None:
    """Raises if `file` must not be written. `inputs` are names as in the column `file`."""
    if file is None or str(file) == "-":
        return
    if (identity := identity_of(file)) is not None:
        for name in inputs:
            if identity == identity_of(path_of(local_part(name.rpartition("::")[2]))):
                raise left_alone(file, "is an input")
    if file.resolve().suffix in (".json", ".parquet", ""):  # spares the others a slow import
        from flowray._batch.store.ownership import is_run_file

        if is_run_file(file):
            raise left_alone(file, "belongs to a run")


def left_alone(file: Path, reason: str) -> FlowrayError:
    return FlowrayError(f"{file} {reason}, so it is left alone; name another file with -o")
