"""The rows of an edge table, by column: what each form of table is read into."""

from typing import NamedTuple

Cell = str | int | float | None

BATCH_ROWS = 1 << 15


class Rows(NamedTuple):
    """Some consecutive rows. A missing text is "", and a missing number is None."""

    lines: list[int]
    names: list[str]
    """Of their graphs."""
    sources: list[str]
    targets: list[str]
    values: list[list[Cell]]
    """The flows, or the lower and the upper ends. A column is all text, or all numbers."""
    overfull: set[int]
    """The lines with more cells than the header has."""


Run = tuple[Rows, int, int]
"""The rows of one graph from a start to a stop."""
