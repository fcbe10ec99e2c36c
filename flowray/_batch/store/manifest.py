"""run.json: the format version, the question asked, and which inputs are fully read."""

import json
import sys
from dataclasses import asdict, dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from flowray._batch.settings import Settings, flag
from flowray._batch.store.folder import Folder
from flowray._network.errors import FlowrayError
from flowray._version import __version__

FORMAT_VERSION = 2
MANIFEST = "run.json"


class DamagedManifestError(FlowrayError):
    """run.json is there, but holds no manifest."""


class InputFacts(TypedDict):
    """How a file was read. The rest is known once each of its graphs has a row."""

    read: dict[str, str]
    fingerprint: NotRequired[str]
    graphs: NotRequired[int]
    whole: NotRequired[bool]


@dataclass
class Manifest:
    format_version: int = FORMAT_VERSION
    question: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    """Those of the latest run."""
    inputs: dict[str, InputFacts] = field(default_factory=dict)
    published: list[str] = field(default_factory=list)
    """The parts that results.parquet was made from."""
    finished: bool = False
    versions: dict[str, str] = field(default_factory=dict)
    layout: dict[str, list[str]] = field(default_factory=dict)
    """Where the rows were in the published parts. Empty in format version 1."""
    last_part: int = 0
    """The number of the last part that `layout` takes into account."""
    listed: list[str] | None = None
    """The files in alternatives/. None if none were asked for; empty while they are being made."""

    def adopt(self, settings: Settings, location: str) -> None:
        """Raises if `settings` ask another question than the stored results answer."""
        asked = settings.question
        for name in asked if self.question else ():
            stored = self.question.get(name)  # an older flowray could not ask for the newer ones
            both = {stored, asked[name]}
            if name == "problem" and both in ({None, "paths"}, {None, "optimal-flows"}):
                asked[name] = stored or asked[name]
            elif len(both) > 1:
                raise FlowrayError(
                    f"{location} holds results for {_shown(name, stored)}, not for "
                    f"{_shown(name, asked[name])}; use another folder, or --fresh to discard them"
                )
        self.question, self.format_version = asked, FORMAT_VERSION
        self.settings = {k: str(v) if v == float("inf") else v for k, v in asdict(settings).items()}
        libraries = {name: _version_of(name) for name in ("ray", "pyscipopt", "polars", "networkx")}
        self.versions = {"flowray": __version__, "python": sys.version.split()[0], **libraries}

    @property
    def half_read(self) -> list[str]:
        return [file for file, facts in self.inputs.items() if not facts.get("whole")]

    def settings_for(self, file: str) -> Settings:
        """The question, and how `file` was read."""
        how = self.inputs[file]["read"] if file in self.inputs else {}
        return Settings.of(self.question | how | {"max_flows": None})

    def save(self, folder: Folder) -> None:
        """One line for each field: with `indent`, json is several times as slow."""
        lines = ",\n".join(f' "{name}": {json.dumps(value)}' for name, value in vars(self).items())
        folder.write(MANIFEST, f"{{\n{lines}\n}}".encode())


def read_manifest(folder: Folder) -> Manifest | None:
    content = folder.read(MANIFEST)
    if content is None:
        return None
    try:
        stored = json.loads(content)
        if stored["format_version"] > FORMAT_VERSION:
            raise FlowrayError(
                f"{folder.location} has format version {stored['format_version']}, and this "
                f"flowray reads up to {FORMAT_VERSION}; upgrade flowray"
            )
        return Manifest(**stored)
    except (ValueError, TypeError, KeyError):
        raise DamagedManifestError(
            f"{folder.location}/{MANIFEST} is damaged, or is not flowray's"
        ) from None


def _version_of(package: str) -> str:
    """From the name of its metadata's folder: importlib.metadata takes longer than a small run."""
    if (spec := find_spec(package)) and spec.origin:
        for folder in Path(spec.origin).parents[1].glob(f"{package}-*.dist-info"):
            return folder.stem.partition("-")[2]
    from importlib.metadata import version

    return version(package)


def _shown(name: str, value: object) -> str:
    if not value:
        return f"no {flag(name)}"
    return flag(name) if value is True else f"{flag(name)} {value}"
