"""`flowray.read`."""

import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import fields

from flowray._batch.settings import Settings, unknown_setting
from flowray._formats.reader import parse
from flowray._formats.record import ReadOptions
from flowray._formats.sources import Source, sources_of, without_other_files
from flowray._network.cost import CostNetwork
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork


def read(
    location: str | os.PathLike[str],
    *,
    on_error: Callable[[InputError], object] | None = None,
    **settings: str | bool | None,
) -> Iterator[FlowNetwork | CostNetwork]:
    """The graphs of a file, folder, glob or URL, one at a time.

    Yields a `FlowNetwork` or a `CostNetwork` for each. A malformed graph raises InputError, or with
    `on_error` is passed to that and skipped. `settings` are needed only where a file is ambiguous:
        format: such as "graph", "csv", "gfa" or "graphml". By default the content tells.
        encoding: such as "cp1251". By default Unicode, or else Windows-1252.
        decimal: "." or ",", for files in which 1,234 could mean two things.
        source_column, target_column: a table's columns of tails and of heads.
        flow_column: its column of flows; or the edge attribute, or the GFA tag, that has them.
        low_column, high_column: its columns of the ends of intervals.
        graph_column: the column that tells its graphs apart.
        nodes, nodes_column: a table of nodes beside the edges, and its column of counts.
        count_column, label_column: in a graph file, the node attributes with counts and labels.
        supply_column, cost_column: there, the attributes with a cost network's supplies and costs.
        gfa_paths: take the P and W lines of a GFA file as subpaths.
    """
    known = [each.name for each in fields(ReadOptions)]
    for name in settings.keys() - known:
        raise unknown_setting(name, known)
    options = Settings.of(settings).reading
    sources = without_other_files(sources_of([os.fspath(location)]), options, warnings.warn)
    return _networks(sources, options, on_error)


def _networks(
    sources: list[Source], options: ReadOptions, on_error: Callable[[InputError], object] | None
) -> Iterator[FlowNetwork | CostNetwork]:
    for source in sources:
        for record in source.records(options, warnings.warn):
            try:
                network = parse(record)
            except InputError as error:
                located = InputError(f"{source.name}: {error}")
                if on_error is None:
                    raise located from None
                on_error(located)
            else:
                yield network
