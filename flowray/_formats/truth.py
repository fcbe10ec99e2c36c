"""Planted answers: `.truth` files, or the `#T` lines of a `.graph` file. Only reports read them."""

from collections.abc import Iterator

from flowray._formats.graph_lines import title_in
from flowray._formats.numerals import read_number
from flowray._formats.record import ReadOptions, at_line
from flowray._formats.sources import Source
from flowray._network.errors import FlowrayError, InputError

Planted = list[tuple[float, tuple[str, ...]]]


def read_truth(source: Source) -> Iterator[tuple[str, Planted]]:
    """Each graph's name, and its weighted paths."""
    for record in source.records(ReadOptions(format="graph"), lambda _: None):
        if record.kind != "graph":
            raise FlowrayError(f"{source.name}: {record.text}")
        lines = [(at, line.split()) for at, line in enumerate(record.text.split("\n"), record.line)]
        marked = [(at, words[1:]) for at, words in lines if words[:1] == ["#T"]]
        planted = []
        for at, words in marked or [(at, w) for at, w in lines if w and not w[0].startswith("#")]:
            try:
                if len(words) < 3:
                    raise InputError("expected a weight and two nodes or more")
                planted.append((float(read_number(words[0], ".")), tuple(words[1:])))
            except InputError as error:
                raise FlowrayError(f"{source.name}: {at_line(at, error)}") from None
        yield title_in(record.text)[0], planted
