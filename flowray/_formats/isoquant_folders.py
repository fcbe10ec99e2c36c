"""Finds IsoQuant's folders among the inputs, and makes one source of each."""

import io
from collections.abc import Iterable
from hashlib import sha256

from flowray._formats import isoquant
from flowray._formats.record import LARGEST_GRAPH, UnreadableError
from flowray._formats.source import Source
from flowray._formats.text import text_chunks

_TRUTH = "paths.tsv"  # belongs to the folder, but is never opened


def with_isoquant_folders(sources: Iterable[Source]) -> list[Source]:
    """`sources`, with each such folder in the place of its files."""
    kept, folders = [], dict[str, dict[str, Source]]()
    for source in sources:
        folder, _, file = source.name.rpartition("/")
        if (file := file.removesuffix(".gz")) in (*isoquant.TABLES, _TRUTH):
            twin = folders.setdefault(folder, {}).setdefault(file, source)
            if twin is source:
                continue
        kept.append(source)
    for folder, files in folders.items():
        kept += [_source(folder, files)] if _is_graph(files) else files.values()
    return kept


def _is_graph(files: dict[str, Source]) -> bool:
    if isoquant.VERTICES not in files or isoquant.EDGES not in files:
        return False
    if isoquant.READS in files:
        return True
    try:
        return isoquant.is_vertex_table(next(text_chunks(files[isoquant.VERTICES].open, None), ""))
    except UnreadableError:
        return False


def _source(folder: str, files: dict[str, Source]) -> Source:
    tables = {file: files[file] for file in isoquant.TABLES if file in files}

    def opener() -> io.BytesIO:
        try:
            texts = {file: _text(source) for file, source in tables.items()}
        except UnreadableError as error:  # raised here, it would count as a passing fault
            texts = {isoquant.VERTICES: "", isoquant.DAMAGE: str(error)}
        return io.BytesIO(isoquant.joined(folder.rpartition("/")[2], texts).encode())

    stamps = " ".join(f"{each.size} {each.stamp}" for each in tables.values())
    size, stamp = sum(each.size for each in tables.values()), sha256(stamps.encode()).hexdigest()
    return Source(folder, size, stamp, opener)


def _text(source: Source) -> str:
    text = io.StringIO()
    try:
        for chunk in text_chunks(source.open, None):
            if text.tell() + text.write(chunk) > LARGEST_GRAPH:
                raise UnreadableError("longer than the limit of 256 MiB")
    except UnreadableError as error:
        raise UnreadableError(f"{source.file_name}: {error}") from None
    return text.getvalue()
