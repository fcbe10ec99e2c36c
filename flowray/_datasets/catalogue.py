"""Public datasets: where they are, who made them, and a cache of checked copies."""

import hashlib
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Dataset:
    name: str
    base: str
    path: str
    sha256: str
    about: str
    credit: str

    def cached(self, cache: Path | None) -> Path:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        return (cache or home / "flowray") / f"{self.name}.graph.gz"

    def matches(self, file: Path) -> bool:
        return file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() == self.sha256


def catalogue() -> dict[str, Dataset]:
    table = tomllib.loads(Path(__file__).with_name("catalogue.toml").read_text("utf-8"))
    return {name: Dataset(name, table["base"], **rest) for name, rest in table["datasets"].items()}
