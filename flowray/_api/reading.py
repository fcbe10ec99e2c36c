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

    `settings` are `format`, `encoding`, `decimal` and the column names, such as `flow_column`.
    A malformed graph raises InputError, or with `on_error` is passed to that and skipped.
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
