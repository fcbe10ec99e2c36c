"""What a report is told about a run."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from flowray._formats.answers import Row
from flowray._network.flow import FlowNetwork
from flowray._report.verdict import Standing


class Step(NamedTuple):
    purpose: str
    command: str | None


class Reread(NamedTuple):
    graphs: list[tuple[Row, FlowNetwork]]
    fault: str | None
    """Why some are missing."""


class Run(NamedTuple):
    name: str
    rows: pl.LazyFrame
    state: str
    standing: Standing
    next_steps: list[Step]
    reread: Callable[[list[Row]], Reread]
    """Gives the graphs of a few rows, which come in the run's order."""
