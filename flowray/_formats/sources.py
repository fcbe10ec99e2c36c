"""From what the user names (files, folders, globs, URLs) to the files to read."""

import re
from collections.abc import Callable, Hashable, Iterable
from functools import partial

from flowray._formats.isoquant_folders import with_isoquant_folders
from flowray._formats.local import identity_of, local_sources, names_a_stream, path_of
from flowray._formats.parts import with_parts_joined
from flowray._formats.reader import holds_graphs
from flowray._formats.record import ReadOptions
from flowray._formats.remote import filesystem, members_of, remote_sources, web_sources
from flowray._formats.retries import RefusedError, retried
from flowray._formats.source import Source
from flowray._formats.urls import is_url, is_web, local_part
from flowray._network.errors import FlowrayError

__all__ = ["Source", "filesystem", "is_url", "source_named", "sources_of", "without_other_files"]

_CACHE = re.compile(r"(^|(?<=::))(simplecache|filecache|blockcache|cached)(://)?::")
_MARKER = re.compile(r"_SUCCESS|_(common_)?metadata")  # beside the parts of a table
_ARCHIVE = re.compile(r"((?:zip|tar)://.*?)::(.+)")


def sources_of(locations: Iterable[str]) -> list[Source]:
    """Each file once, however often and by whichever links it is named, in the order of names."""
    by_name: dict[str, Source] = {}
    for location in dict.fromkeys(locations):
        for source in retried(location, partial(_named, location)):
            twin = by_name.setdefault(source.name, source)
            twin.found &= source.found
            if not _may_be_one(twin, source):
                raise FlowrayError(
                    f"{source.name}: two different inputs have this name, which leaves out "
                    "passwords and tokens; copy them to files of different names"
                )
    by_file: dict[Hashable, Source] = {}
    for source in sorted(by_name.values(), key=_preference):
        if (first := by_file.setdefault(source.identity or source.name, source)) is not source:
            first.found &= source.found
            first.aliases.append(source.name)
    joined = with_parts_joined(with_isoquant_folders(by_file.values()))
    return sorted(joined, key=lambda source: source.name)


def source_named(name: str) -> Source:
    """The input behind a name in the column `file`."""
    if not is_url(name) and names_a_stream(name):
        raise FlowrayError(f"{name}: rows from standard input or a pipe cannot be read again")
    for source in sources_of([name]):
        if not source.found or (source.parts and source.name == name):
            return source
    raise FlowrayError(f"{name}: no such file")


def without_other_files(
    sources: list[Source], options: ReadOptions, notify: Callable[[str], None]
) -> list[Source]:
    """Leave out what was found in a folder but is no graph, and say so."""
    kept, skipped = [], []
    nodes = identity_of(path_of(options.nodes)) if options.nodes else None
    if options.nodes and nodes is None:
        raise FlowrayError(f"--nodes {options.nodes}: no such file on this machine")
    for source in sources:
        if nodes and source.identity == nodes and len(sources) > 1:
            continue
        try:
            if not source.found or holds_graphs(source.open, source.file_name, options):
                kept.append(source)
            elif not _MARKER.fullmatch(source.file_name):
                skipped.append(source.file_name)
        except RefusedError as error:
            notify(f"skipped {error}")
    listing = ", ".join(skipped[:5]) + (f" and {len(skipped) - 5} more" if skipped[5:] else "")
    if not kept:
        raise FlowrayError(
            "no graph files among the inputs" + (f", only {listing}" * bool(skipped))
        )
    if skipped:
        notify(f"skipped what is not a graph: {listing}")
    return kept


def _named(location: str) -> list[Source]:
    location = local_part(_CACHE.sub("", location))
    if not is_url(location):
        return list(local_sources(location))
    if inside := _ARCHIVE.fullmatch(location):
        return [each for archive in _named(inside[2]) for each in members_of(archive, inside[1])]
    return web_sources(location) if is_web(location) else list(remote_sources(location))


def _may_be_one(one: Source, other: Source) -> bool:
    if is_web(one.name) and one.stamp != other.stamp:  # a stamp may differ for the same bytes
        with one.open() as first, other.open() as second:
            return first.read() == second.read()
    return one.identity == other.identity


def _preference(source: Source) -> tuple[bool, str]:
    """A file goes by its own name rather than a link's."""
    return source.identity is not None and path_of(source.name).is_symlink(), source.name
