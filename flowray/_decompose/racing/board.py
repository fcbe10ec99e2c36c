"""Where the thread of a racer's stages meets the threads that carry its mail."""

from functools import partial
from threading import Lock
from time import monotonic

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.racing.findings import (
    Bulletin,
    Course,
    Finding,
    Findings,
    Sketch,
    merge,
)
from flowray._network.deadline import Deadline

HEAD_START = 0.3  # seconds that the lead runs alone, which is enough for nearly all graphs
MAIL_SECONDS = 0.02  # between two calls of `bulletin`


class Board:
    """The attempts learn from other racers only between stages, in `catch_up`.

    A stage that has refuted the size `bound` goes on to `bound + 1`, which would be false if the
    bound had moved meanwhile. So all that mail can do to a running stage is to cancel it.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._known: Findings = {}
        self._unsent: Findings = {}
        self._unread: Findings = {}
        self._attempts: list[Attempt] = []
        self._deadline: Deadline | None = None
        self._goal: int | None = None
        self._invites_at: float | None = None
        self._is_over = False

    def watch(
        self, attempts: list[Attempt], seconds: float, invites: bool, goal: int | None = None
    ) -> Deadline:
        """A deadline that is cancelled once the race is over. `goal` is a size that is enough."""
        for at, attempt in enumerate(attempts):
            attempt.on_gain = partial(self._post, at, attempt)
            attempt.on_gain()
        with self._lock:
            self._attempts, self._goal, self._deadline = attempts, goal, Deadline(seconds)
            self._invites_at = monotonic() + HEAD_START if invites else None
            return self._deadline

    def _post(self, at: int, attempt: Attempt) -> None:
        with self._lock:
            self._unsent |= merge(self._known, {at: Finding.of(attempt)})

    def catch_up(self) -> None:
        """Only for the thread of the stages."""
        with self._lock:
            unread, self._unread = self._unread, {}
        for at, finding in unread.items():
            finding.teach(self._attempts[at])
        for at, attempt in enumerate(self._attempts):
            if attempt.weightings:  # stages set these without a word
                self._post(at, attempt)

    def hear(self, findings: Findings | None) -> None:
        """None ends the race."""
        with self._lock:
            self._unread |= merge(self._known, findings or {})
            self._is_over |= findings is None or self._is_decided()
        self._stop_if_over()

    def bulletin(self) -> Bulletin | None:
        """What this racer has found since the last call. Call it often: it also ends the race."""
        self._stop_if_over()  # again, as SCIP misses an interruption just before it starts
        with self._lock:
            if not (self._deadline and self._unsent) or monotonic() < (self._invites_at or 0):
                return None
            course = None if self._invites_at is None else self._course(self._deadline)
            findings, self._unsent, self._invites_at = self._unsent, {}, None
            # Until it has caught up, a racer cannot see that its finding meets another's.
            self._is_over |= bool(self._unread) and self._is_decided()
        self._stop_if_over()
        return Bulletin(findings, course)

    def _course(self, deadline: Deadline) -> Course:
        parts = [Sketch.of(attempt.graph) for attempt in self._attempts]
        flows = [attempt.flow for attempt in self._attempts]
        return Course(parts, flows, self._attempts[0].options, deadline.left())

    def _is_decided(self) -> bool:
        if not self._attempts:
            return False
        known = self._known.values()
        bound = sum(finding.bound for finding in known)
        if any(f.obstacle for f in known) or (self._goal is not None and bound > self._goal):
            return True
        sizes = [len(finding.best) for finding in known if finding.best is not None]
        return len(sizes) == len(known) and sum(sizes) <= max(bound, self._goal or 0)

    def _stop_if_over(self) -> None:
        if self._is_over and self._deadline:
            self._deadline.cancel()
