"""`flowray solve`."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, TextIO, cast, get_args

import typer

from flowray._batch.answering import deep_rows
from flowray._batch.helpers import Helpers
from flowray._batch.rows import Row
from flowray._batch.settings import Settings
from flowray._batch.tasks import Entry
from flowray._cli.console import BAD_ROWS, output, say
from flowray._cli.flags import EFFORT, QUESTION, READING, with_flags
from flowray._formats import answers
from flowray._formats.exports import ANNOTATED_WRITERS, Export
from flowray._formats.reader import parse
from flowray._formats.sources import Source, sources_of, without_other_files
from flowray._mincost.listing import Flows
from flowray._network.compiled import INTERPRETED_NOTICE, is_compiled
from flowray._network.deadline import Deadline
from flowray._network.errors import FlowrayError, InputError, SettingError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import exact, spelled


@with_flags(QUESTION, EFFORT, READING)
def solve(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The graphs; - is standard input.")],
    to: Annotated[
        Literal["text", Export],
        typer.Option(
            "--to",
            "--output-format",
            metavar="NAME",
            help="text, catfish, paths-cycles, csv, jsonl, fasta or gtf.",
        ),
    ] = "text",
    workers: Annotated[
        int | None,
        typer.Option("--workers", metavar="N", help="Processes that race on a hard graph, on Ray."),
    ] = None,
    **flags: Any,
) -> None:
    """Print the answers, and write nothing."""
    if flags["format"] in set(get_args(Export)) - {"csv"}:
        raise SettingError(f"--format names the input's format; use --to {flags['format']}")
    settings, bad = Settings.of(flags | {"workers": workers}), False
    if not is_compiled():
        say(INTERPRETED_NOTICE)
    with output(None) as out, Helpers(settings, say) as helpers:
        for number, entry in enumerate(entries_in(sources_of([file]), settings)):
            if to == "csv" and not number:
                out.write(answers.csv_header(settings.fit, settings.alternatives))
            deadline, board = Deadline(settings.time_limit), helpers.next_board()
            for row, flows in deep_rows(entry, None, settings, deadline, board):
                _print_flows(out, row, flows, to)
            del row["digest"], row["time_limit"], row["version"], row["exact_proofs"]
            if not settings.fit:
                del row["fit"]
            is_bad = row["status"] in ("invalid", "error") or "failure" in row
            if to not in ANNOTATED_WRITERS:
                out.write(answers.WRITERS[to](row))
            elif row.get("paths"):
                bad |= not write_annotated(out, to, row, cast(FlowNetwork, parse(entry.record)))
            is_settled = row["status"] == "optimal" or row.get("stopped_by") == "settled"
            if is_bad or (to not in ("text", "csv", "jsonl") and not is_settled):
                out.flush()
                say(f"{answers.place(row)}: {answers.verdict(row)}")
            bad |= is_bad
    raise typer.Exit(BAD_ROWS if bad else 0)


def write_annotated(out: TextIO, form: str, row: Row, network: FlowNetwork) -> bool:
    """Whether the row could be written. If not, it says why."""
    try:
        out.write(ANNOTATED_WRITERS[form](row, network))
    except InputError as error:
        say(f"error: {answers.place(row)}: {error}")
        return False
    return True


def entries_in(sources: list[Source], settings: Settings) -> Iterator[Entry]:
    for source in without_other_files(sources, settings.reading, say):
        for position, record in enumerate(source.records(settings.reading, say)):
            if record.kind == "unreadable" and not source.found:
                raise FlowrayError(f"{source.name}: {record.text}")
            yield Entry(source.name, position, 0, record)


def _print_flows(out: TextIO, row: Row, flows: Flows, to: str) -> None:
    if flows and to not in ("text", "jsonl"):
        raise SettingError(f"--to {to} is not supported for a cost network; use text or jsonl")
    for rank, cost, flow in flows:
        if to == "text":
            total = spelled(cost * exact(row["unit"]))
            out.write(f"cost {total}: {' '.join(map(str, flow))}\n")
        else:
            listed = {"rank": rank, "cost": cost, "flow": flow}
            out.write(answers.jsonl({"file": row["file"], "index": row["index"]} | listed))
