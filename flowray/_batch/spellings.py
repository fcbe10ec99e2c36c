"""Finds the names in a run folder that are other spellings of an input."""

from collections.abc import Hashable, Iterator
from pathlib import Path

from flowray._batch.rows import INVALID, STATUS
from flowray._batch.store.journal import Journal
from flowray._batch.store.manifest import Manifest
from flowray._formats.block import digest_of
from flowray._formats.local import identity_of, name_of, path_of
from flowray._formats.sources import Source
from flowray._formats.urls import canonical, is_url, local_part


class Spellings:
    """Where the names leave a doubt, the graphs decide, and rows in doubt stay as they are."""

    def __init__(self, manifest: Manifest, journal: Journal, sources: list[Source]) -> None:
        self._manifest, self._journal, self._sources = manifest, journal, sources
        self._stored = [
            *reversed(manifest.inputs),
            *(journal.layout.spans.keys() - manifest.inputs.keys()),
        ]
        self._named = {source.name for source in sources}
        self._shortened: dict[str | None, list[Source]] = {}
        for source in sources:
            self._shortened.setdefault(source.short_name, []).append(source)
        self._merged: dict[str, list[str]] = {}
        self.renamed: dict[str, str] = {}
        """The right name for each stored one that differs, the latest input first."""
        self.repeats: list[str] = []
        """Stored names that are no inputs any more, and whose graphs all have rows elsewhere."""
        for name in self._stored:
            if name not in self._named and is_url(name):
                self._place_url(name)
        self._place_links()

    def _place_url(self, name: str) -> None:
        if (path := local_part(name)) != name:
            self.renamed[name] = name_of(Path(path))
        elif (public := canonical(name)) != name:
            # A token may have selected the content. Then the rows are not a repeat.
            target, number = public, 1
            while self._differs(name, target):
                target = f"{public} ({(number := number + 1)})"
            self.renamed[name] = target
            self._merged.setdefault(target, []).append(name)
        elif origin := next(self._origins(name), None):
            self.renamed[name] = origin.name
        elif self._is_hidden_repeat(name):
            self.repeats.append(name)

    def _origins(self, name: str) -> Iterator[Source]:
        """The inputs that a name without its host or archive can have stood for."""
        for source in self._shortened.get(name, []):
            if self._digests(name) <= self._read(source, name):
                yield source

    def _is_hidden_repeat(self, name: str) -> bool:
        root, hidden, _ = name.rpartition("/")[0].partition("/.")
        if not hidden or not self._digests(name):
            return False
        beside = (each for each in self._named if each.startswith(f"{root}/"))
        return self._digests(name) <= set().union(*map(self._digests, beside))

    def _place_links(self) -> None:
        """Each local file gets one name. A source may take over a stored one."""
        spelled = dict.fromkeys(self.renamed.get(name, name) for name in self._stored)
        files: dict[Hashable, list[str]] = {}
        seen = {source.name: source.identity for source in self._sources}
        for name in spelled:
            if name[0] == "/" and (identity := seen.get(name) or identity_of(path_of(name))):
                files.setdefault(identity, []).append(name)
        sources = {source.identity: source for source in self._sources}
        moves: dict[str, str] = {}
        for identity, names in files.items():
            source = sources.get(identity)
            given = [source.name, *source.aliases] if source else []
            if len({*names, *given[:1]}) == 1:
                continue
            # A link may have led to another file when its rows were made.
            known = self._read(source, names[0]) if source else self._digests(_plainest(names))
            same = [name for name in names if name in given or self._digests(name) & known]
            if not (source or same):
                continue
            best = _plainest([*same, *given[:1]])
            if source:
                source.name = best
            moves |= {name: best for name in same if name != best}
        self.renamed = {old: moves.get(new, new) for old, new in self.renamed.items()} | moves

    def _differs(self, name: str, target: str) -> bool:
        names = [target, *self._merged.get(target, [])]
        theirs = set().union(*map(self._digests, names))
        return bool(theirs and self._digests(name)) and theirs.isdisjoint(self._digests(name))

    def _digests(self, name: str) -> set[int]:
        from flowray._batch.store.digests import DigestIndex

        spans = self._journal.layout.spans.get(name, [])
        index = DigestIndex(self._journal, {span.part for span in spans})
        ids = index.all_ids(spans)
        return set(index.digests[ids[(ids >= 0) & (index.marks[ids] & STATUS != INVALID)]].tolist())

    def _read(self, source: Source, stored_as: str) -> set[int]:
        reading = self._manifest.settings_for(stored_as).reading
        return set(map(digest_of, source.records(reading, lambda _: None)))


def _plainest(names: list[str]) -> str:
    """The first that is no link, or else the first."""
    return min(names, key=lambda name: path_of(name).is_symlink())
