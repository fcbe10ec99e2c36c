"""`flowray.run` and `flowray.load`."""

import os
import signal
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from flowray._batch.settings import Settings
from flowray._batch.summary import RunSummary

if TYPE_CHECKING:
    import polars as pl

Location = str | os.PathLike[str]


def run(
    inputs: Location | Iterable[Location], output: Location, *, quiet: bool = False, **settings: Any
) -> RunSummary:
    """Solve every graph of `inputs` into the folder `output`, or resume what is there.

    Inputs are files, folders, globs or URLs. `settings` are the flags of `flowray run`, with
    underscores: `time_limit=10`, `problem="walks"`, `engine="ray"`. A bad graph is a row, not an
    exception. Ctrl-C, SIGTERM and SIGHUP take effect once the finished work is saved.
    """
    from flowray._batch.run import run as run_batch

    named = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    locations = [os.fspath(location) for location in named]
    summary = run_batch(locations, os.fspath(output), [Settings.of(settings)], quiet)
    if summary.signal is not None:
        signal.raise_signal(summary.signal)
    return summary


def load(output: Location) -> "pl.DataFrame":
    """The rows of a run folder, ordered by file and index; also while the run is going."""
    from flowray._batch.store.results import scan_results

    return scan_results(os.fspath(output)).collect()
