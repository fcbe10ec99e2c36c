"""Brings a public dataset into the cache."""

import shutil
import tempfile
from pathlib import Path

from flowray._datasets.catalogue import Dataset
from flowray._formats.sources import source_named
from flowray._network.errors import FlowrayError


def fetch(dataset: Dataset, cache: Path | None, mirror: str | None) -> Path:
    """The file in the cache. It is downloaded unless a copy with the right checksum is there."""
    target = dataset.cached(cache)
    if dataset.matches(target):
        return target
    base, mark, query = (mirror or dataset.base).partition("?")
    source = source_named(f"{base.rstrip('/')}/{dataset.path}{mark}{query}")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as scratch:
        download = Path(scratch, target.name)
        with source.open() as content, download.open("wb") as file:
            shutil.copyfileobj(content, file)
        if not dataset.matches(download):
            raise FlowrayError(f"{source.name} does not have the checksum {dataset.sha256}")
        download.replace(target)
    return target
