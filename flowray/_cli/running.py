"""`flowray run`."""

import os
import shlex
import sys
import time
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
_UNFINISHED = 4  # an exit status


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
    quiet: Annotated[
        bool, typer.Option("-q", "--quiet", help="Print nothing when all is well.")
    ] = False,
    must_finish: Annotated[
        bool,
        typer.Option(
            "--must-finish",
            help="For schedulers: exit with 4 after --max-runtime, and with 0 despite bad rows.",
        ),
    ] = False,
    wait: Annotated[
        int,
        typer.Option(metavar="SECONDS", min=0, help="Wait this long if another run holds OUT."),
    ] = 0,
    **flags: Any,
) -> None:
    """Solve every graph into OUT/results.parquet. Running it again resumes."""
    plan = read_job(job) if job else Job()
    rounds = plan.settings(flags)
    inputs, output = inputs or plan.inputs, output or plan.output
    if not inputs or not output:
        raise SettingError("name the inputs and -o OUT, here or in a --job file")
    from flowray._batch.run import run as run_batch

    if wait:
        _wait_until_free(output, wait, quiet)
    summary = run_batch(inputs, output, rounds, quiet)
    if summary.signal:
        _mute_lost_terminal()
    bad = summary.counts["invalid"] + summary.counts["error"] + summary.failures
    if bad or not summary.finished or not quiet:
        print(summary)
    if bad:
        _show_bad_rows(output)
    if not summary.finished:
        words = ["flowray", *(word for word in sys.argv[1:] if word != "--fresh")]
        public = list(map(without_secrets, words))
        again = shlex.join(public)
        caveat = " (without `fresh` in the job file)" if plan.values.get("fresh") else ""
        caveat += " (with the secrets of the URLs put back)" * (public != words)
        say(f"stopped early, and saved what is finished. To resume{caveat}: {again}")
    if summary.signal:
        raise typer.Exit(128 + summary.signal)
    if must_finish:
        raise typer.Exit(0 if summary.finished else _UNFINISHED)
    raise typer.Exit(BAD_ROWS if bad else 0)


def _wait_until_free(output: str, seconds: int, quiet: bool) -> None:
    """If the folder is still held afterwards, the run is refused as usual."""
    from flowray._batch.store.folder import folder_at
    from flowray._batch.store.lock import is_running

    folder, end = folder_at(output), time.monotonic() + seconds
    if not quiet and is_running(folder):
        say(f"{without_secrets(output)} is in use by another run; waiting up to {seconds} s")
    while is_running(folder) and time.monotonic() < end:
        time.sleep(1)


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
