"""The forms of an answer that need its graph beside its row."""

from collections.abc import Callable
from typing import Literal

from flowray._formats.answers import Row
from flowray._formats.fasta import fasta
from flowray._formats.gtf import gtf
from flowray._network.flow import FlowNetwork

Export = Literal["catfish", "paths-cycles", "csv", "jsonl", "fasta", "gtf"]

ANNOTATED_WRITERS: dict[str, Callable[[Row, FlowNetwork], str]] = {"fasta": fasta, "gtf": gtf}
"""Each takes a row that has paths, and raises InputError if the graph lacks what it needs."""
