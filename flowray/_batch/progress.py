"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

import sys
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.progress

_LINE_EVERY = 10.0  # seconds


class Progress:
    def __init__(self, quiet: bool) -> None:
        self.done = 0
        self._quiet = quiet
        self._bar: rich.progress.Progress | None = None
        self._next_line = monotonic() + _LINE_EVERY

    def notify(self, notice: str) -> None:
        if not self._quiet:
            self.warn(notice)

    def warn(self, notice: str) -> None:
        """Also in a quiet run."""
        with suppress(OSError):  # a closed pipe or a lost terminal is no reason to stop
            if self._bar is not None:
                self._bar.console.print(notice, markup=False, highlight=False, emoji=False)
            else:
                print(notice, file=sys.stderr, flush=True)

    def update(self, read: float, still_open: int) -> None:
        if self._quiet:
            return
        text = f"{self.done:,} done, {still_open:,} in the deep pass"
        if sys.stderr.isatty():
            share = read * self.done / max(1, self.done + still_open)
            with suppress(OSError):
                self._bar = self._bar or _started_bar()
                self._bar.update(self._bar.task_ids[0], completed=share, description=text)
        elif monotonic() > self._next_line:
            self._next_line = monotonic() + _LINE_EVERY
            self.notify(f"{text}, {read:.0%} of the input read")

    def close(self) -> None:
        if self._bar is not None:
            with suppress(OSError):
                self._bar.stop()
            self._bar = None


def _started_bar() -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.TimeElapsedColumn(), "{task.description}"
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True)
    bar.add_task("", total=1)
    bar.start()
    return bar
