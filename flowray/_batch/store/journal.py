"""The journal: immutable, numbered parts of rows. The latest row of an instance is its result."""

import io
import re
import zlib
from pathlib import Path
from time import monotonic

import polars as pl

from flowray._batch.rows import schema
from flowray._batch.store.folder import Folder

PARTS = "parts"
_NAME = re.compile(r"(\d{9})-([0-9a-f]{8})\.parquet")
_FLUSH_SECONDS, _FLUSH_BYTES = 2.0, 2**24


class TornPartError(Exception):
    """A part is gone, or does not match the checksum in its name."""


def part_names(folder: Folder) -> list[str]:
    return [name for name in folder.names(PARTS) if _NAME.fullmatch(name)]


def read_part(folder: Folder, name: str) -> bytes:
    """A torn part gets deleted, so one bad read is not enough to call it that."""
    for _ in range(3):
        content = folder.read(f"{PARTS}/{name}")
        if content is not None and name.endswith(f"-{zlib.crc32(content):08x}.parquet"):
            return content
    raise TornPartError(name)


def encoded(frame: pl.DataFrame) -> bytes:
    content = io.BytesIO()
    frame.write_parquet(content, compression_level=1, statistics=False)
    return content.getvalue()


def add_oldest(folder: Folder, rows: pl.DataFrame) -> None:
    content = encoded(rows)
    folder.write(_name(0, content), content)


def _name(number: int, content: bytes) -> str:
    return f"{PARTS}/{number:09}-{zlib.crc32(content):08x}.parquet"


class Journal:
    """Appends parts. Rows wait in memory for two seconds at most."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._number = 0
        self.continue_after(part_names(folder))
        self._frames: list[pl.DataFrame] = []
        self._bytes = 0.0
        self._flushed = monotonic()

    def add(self, rows: pl.DataFrame) -> None:
        if rows.height:
            self._frames.append(rows)
            self._bytes += rows.estimated_size() + 4096

    def continue_after(self, parts: list[str]) -> None:
        """No later part gets the name of one of `parts`, or sorts before it."""
        self._number = max([self._number, *(int(name[:9]) for name in parts)])

    def flush_if_due(self) -> None:
        if self._folder.is_lost:  # a renewal has found out, so more solving is in vain
            self._folder.fence()
        if self._bytes > _FLUSH_BYTES or monotonic() - self._flushed > _FLUSH_SECONDS:
            self.flush()

    def flush(self) -> None:
        if self._frames:
            content = encoded(pl.concat(self._frames, rechunk=True).select(schema().names()))
            self._folder.write(self._next_name(content), content)
        self._frames, self._bytes, self._flushed = [], 0, monotonic()

    def adopt(self, file: Path) -> None:
        self._folder.adopt(file, self._next_name(file.read_bytes()))

    def _next_name(self, content: bytes) -> str:
        self._number += 1
        return _name(self._number, content)
