"""Stored rows beside their graphs, which are read from the inputs again."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from flowray._batch.rows import Row
from flowray._batch.store.results import rows_of, scan_results
from flowray._batch.store.status import open_run
from flowray._formats.answers import place
from flowray._formats.block import digest_of
from flowray._formats.reader import parse
from flowray._formats.sources import source_named
from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError
from flowray._network.flow import FlowNetwork


def rows_with_networks(
    location: str, rows: Iterator[Row] | None = None
) -> Iterator[tuple[Row, FlowNetwork | None]]:
    """Each row, or each of `rows`, with its graph if that is a flow. Raises if it has changed."""
    manifest = open_run(location)[1]
    for file, own in groupby(rows or rows_of(scan_results(location)), itemgetter("file")):
        reading = manifest.settings_for(file).reading
        records = enumerate(source_named(file).records(reading, lambda _: None))
        for row in own:
            row["file"] = without_secrets(file)
            record = next((each for index, each in records if index == row["index"]), None)
            if record is None or digest_of(record) != row["digest"]:
                raise FlowrayError(f"{place(row)} has changed since it was solved")
            network = None if row["status"] in ("invalid", "error") else parse(record)
            yield row, network if isinstance(network, FlowNetwork) else None
