"""Reads the inputs as blocks, and leaves out what the journal has answered already."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields

from flowray._batch.rows import Row
from flowray._batch.settings import Settings
from flowray._batch.shards import is_large
from flowray._batch.sifting import Sieve
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.journal import Journal
from flowray._batch.store.manifest import InputFacts, Manifest
from flowray._batch.tasks import Entry, Piece
from flowray._formats import block as blocks
from flowray._formats.block import Block
from flowray._formats.local import name_of, path_of
from flowray._formats.node_table import stamp_of
from flowray._formats.record import ReadOptions
from flowray._formats.retries import ReadError
from flowray._formats.sources import Source

_MOST_BLOCKS = 2000  # in a load
_READING = 4
"""In each fingerprint. Raising it has all inputs read once more, and keeps the rows that fit."""


@dataclass
class Load:
    """The work in about a block's worth of input."""

    pieces: list[Piece] = field(default_factory=list)
    open: list[tuple[Entry, Row]] = field(default_factory=list)
    """Graphs that go on from a stored row."""
    proved: list[tuple[Entry, Row]] = field(default_factory=list)
    """Those of them that have an optimum, and have never been asked for alternatives."""
    kept: int = 0
    """How many need no more work."""


class Feed:
    def __init__(
        self,
        sources: list[Source],
        settings: Settings,
        journal: Journal,
        manifest: Manifest,
        flows: FlowFiles,
        notify: Callable[[str], None],
    ) -> None:
        self._settings, self._notify = settings, notify
        self.sieve = Sieve(journal, flows, settings)
        given = {each.name: getattr(settings, each.name) for each in fields(ReadOptions)}
        self._how = {name: value for name, value in given.items() if value}
        self._nodes = stamp_of(settings)
        if settings.nodes:  # so that `verify` finds it from any folder
            self._how["nodes"] = name_of(path_of(settings.nodes))
        self._sources = [source for source in sources if not self._is_done(source, manifest)]
        self.read: dict[str, InputFacts] = {}
        """What the manifest will say of each file that was read to its end."""
        self.unreadable: dict[str, str] = {}
        self.failures: dict[str, ReadError] = {}
        """Files that were not read to their end for a fault on the way. They keep their rows."""
        self._bytes = sum(source.size for source in self._sources)
        self._bytes_read = 0
        self._current: Source | None = None
        self._same_size = {each.name for each in self._sources if _has_size(each, manifest)}
        for source in self._sources:
            manifest.inputs[source.name] = {"read": self._how}

    @property
    def progress(self) -> float:
        """The share of the input that has been read."""
        partial = self._current.position if self._current else 0
        return (self._bytes_read + partial) / self._bytes if self._bytes else 1.0

    @property
    def misread(self) -> list[str]:
        """The files whose rows of flowray 0.1 were replaced, though they seem unchanged."""
        return sorted(self.sieve.misread | (self.sieve.replaced & self._same_size))

    def loads(self) -> Iterator[Load]:
        load, size, taken = Load(), 0, 0
        ended: dict[str, InputFacts] = {}  # files whose last graphs are still in `load`
        for source in self._sources:
            self._current, count, whole = source, 0, True
            for block in self._blocks(source):
                piece, resumed = self.sieve.sift(source.name, count, block)
                load.pieces += [piece] * bool(piece.wanted)
                for entry, row in resumed:
                    is_proved = row["status"] == "optimal" and row.get("proof") == "exact"
                    is_new = is_proved and not row.get("alternatives_asked") and not is_large(entry)
                    (load.proved if is_new else load.open).append((entry, row))
                load.kept += block.graphs - len(resumed) - sum(map(len, piece.wanted))
                count, size, taken = count + block.graphs, size + len(block.data), taken + 1
                whole = block.kind not in ("fault", "unreadable")
                if block.kind == "unreadable":
                    self.unreadable[source.name] = block.data.decode()
                if size >= blocks.LEAST_BYTES or taken >= _MOST_BLOCKS:
                    self.read |= ended
                    yield load
                    load, size, taken, ended = Load(), 0, 0, {}
            self._current, self._bytes_read = None, self._bytes_read + source.size
            if source.name in self.failures:
                continue
            ended[source.name] = {"read": self._how, "graphs": count, "whole": whole}
            if source.name not in self.unreadable:  # it may be readable next time, though unchanged
                ended[source.name]["fingerprint"] = self._fingerprint(source)
        self.read |= ended
        if taken:
            yield load

    def _blocks(self, source: Source) -> Iterator[Block]:
        try:
            yield from source.blocks(self._settings.reading, self._notify)
        except ReadError as error:  # the other files need not wait for this one
            self.failures[source.name] = error

    def _fingerprint(self, source: Source) -> str:
        return f"{source.size} {source.stamp} {self._settings.problem} {_READING}{self._nodes}"

    def _is_done(self, source: Source, manifest: Manifest) -> bool:
        facts = manifest.inputs.get(source.name)
        return (
            facts is not None
            and facts.get("fingerprint") == self._fingerprint(source)
            and facts["read"] == self._how
            and self.sieve.is_finished(source.name, facts["graphs"])
        )


def _has_size(source: Source, manifest: Manifest) -> bool:
    """Whether the file had this size when it was last read. A copy keeps that, but no stamp."""
    facts = manifest.inputs.get(source.name)
    return facts is not None and facts.get("fingerprint", "").startswith(f"{source.size} ")
