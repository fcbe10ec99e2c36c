# cython: boundscheck=False, wraparound=False
"""Result rows, gathered by column, and the way between them and Arrow."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, cast, get_args, get_origin

from arro3.core import Array, DataType, Field, RecordBatch, Schema, list_array

from flowray._batch.rows import Row, mark_of
from flowray._formats.labelled import LabelledGraph
from flowray._network.arrays import Ints
from flowray._network.elements import Elements


def _arrow_type(kind: Any) -> DataType:
    if get_origin(kind) is list:
        return DataType.list(Field("element", _arrow_type(get_args(kind)[0])))
    if get_args(kind):  # it may be None
        return _arrow_type(get_args(kind)[0])
    simple = {str: DataType.string, int: DataType.int64, float: DataType.float64}
    return simple.get(kind, DataType.bool)()


SCHEMA = Schema([Field(name, _arrow_type(kind)) for name, kind in Row.__annotations__.items()])
_OWN = (
    "index",
    "name",
    "header",
    "size",
    "lower_bound",
    "node_count",
    "edge_count",
    "digest",
    "seconds",
)


class Columns:
    """What varies from row to row has a list or an array. The rest comes from shared templates."""

    def __init__(self) -> None:
        self.own: list[list[Any]] = [[] for _ in _OWN]
        self.templates: list[Row] = []
        # By row: its template, and where its elements and its weights end. A cover has none.
        self.template_of: list[int] = []
        self.ends: list[int] = [0]
        self.weight_ends: list[int] = [0]
        self.weights: list[float] = []
        # By element: its edges, and its nodes as places in `labels`.
        self.edges, self.nodes = Elements(), Elements()
        self.labels: list[str] = []
        # A reader's labels, and the place of each in `labels`.
        self.parsed: list[str] = []
        self.places = Elements()

    def __len__(self) -> int:
        return len(self.template_of)

    @property
    def edge_total(self) -> int:
        return self.edges.length

    def add_template(self, row: Row) -> int:
        """The number by which `append_answer` knows it."""
        self.templates.append(row)
        return len(self.templates) - 1

    def append_row(self, row: Row) -> None:
        for column, name in zip(self.own, _OWN):
            column.append(row.get(name))
        paths = row.get("paths") or []
        self.weights += row.get("weights") or []
        for nodes, edges in zip(paths, row.get("edges") or ()):
            for edge in edges:
                self.edges.push(edge)
            for node in range(len(self.labels), len(self.labels) + len(nodes)):
                self.nodes.push(node)
            self.labels += nodes
            self.edges.close(0)
            self.nodes.close(0)
        self._end_row(self.add_template(row))

    def _end_row(self, template: int) -> None:
        self.template_of.append(template)
        self.ends.append(self.edges.count)
        self.weight_ends.append(len(self.weights))

    def append_answer(
        self,
        template: int,
        index: int,
        digest: int,
        seconds: float,
        title: tuple[str, str | None],
        reader: LabelledGraph,
        answer: Elements,
    ) -> None:
        """Add the row of the graph that `reader` holds, for a ranked and minimum answer."""
        graph, (name, header), size = reader.graph, title, answer.count
        values = index, name, header, size, size, graph.nodes, graph.edges, digest, seconds
        for column in range(len(values)):
            own = self.own[column]
            own.append(values[column])
        self._adopt_labels(reader.labels)
        for rank in range(answer.count):
            element = answer.order[rank]
            first = graph.tail[answer.edge[answer.start[element]]]
            self.nodes.push(self.places.edge[reader.label_of[first]])
            for step in range(answer.start[element], answer.start[element + 1]):
                self.edges.push(answer.edge[step])
                self.nodes.push(self.places.edge[reader.label_of[graph.head[answer.edge[step]]]])
            self.weights.append(float(answer.weight[element]))
            self.edges.close(0)
            self.nodes.close(0)
        self._end_row(template)

    def _adopt_labels(self, parsed: list[str]) -> None:
        if parsed is not self.parsed:
            self.parsed = parsed
            self.places.clear()
        while self.places.length < len(parsed):
            self.labels.append(parsed[self.places.length])
            self.places.push(len(self.labels) - 1)

    def marks(self) -> bytes:
        return bytes(map(list(map(mark_of, self.templates)).__getitem__, self.template_of))

    def batch(self) -> RecordBatch:
        own, picks = dict(zip(_OWN, self.own)), Array(self.template_of, DataType.int32())
        starts, nodes = self.nodes.arrays()
        labels = Array(self.labels, DataType.string()).take(_array(nodes))
        nested = {
            "weights": Array(self.weights, DataType.float64()),
            "paths": _lists(_array(starts), labels),
        }
        nested["edges"] = _lists(*map(_array, self.edges.arrays()))
        columns = []
        for name, kind in zip(SCHEMA.names, SCHEMA.types):
            shared = [row.get(name) for row in self.templates]
            if name in nested:
                ends = Array(self.weight_ends if name == "weights" else self.ends, DataType.int32())
                columns.append(_lists(ends, nested[name], _nulls(shared).take(picks)))
            elif name in own:
                columns.append(Array(own[name], kind))
            else:
                columns.append(_column(shared, kind).take(picks))
        return RecordBatch.from_arrays(columns, schema=SCHEMA)


def _column(values: list[Any], kind: DataType) -> Array:
    if (inner := kind.value_type) is None:
        return Array(values, kind)
    ends = Array(
        list(accumulate((len(each or ()) for each in values), initial=0)), DataType.int32()
    )
    return _lists(ends, _column([x for each in values for x in each or ()], inner), _nulls(values))


def _nulls(values: list[Any]) -> Array:
    return Array([value is None for value in values], DataType.bool())


def _array(values: Ints) -> Array:
    if not values:  # an empty buffer is not aligned
        return Array([], DataType.int64())
    return Array.from_buffer(values)


def _lists(starts: Array, values: Array, nulls: Array | None = None) -> Array:
    kind = DataType.list(Field("element", values.type))
    return list_array(starts.cast(DataType.int32()), values, type=kind, mask=nulls)


def located(places: list[tuple[str, int, int]]) -> RecordBatch:
    """The columns `file` and `index`, for runs of graphs given by file, start and length."""
    files, indexes = array("q"), array("q")
    for at, (_, start, length) in enumerate(places):
        files += array("q", [at]) * length
        indexes.extend(range(start, start + length))
    names = Array([file for file, _, _ in places], DataType.string()).take(_array(files))
    schema = Schema([SCHEMA.field("file"), SCHEMA.field("index")])
    return RecordBatch.from_arrays([names, _array(indexes)], schema=schema)


def rows_at(batch: RecordBatch, offsets: Iterable[int], names: Sequence[str] = ()) -> list[Row]:
    """Some rows of `batch`, with all columns or with those named."""
    if not (picks := array("q", offsets)):
        return []
    taken = (batch.select(list(names)) if names else batch).take(_array(picks))
    values = zip(*[column.to_pylist() for column in taken.columns])
    keys = taken.column_names
    return [cast(Row, dict(zip(keys, row))) for row in values]
