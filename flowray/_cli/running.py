"""`flowray run`."""

import os
import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from flowray._batch.jobs import Job, read_job
from flowray._cli.console import BAD_ROWS, say
from flowray._cli.flags import EFFORT, QUESTION, READING, RUNNING, with_flags
from flowray._formats.answers import place
from flowray._formats.urls import without_secrets
from flowray._network.errors import SettingError

_BAD_ROWS_SHOWN = 5


@with_flags(QUESTION, EFFORT, READING, RUNNING)
def run(
    inputs: Annotated[
        list[str] | None, typer.Argument(metavar="INPUT...", help="Files, folders, globs or URLs.")
    ] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="OUT", help="The run folder.")
    ] = None,
    job: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Settings in TOML; flags override them.")
    ] = None,
    quiet: Annotated[bool, typer.Option("-q", "--quiet", help="Show no progress.")] = False,
    **flags: Any,
) -> None:
    """Solve every graph into OUT/results.parquet. Running it again resumes."""
    plan = read_job(job) if job else Job()
    rounds = plan.settings(flags)
    inputs, output = inputs or plan.inputs, output or plan.output
    if not inputs or not output:
        raise SettingError("name the inputs and -o OUT, here or in a --job file")
    from flowray._batch.run import run as run_batch

    summary = run_batch(inputs, output, rounds, quiet)
    if summary.signal:
        _mute_lost_terminal()
    print(summary)
    if bad := summary.counts["invalid"] + summary.counts["error"] + summary.failures:
        _show_bad_rows(output)
    if not summary.finished:
        words = ["flowray", *(word for word in sys.argv[1:] if word != "--fresh")]
        public = list(map(without_secrets, words))
        again = shlex.join(public)
        caveat = " (without `fresh` in the job file)" if plan.values.get("fresh") else ""
        caveat += " (with the secrets of the URLs put back)" * (public != words)
        say(f"stopped early, and saved what is finished. To resume{caveat}: {again}")
    raise typer.Exit(128 + summary.signal if summary.signal else BAD_ROWS if bad else 0)


def _mute_lost_terminal() -> None:
    """Writing to a terminal that has hung up fails, and would change the exit status."""
    for descriptor in (1, 2):
        try:
            os.write(descriptor, b"")
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _show_bad_rows(output: str) -> None:
    import polars as pl

    from flowray._batch.store.results import scan_results

    is_bad = pl.col("status").is_in(["invalid", "error"]) | pl.col("failure").is_not_null()
    bad = scan_results(output).filter(is_bad).select("file", "index", "name", "status", "message")
    for row in bad.head(_BAD_ROWS_SHOWN).collect().iter_rows(named=True):
        say(f"{row['status']}: {place(row)}: {row['message']}")
    if (count := bad.select(pl.len()).collect().item()) > _BAD_ROWS_SHOWN:
        say(f"and {count - _BAD_ROWS_SHOWN:,} more; see the column `message`")
