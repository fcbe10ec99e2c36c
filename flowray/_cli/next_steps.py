"""The commands that a report suggests, built from a run's manifest."""

import os
import shlex
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import polars as pl

from flowray._batch.settings import Settings, flag
from flowray._batch.store.manifest import Manifest
from flowray._cli.flags import EFFORT, QUESTION, READING
from flowray._formats.answers import number, printable
from flowray._formats.local import names_a_stream, path_of
from flowray._formats.urls import is_url, without_secrets
from flowray._report.run import Step
from flowray._report.tables import CUT_LIST, FAILED, OPEN
from flowray._report.verdict import Standing

_MOST_INPUTS = 200  # in a command
_MORE_TIME = 10
_REPEATED = [*QUESTION, *EFFORT, *READING, "engine", "workers", "address"]


def next_steps(
    out: str, manifest: Manifest, rows: pl.LazyFrame, state: str, standing: Standing
) -> list[Step]:
    out = out if is_url(out) else str(Path(out).expanduser().absolute())
    if state == "running":
        return [Step("To follow it", _command("status", out, "--watch"))]
    steps = []
    if state == "interrupted":
        steps.append(_run_again("To resume it", out, manifest, list(manifest.inputs), {}))
    elif standing.open or standing.cut_lists or standing.failed:
        waiting = rows.filter(OPEN | CUT_LIST | FAILED).select(pl.col("file").unique())
        files = waiting.collect(engine="streaming")["file"].sort().to_list()
        purpose, changes = _more_effort(standing)
        steps.append(_run_again(purpose, out, manifest, files, changes))
    if standing.invalid or standing.infeasible:
        status = "invalid" if standing.invalid else "infeasible"
        file = rows.filter(status=status).select("file").head(1).collect(engine="streaming").item()
        if _is_there(file):
            flags = _flags(_settings(manifest, file), [*QUESTION, *READING])
            purpose = f"To examine the first input with an {status} graph"
            steps.append(Step(purpose, _command("inspect", file, *flags)))
    if not steps and standing.rows > standing.invalid + standing.infeasible:
        lists_flows = rows.select("problem").head(1).collect().item().endswith("-flows")
        form = "jsonl" if lists_flows else "csv"
        steps.append(Step("To export the answers", _command("export", out, "--format", form)))
    return steps


def _more_effort(standing: Standing) -> tuple[str, dict[str, Any]]:
    if standing.quick_method:
        return "To search for proofs", {"method": "auto"}
    if 0 < _MORE_TIME * standing.time_limit < sys.float_info.max:
        seconds = float(f"{_MORE_TIME * standing.time_limit:g}")
        return "To go on with more time", {"time_limit": seconds}
    return "To try again", {}


def _run_again(
    purpose: str, out: str, manifest: Manifest, files: list[str], changes: dict[str, Any]
) -> Step:
    """The rows of other inputs stay, so it is enough to name those with work left."""
    there = list(filter(_is_there, files))
    if not there:
        return Step(f"{purpose}, repeat the run with its inputs, which are no longer there", None)
    # Other flags for reading would make other graphs of a file.
    alike = [file for file in there if _how(manifest, file) == _how(manifest, there[0])]
    inputs = _as_folder(alike) or alike[:_MOST_INPUTS]
    if (named := len(alike) if inputs[0] not in alike else len(inputs)) < len(files):
        purpose += f", for {named:,} of the {len(files):,} inputs with work left"
    if any(map(is_url, [*inputs, out])):
        purpose += " (put back any secrets of the URLs)"
    flags = _flags(_settings(manifest, there[0]) | changes, _REPEATED)
    return Step(purpose, _command("run", *inputs, "-o", out, *flags))


def _as_folder(files: list[str]) -> list[str] | None:
    """The folder that holds several files and nothing else."""
    folder = Path(files[0]).parent
    if len(files) < 4 or is_url(files[0]) or not os.access(folder, os.R_OK):
        return None
    return [str(folder)] if set(map(str, folder.iterdir())) == set(files) else None


def _is_there(file: str) -> bool:
    return is_url(file) or (not names_a_stream(file) and path_of(file).exists())


def _how(manifest: Manifest, file: str) -> dict[str, str]:
    return manifest.inputs[file]["read"] if file in manifest.inputs else {}


def _settings(manifest: Manifest, file: str) -> dict[str, Any]:
    """Those of the latest run, with the folder's question and the way `file` was read."""
    question = manifest.question | {"max_flows": manifest.settings.get("max_flows")}
    return manifest.settings | question | dict.fromkeys(READING) | _how(manifest, file)


def _flags(settings: dict[str, Any], names: list[str]) -> list[str]:
    words, defaults = [], asdict(Settings())
    for name in names:
        if (value := settings.get(name)) is True:
            words.append(flag(name))
        elif value is not None and value != defaults[name]:
            words += [flag(name), number(value) if isinstance(value, float) else str(value)]
    return words


def _command(*words: str) -> str:
    return " ".join(_quoted(without_secrets(word)) for word in ("flowray", *words))


def _quoted(word: str) -> str:
    """A page cannot hold a control character, so that is spelled as bash and zsh read it."""
    if printable(word) == word:
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"
