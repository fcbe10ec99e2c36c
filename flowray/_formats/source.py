"""One input, wherever it lies."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import IO

from flowray._formats.block import Block
from flowray._formats.reader import blocks, guarded
from flowray._formats.record import Fact, ReadOptions, Record
from flowray._formats.retries import steady

_MOST_NOTICES = 10  # for each file


@dataclass
class Source:
    name: str
    """An absolute path, or a URL without its secrets."""
    size: int
    stamp: str
    """Changes whenever the content does."""
    opener: Callable[[], IO[bytes]]
    found: bool = False
    """Whether it came from a folder or a glob, where other files may lie too."""
    identity: Hashable = None
    """What the names of one local file have in common."""
    aliases: list[str] = field(default_factory=list)
    """Its other names among the inputs."""
    short_name: str | None = None
    """The name without its host or archive, under which older run folders have the rows."""
    is_stream: bool = False
    """Whether it is standard input or a pipe, whose name stands for other content each time."""
    facts: list[str] = field(default_factory=list)
    """How the content was understood, as far as it has been read."""
    parts: list["Source"] = field(default_factory=list)
    """The files of a table that lies in a folder of parts."""
    _open: IO[bytes] | None = field(default=None, repr=False)

    @property
    def file_name(self) -> str:
        """The name without its folder, archive or query. Its ending hints at the format."""
        name = self.short_name or self.name
        return (name.partition("?")[0] if name.startswith("http") else name).rpartition("/")[2]

    def open(self) -> IO[bytes]:
        self._open = steady(self.name, self.opener)
        return self._open

    def records(self, options: ReadOptions, notify: Callable[[str], None]) -> Iterator[Record]:
        return (record for block in self.blocks(options, notify) for record in block.records())

    def blocks(self, options: ReadOptions, notify: Callable[[str], None]) -> Iterator[Block]:
        """The graphs. Damage is a last block, but a fault on the way raises ReadError."""
        told: set[str] = set()

        def tell_once(notice: str) -> None:
            if isinstance(notice, Fact):
                self.facts += [notice] * (notice not in self.facts)
            elif notice not in told and len(told) < _MOST_NOTICES:
                told.add(notice)
                notify(f"{self.name}: {notice}")

        if self.parts:
            from flowray._formats.table_parts import split

            parts = [(part.name, part.open) for part in self.parts]
            return guarded(lambda: split(parts, options, tell_once), options, tell_once)
        return blocks(self.open, self.file_name, options, tell_once)

    @property
    def position(self) -> int:
        """The bytes read so far."""
        if self._open is None:
            return 0
        return self.size if self._open.closed else self._open.tell()
