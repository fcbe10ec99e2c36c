"""The work on one locked run folder: mending it, the rounds, and publishing the results."""

from collections.abc import Callable

from flowray._batch.driver import Driver
from flowray._batch.feed import Feed
from flowray._batch.progress import Progress
from flowray._batch.settings import Settings
from flowray._batch.spellings import Spellings
from flowray._batch.store.alternatives import listed_names, publish_alternatives
from flowray._batch.store.flows import FlowFiles
from flowray._batch.store.folder import Folder
from flowray._batch.store.journal import PARTS, Journal, part_names
from flowray._batch.store.manifest import MANIFEST, InputFacts, Manifest, read_manifest
from flowray._batch.store.publishing import RESULTS, publish
from flowray._formats.local import names_a_stream, path_of
from flowray._formats.retries import ReadError
from flowray._formats.sources import Source
from flowray._formats.urls import without_secrets
from flowray._network.errors import FlowrayError


class Session:
    def __init__(self, folder: Folder, settings: Settings, progress: Progress) -> None:
        self._folder, self._progress = folder, progress
        folder.sweep()
        if settings.fresh:
            _discard(folder)
        manifest = read_manifest(folder)
        if manifest is None and (part_names(folder) or RESULTS in folder.names("")):
            raise FlowrayError(
                f"{folder.location} has results but no {MANIFEST}; use another folder, or --fresh"
            )
        self._manifest = manifest or Manifest()
        self._journal = Journal(folder, self._manifest)
        self._is_first_round = True
        self.counts: dict[str, int] = {}
        self.failures = 0
        self.unreadable: dict[str, str] = {}

    def round(
        self, sources: list[Source], settings: Settings, should_stop: Callable[[], bool]
    ) -> bool:
        folder, manifest = self._folder, self._manifest
        manifest.adopt(settings, folder.location)
        journal = self._journal
        if self._is_first_round:
            self._is_first_round = False
            self._mend()
            self._respell(sources)
            self._note_inputs(sources)
        flows = FlowFiles(folder)
        feed = Feed(sources, settings, journal, manifest, flows, self._progress.notify)
        manifest.finished = False
        if settings.alternatives and manifest.listed is None:
            manifest.listed = []
        manifest.save(folder)
        self._progress.done = 0
        driver = Driver(feed, journal, flows, settings, self._progress)
        failure = None
        try:
            manifest.finished = driver.run(should_stop)
        except FlowrayError as error:  # what is finished is saved all the same
            failure = error
        journal.flush()
        # Only when all of a file's rows are in the journal may its old last rows go.
        read = feed.read if driver.every_graph_has_a_row else {}
        self.unreadable = feed.unreadable
        if reopened := feed.sieve.reopened:
            self._progress.warn(
                f"reopened {reopened:,} {'row' if reopened == 1 else 'rows'} that "
                "flowray 0.1 may have got wrong; valid answers were kept"
            )
        if misread := feed.misread:
            others = f" and {len(misread) - 1:,} more" if misread[1:] else ""
            self._progress.warn(
                f"flowray 0.1 read {misread[0]}{others} in another way; "
                "the graphs that differ are solved again"
            )
        if feed.failures:
            manifest.finished, failure = False, failure or _in_one_line(feed.failures)
        del driver, feed
        self._publish(read, self._former_parts(sources, read))
        if failure:
            raise failure
        return manifest.finished

    def _respell(self, sources: list[Source]) -> None:
        found = Spellings(self._manifest, self._journal, sources)
        if not (found.renamed or found.repeats):
            return
        from flowray._batch.store.respelling import respell

        respell(self._journal, self._manifest, found.renamed, found.repeats)
        for old, new in list(found.renamed.items())[:1]:
            others = f", and so for {len(found.renamed) - 1:,} more" * (len(found.renamed) > 1)
            if without_secrets(old) == old:
                self._progress.notify(f"the rows of {old} are now those of {new}{others}")
            else:
                self._progress.notify(f"the stored name of {new} has lost its secrets{others}")
        for name in found.repeats:
            self._progress.notify(f"the rows of {name} go, as they repeat those of other files")

    def _note_inputs(self, sources: list[Source]) -> None:
        for source in sources:
            facts = self._manifest.inputs.get(source.name)
            fingerprint = facts.get("fingerprint", "") if facts else ""
            is_other = source.is_stream and source.stamp not in fingerprint.split()
            if is_other and (count := self._journal.layout.row_count(source.name)):
                self._progress.warn(
                    f"what is read from {source.name} now replaces the {count:,} "
                    f"{'row' if count == 1 else 'rows'} read from it before; "
                    "to keep both, use files or another folder"
                )
        named = {source.name for source in sources}
        files = (file for file in self._manifest.inputs if file[0] == "/" and file not in named)
        gone = [file for file in files if not (path_of(file).exists() or names_a_stream(file))]
        if gone:
            others = f" and {len(gone) - 1:,} more" if gone[1:] else ""
            self._progress.notify(f"the rows of {gone[0]}{others} stay, though the input is gone")

    def _mend(self) -> None:
        journal = self._journal
        if not journal.lost:
            return
        from flowray._batch.store.results import restore

        self._progress.notify(
            f"{PARTS}/{journal.lost[0]} is damaged or gone; what it lacks is solved again"
        )
        for facts in self._manifest.inputs.values():
            facts.pop("fingerprint", None)
        self._manifest.save(self._folder)
        restore(journal)
        for name in journal.torn:
            self._folder.remove(f"{PARTS}/{name}")

    def _former_parts(self, sources: list[Source], read: dict[str, InputFacts]) -> list[str]:
        """The parts that have rows of their own, where their whole table has now been read."""
        found: list[str] = []
        for table in (each for each in sources if each.parts and each.name in read):
            parts = [part.name for part in table.parts if part.name in self._manifest.inputs]
            if parts and table.name not in self.unreadable:
                found += parts
                self._progress.warn(
                    f"{table.name} is one table in parts, which were read one by one before; "
                    "the graphs that differ are solved again"
                )
        return found

    def _publish(self, read: dict[str, InputFacts], dropped: list[str]) -> None:
        journal, manifest = self._journal, self._manifest
        stale = list(journal.notes) != manifest.published or RESULTS not in self._folder.names("")
        for file, facts in read.items():
            stale |= journal.layout.truncate(file, facts["graphs"])
        for file in dropped:
            stale |= journal.layout.truncate(file, 0)
            del manifest.inputs[file]
        manifest.inputs |= read
        if stale and manifest.listed:
            manifest.listed = []
        if stale:
            publish(journal, manifest)
        if manifest.listed is not None and not (
            manifest.listed and manifest.listed == listed_names(self._folder)
        ):
            manifest.listed = publish_alternatives(journal)
        if manifest.listed or not stale:
            manifest.save(self._folder)
        self.counts, self.failures = journal.counts()


def _in_one_line(failures: dict[str, ReadError]) -> FlowrayError:
    first, *others = failures.values()
    more = f" (and {len(others):,} more inputs)" if others else ""
    return FlowrayError(f"{first}{more}; all else is saved, and the same command tries again")


def _discard(folder: Folder) -> None:
    """Only flowray's own files go. The manifest goes last, so that half a discard is no new run."""
    for name in part_names(folder):
        folder.remove(f"{PARTS}/{name}")
    FlowFiles(folder).discard_all()
    for name in listed_names(folder):
        folder.remove(name)
    folder.remove(RESULTS)
    folder.remove(MANIFEST)
