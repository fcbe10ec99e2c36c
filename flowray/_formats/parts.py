"""Finds the files that are one table: parts as Spark, Dask, DuckDB, Arrow and Polars write them."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from os.path import commonprefix
from urllib.parse import unquote

from flowray._formats.source import Source

_PARTITIONS = re.compile(r"(/[^/=]+=[^/]*)*$")
_PART = re.compile(r"(part[-.]\d.*|data_\d+|\d{8}|[0-9a-f]{32}-\d+)\.(parquet|pq)", re.I)
_TEXT_PART = re.compile(r"part-\d{5}.*\.csv(\.\w+)?")


def with_parts_joined(sources: Iterable[Source]) -> Iterator[Source]:
    """The sources, with one for each table in parts. It is named after their folder."""
    tables: dict[str, list[Source]] = {}
    for source in sources:
        if (root := _root_of(source)) is None:
            yield source
        else:
            tables.setdefault(root, []).append(source)
    for parts in tables.values():
        if len(parts) == 1 and not (parts[0].found and partitions_of(parts[0].name)):
            yield parts[0]
            continue
        parts.sort(key=lambda part: part.name)
        name = commonprefix([part.name for part in parts]).rpartition("/")[0]  # noqa: RUF071
        stamps = "\n".join(f"{part.name} {part.size} {part.stamp}" for part in parts)
        stamp = hashlib.sha256(stamps.encode(errors="replace")).hexdigest()
        size, found = sum(part.size for part in parts), all(part.found for part in parts)
        yield Source(name, size, stamp, parts[0].opener, found, parts=parts)


def partitions_of(name: str) -> dict[str, str]:
    """The columns that the folders above a part stand for, such as gene=g1."""
    found = _PARTITIONS.search(name.rpartition("/")[0])
    pairs = (folder.split("=", 1) for folder in (found[0] if found else "").split("/")[1:])
    return {unquote(key): unquote(value) for key, value in pairs}


def _root_of(source: Source) -> str | None:
    """The folder of the table that this file is a part of, if it is one."""
    folder, _, file = source.name.rpartition("/")
    is_parquet = file.lower().endswith((".parquet", ".pq"))
    if not (is_parquet or _TEXT_PART.fullmatch(file)) or "::" in source.name:
        return None
    root = _PARTITIONS.sub("", folder, count=1)
    is_part = not is_parquet or _PART.fullmatch(file) or root.lower().endswith(".parquet")
    # A folder like k=4 may hold whole inputs, which then have names of their own.
    is_partition = root != folder and file.lower().startswith(("data", "part", "0"))
    return root if is_part or is_partition else None
