"""The unit of reading: one graph's text, cut from its file but not yet parsed."""

import codecs
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from flowray._network.errors import InputError, SettingError
from flowray._network.numbers import Number

Format = Literal[
    "graph",
    "ve",
    "csv",
    "tsv",
    "parquet",
    "xlsx",
    "tntp",
    "edgelist",
    "ngraph",
    "matrix",
    "graphml",
    "gml",
    "dot",
    "json",
    "dimacs",
    "gfa",
]

NO_COUNT = "?"

LONGEST_LINE = 2**24
LARGEST_GRAPH = 2**28
MOST_EDGES = 5_000_000
LARGEST_FILE = 2**36


class Record(NamedTuple):
    kind: str
    """Which parser reads `text`. For "fault", `text` says why the rest could not be read."""
    text: str
    line: int = 1
    decimal: str = ""
    """The decimal mark: "." or ",", "" if it is probably ".", or "?" if it could be either."""


class Fact(str):
    """Passed to `notify` like a notice, but only `flowray inspect` shows it: "key: value"."""

    __slots__ = ()


class UnreadableError(InputError):
    """The file, or the rest of it, cannot be read at all."""


class NotAGraphError(InputError):
    """The file can be read, but it is something else."""


@dataclass(frozen=True)
class ReadOptions:
    format: Format | None = None
    encoding: str | None = None
    decimal: str | None = None
    source_column: str | None = None
    target_column: str | None = None
    flow_column: str | None = None
    low_column: str | None = None
    high_column: str | None = None
    graph_column: str | None = None
    nodes: str | None = None
    nodes_column: str | None = None
    count_column: str | None = None
    cost_column: str | None = None
    supply_column: str | None = None
    label_column: str | None = None
    gfa_paths: bool = False

    def __post_init__(self) -> None:
        if self.format not in (None, *get_args(Format)):
            names = ", ".join(get_args(Format))
            raise SettingError(f"--format must be one of {names}; got {self.format!r}")
        if self.nodes_column and not self.nodes:
            raise SettingError("--nodes-column needs --nodes")
        if self.decimal not in (None, ".", ","):
            raise SettingError(f"--decimal must be '.' or ','; got {self.decimal!r}")
        try:
            codecs.getincrementaldecoder(self.encoding or "utf-8")
            "".encode(self.encoding or "utf-8")
        except LookupError:
            raise SettingError(f"--encoding {self.encoding} is not a known encoding") from None

    @property
    def needs_counts(self) -> bool:
        """Whether an edge without a count is a fault."""
        return not self.nodes

    @property
    def wants_costs(self) -> bool:
        """Whether a graph that could be a flow or a cost network is the latter."""
        return False

    @property
    def noise(self) -> Number:
        """A negative flow that is smaller than this is read as 0."""
        return 0


def too_many_edges() -> InputError:
    return InputError(f"the graph has more than the limit of {MOST_EDGES:,} edges")


def at_line(line: int, error: object) -> InputError:
    return InputError(f"line {line}: {error}")
