"""`flowray status`, `verify`, `export` and `report`."""

import json
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flowray._cli.console import BAD_ROWS, output, say
from flowray._cli.targets import check_target, left_alone
from flowray._formats import answers
from flowray._formats.exports import ANNOTATED_WRITERS, Export
from flowray._formats.sources import sources_of
from flowray._formats.truth import read_truth
from flowray._formats.urls import is_url, without_secrets
from flowray._network.errors import FlowrayError

if TYPE_CHECKING:
    import polars as pl

    from flowray._report.run import Run

RunFolder = Annotated[str, typer.Argument(metavar="OUT", help="A run folder.")]
_FAULTS_SHOWN = 20


def status(
    out: RunFolder,
    as_json: Annotated[bool, typer.Option("--json", help="One line of JSON.")] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Repeat until the run ends.")] = False,
) -> None:
    """Count the rows by status, also while the run is going."""
    from flowray._batch.store.status import run_status

    while True:
        facts = run_status(out)
        counts = "".join(f"\n{name:<10} {count:>10,}" for name, count in facts["counts"].items())
        text = f"{facts['state']}, {facts['rows']:,} rows{counts}"
        print(json.dumps(facts) if as_json else text, flush=True)
        if not watch or facts["state"] != "running":
            return
        time.sleep(2)


def verify(out: RunFolder) -> None:
    """Check every stored answer against the inputs again."""
    from flowray._batch.verify import Verification

    verification, faults = Verification(out), 0
    for faults, fault in enumerate(verification.faults(), 1):
        if faults <= _FAULTS_SHOWN:
            say(fault)
    print(f"{verification.checked:,} rows checked, {faults:,} wrong")
    raise typer.Exit(1 if faults else 0)


def export(
    out: RunFolder,
    form: Annotated[Export, typer.Option("--format", "--to", help="What to write.")],
    file: Annotated[
        Path | None, typer.Option("-o", "--output", help="Default: standard output.")
    ] = None,
) -> None:
    """Write the answers for other tools."""
    from flowray._batch.store.results import rows_of
    from flowray._batch.store.status import open_run

    results, without_paths, status = _results_for(out, file), 0, 0
    # Excel reads a file as UTF-8 only if it starts with a byte-order mark.
    with output(file, "utf-8-sig" if form == "csv" else "utf-8") as stream:
        if form == "csv":
            manifest = open_run(out)[1]
            stream.write(
                answers.csv_header(manifest.question.get("fit"), manifest.listed is not None)
            )
        if form in ANNOTATED_WRITERS:
            from flowray._batch.rereading import rows_with_networks
            from flowray._cli.solving import write_annotated

            for row, network in rows_with_networks(out):
                if network is None or row["paths"] is None:
                    without_paths += 1
                elif not write_annotated(stream, form, row, network):
                    status = BAD_ROWS
        else:
            for row in rows_of(results):
                stream.write(answers.WRITERS[form](row))
                without_paths += row["paths"] is None
    if without_paths and form != "jsonl":
        say(
            f"{without_paths:,} rows have no paths to write; --format jsonl gives all their columns"
        )
    raise typer.Exit(status)


def report(
    outs: Annotated[
        list[str], typer.Argument(metavar="OUT...", help="Run folders; several are compared.")
    ],
    file: Annotated[
        Path | None, typer.Option("-o", "--output", help="Default: report.html in the first OUT.")
    ] = None,
    truth: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="Planted answers to score against.")
    ] = None,
) -> None:
    """Write one self-contained HTML page."""
    from flowray._batch.store.ownership import REPORT, is_own_report

    results = {out: _results_for(out, file) for out in outs}
    if file is None:
        file = Path("." if is_url(outs[0]) else outs[0], REPORT).expanduser()
        if file.is_file() and not is_own_report(file.read_bytes()):
            raise left_alone(file, "is not flowray's")
    truths = sources_of(truth or [])
    check_target(file, (source.name for source in truths))
    planted = [each for source in truths for each in read_truth(source)]
    if truth and not planted:
        raise FlowrayError("--truth names no planted answers")
    from flowray._report.page import page

    html = page([_reported(out, rows) for out, rows in results.items()], planted or None)
    with output(file) as stream:
        stream.write(html)
    if str(file) != "-":
        print(file)


def _reported(out: str, rows: "pl.LazyFrame") -> "Run":
    from flowray._batch.store.lock import is_running
    from flowray._batch.store.status import open_run
    from flowray._cli.next_steps import next_steps
    from flowray._cli.samples import reread
    from flowray._report.run import Run
    from flowray._report.verdict import standing_of

    (folder, manifest), standing = open_run(out), standing_of(rows)
    state = "running" if is_running(folder) else "finished" if manifest.finished else "interrupted"
    steps = next_steps(out, manifest, rows, state, standing)
    return Run(without_secrets(out), rows, state, standing, steps, partial(reread, out))


def _results_for(out: str, file: Path | None) -> "pl.LazyFrame":
    """A run's rows, to be written to `file`. An older folder's secrets are left out."""
    import polars as pl

    from flowray._batch.store.results import scan_results
    from flowray._batch.store.status import open_run

    inputs, results = open_run(out)[1].inputs, scan_results(out)
    check_target(file, inputs)
    public = {name: shown for name in inputs if (shown := without_secrets(name)) != name}
    return results.with_columns(pl.col("file").replace(public)) if public else results
