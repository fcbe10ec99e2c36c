"""`flowray inspect`."""

import shlex
from typing import Annotated, Any

import typer

from flowray._batch.settings import Settings, flag
from flowray._cli.console import BAD_ROWS, output, say
from flowray._cli.flags import QUESTION, READING, with_flags
from flowray._formats.answers import printable
from flowray._formats.reader import parse
from flowray._formats.sources import Source, sources_of, without_other_files
from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError, InputError
from flowray._report.survey import Survey

_MOST_TO_PRINT = 20  # graphs; more are better kept in a run folder


@with_flags(QUESTION, READING)
def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A file, folder, glob or URL.")],
    **flags: Any,
) -> None:
    """Say how a file is understood, without solving it."""
    settings, bad = Settings.of(flags), False
    sources = without_other_files(sources_of([file]), settings.reading, say)
    given = [
        word
        for name, value in flags.items()
        if value is not None
        for word in ([flag(name)] if value is True else [flag(name), str(value)])
    ]
    with output(None) as out:
        for number, source in enumerate(sources):
            survey, notices = _surveyed(source, settings)
            name = without_secrets(file if len(sources) == 1 else source.name)
            lines = [f"file: {name}", *source.facts, *survey.lines()]
            lines += [f"notice: {notice.removeprefix(f'{source.name}: ')}" for notice in notices]
            if survey.counts["graphs"]:
                is_asked = settings.problem == "cover" or any(
                    flags[each] for each in ("fit", "repair", "tolerance", "unit", "weights")
                )
                lines.append(f"command: {_command(name, survey, given, is_asked)}")
            out.write("\n" * bool(number) + "".join(f"{printable(line)}\n" for line in lines))
            bad |= bool(survey.counts["invalid"])
    raise typer.Exit(BAD_ROWS if bad else 0)


def _surveyed(source: Source, settings: Settings) -> tuple[Survey, list[str]]:
    survey, notices = Survey(), list[str]()
    for record in source.records(settings.reading, notices.append):
        if record.kind == "unreadable" and not source.found:
            raise FlowrayError(f"{source.name}: {record.text}")
        try:
            survey.add(parse(record))
        except InputError as error:
            survey.add_fault(str(error))
    return survey, notices


def _command(name: str, survey: Survey, given: list[str], is_asked: bool) -> str:
    name = f"./{name}" if name.startswith("-") and name != "-" else name
    is_many = survey.counts["graphs"] > _MOST_TO_PRINT
    start = ["run", name, "-o", "out"] if is_many else ["solve", name]
    return shlex.join(["flowray", *start, *given, *([] if is_asked else survey.flags())])
