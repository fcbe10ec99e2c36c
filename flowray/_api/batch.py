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

    Returns a `RunSummary`. Inputs are files, folders, globs or URLs. A bad graph is a row, not an
    exception. Ctrl-C, SIGTERM and SIGHUP take effect once the finished work is saved. `quiet` hides
    the progress.

    `settings` are the keywords of `decompose` for the question and the effort (but `exactly`), with
    `ignore_subpaths`, `sources` and `sinks`; those of `read`; and these:
        problem: also "optimal-flows" or "best-flows", for cost networks.
        max_flows: the most flows to list for a cost network.
        engine: "auto" (Ray once it pays), "inline" or "ray".
        workers: how many Ray actors to use. By default, one for each CPU.
        address: a running Ray cluster, as "host:port" or "auto".
        max_runtime: save and stop after so many seconds. The same call resumes.
        fresh: discard the results in `output`, and start again.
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
