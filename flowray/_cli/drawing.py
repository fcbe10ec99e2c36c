"""`flowray draw`."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

from flowray._batch.answering import deep_rows
from flowray._batch.rows import Row
from flowray._batch.settings import Settings, flag
from flowray._cli.console import output
from flowray._cli.flags import EFFORT, QUESTION, READING, with_flags
from flowray._cli.solving import entries_in
from flowray._cli.targets import check_target
from flowray._formats import answers
from flowray._formats.reader import parse, title_of
from flowray._formats.retries import retried
from flowray._formats.sources import Source, filesystem, sources_of
from flowray._formats.urls import is_url, is_web, without_secrets
from flowray._network.deadline import Deadline
from flowray._network.errors import FlowrayError, SettingError
from flowray._network.flow import FlowNetwork


@with_flags(QUESTION, EFFORT, READING)
def draw(
    source: Annotated[
        str, typer.Argument(metavar="FILE|OUT", help="A file to solve, or a run folder.")
    ],
    index: Annotated[int | None, typer.Option(min=0, help="The graph's position, from 0.")] = None,
    name: Annotated[str | None, typer.Option(help="The graph's name.")] = None,
    input_name: Annotated[
        str | None, typer.Option("--file", help="In a run of several inputs: how its name ends.")
    ] = None,
    file: Annotated[
        Path | None, typer.Option("-o", "--output", help="Default: standard output.")
    ] = None,
    **flags: Any,
) -> None:
    """Draw one graph, by default the first, with its paths in colour, as SVG."""
    from flowray._report.drawing import draw as svg
    from flowray._report.drawing import strands_in

    if _is_run(source):
        for given in (key for key, value in flags.items() if value is not None):
            raise SettingError(f"{flag(given)} is not supported when drawing a stored answer")
        from flowray._batch.store.status import open_run

        check_target(file, open_run(source)[1].inputs)
        row, network = _from_run(source, index, name, input_name)
    else:
        settings, sources = Settings.of(flags), sources_of([source])
        check_target(file, (each.name for each in sources))
        if not (solved := _from_file(sources, index, name, settings)):
            raise FlowrayError(f"{without_secrets(source)} has no such graph")
        row, network = solved
    if row["status"] in ("invalid", "error"):
        raise FlowrayError(f"{answers.place(row)}: {row['message']}")
    if network is None:
        raise FlowrayError(f"{answers.place(row)}: a cost network has no paths to draw")
    picture = svg(network, strands_in(row), answers.verdict(row))
    with output(file) as stream:
        stream.write(picture)


def _is_run(source: str) -> bool:
    if is_web(source) or source.startswith(("zip://", "tar://")):
        return False
    if is_url(source):
        fs, path = filesystem(source)
        return bool(retried(source, lambda: fs.exists(f"{path}/run.json")))
    return Path(source, "run.json").is_file()


def _from_file(
    sources: list[Source], index: int | None, name: str | None, settings: Settings
) -> tuple[Row, FlowNetwork | None] | None:
    for entry in entries_in(sources, settings):
        if index in (None, entry.position) and name in (None, title_of(entry.record)[0]):
            *_, (row, _) = deep_rows(entry, None, settings, Deadline(settings.time_limit))
            network = None if row["status"] in ("invalid", "error") else parse(entry.record)
            return row, network if isinstance(network, FlowNetwork) else None
    return None


def _from_run(
    out: str, index: int | None, name: str | None, input_name: str | None
) -> tuple[Row, FlowNetwork | None]:
    import polars as pl

    from flowray._batch.rereading import rows_with_networks
    from flowray._batch.store.results import scan_results

    wanted = {key: value for key, value in (("index", index), ("name", name)) if value is not None}
    matching = scan_results(out).filter(pl.col("file").str.ends_with(input_name or ""), **wanted)
    rows = cast(list[Row], matching.head(2).collect().to_dicts())
    if not rows:
        raise FlowrayError(f"{without_secrets(out)} has no such graph")
    row = rows[0]
    if wanted and row["file"] != rows[-1]["file"]:
        raise SettingError("several inputs have such a graph; choose one with --file")
    return next(rows_with_networks(out, iter([row])))
