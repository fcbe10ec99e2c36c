"""Job files: the inputs, the output and the settings of a run, in TOML."""

import glob
import tomllib
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from flowray._batch.settings import Settings, unknown_setting
from flowray._formats.text import text_chunks
from flowray._formats.urls import is_url
from flowray._network.errors import FlowrayError, InputError, SettingError

_KEYS = ["inputs", "output", "rounds", *(each.name for each in fields(Settings))]
_ROUND_KEYS = [
    "time_limit",
    "method",
    "memory_limit",
    "search",
    "trail_model",
    "exact_proofs",
    "alternatives",
]


@dataclass
class Job:
    inputs: list[str] = field(default_factory=list)
    output: str | None = None
    values: dict[str, Any] = field(default_factory=dict)
    rounds: list[dict[str, Any]] = field(default_factory=list)
    """Each round runs over what the one before left open, with some settings changed."""

    def settings(self, overrides: dict[str, Any]) -> list[Settings]:
        given = {name: value for name, value in overrides.items() if value is not None}
        rounds = [Settings.of(self.values | each | given) for each in self.rounds or [{}]]
        return list(dict.fromkeys(rounds))


def read_job(path: Path) -> Job:
    try:
        job = _job(tomllib.loads("".join(text_chunks(lambda: path.open("rb"), None))), path.parent)
        job.settings({})
    except InputError as error:
        raise FlowrayError(f"{path}: {error}") from None
    except (tomllib.TOMLDecodeError, SettingError) as error:
        raise SettingError(f"{path}: {error}") from None
    return job


def _job(table: dict[str, Any], folder: Path) -> Job:
    values = _known(table, _KEYS)
    inputs, output = values.pop("inputs", []), values.pop("output", None)
    rounds = values.pop("rounds", [])
    inputs = [inputs] if isinstance(inputs, str) else inputs
    if not isinstance(inputs, list) or not all(isinstance(each, str) for each in inputs):
        raise SettingError("inputs must be a list of paths")
    if not isinstance(output, str | None):
        raise SettingError("output must be a path")
    if not isinstance(rounds, list) or not all(isinstance(each, dict) for each in rounds):
        raise SettingError("rounds must be tables, each under [[rounds]]")
    if isinstance(values.get("nodes"), str):
        values["nodes"] = _located(values["nodes"], folder)
    return Job(
        [_located(each, folder) for each in inputs],
        output and _located(output, folder),
        values,
        [_known(each, _ROUND_KEYS) for each in rounds],
    )


def _known(table: dict[str, Any], keys: list[str]) -> dict[str, Any]:
    values = {key.replace("-", "_"): value for key, value in table.items()}
    for key in values:
        if key not in keys:
            raise unknown_setting(key, keys)
    return values


def _located(location: str, folder: Path) -> str:
    if is_url(location):
        return location
    path = folder / Path(location).expanduser()
    is_pattern = not path.exists() and any(mark in location for mark in "*?")
    return str(Path(glob.escape(str(folder))) / Path(location).expanduser() if is_pattern else path)
