"""Results go to standard output or a file, and everything else to standard error."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO

from flowray._formats.answers import printable

BAD_ROWS = 3
"""The exit status when the work is done, but some rows are invalid or errors."""


class _Pipe(io.FileIO):
    """A standard stream whose reader may leave, as `head` does. What follows is dropped."""

    ends_command = False
    _refused = _failed = False

    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except BrokenPipeError:
            # One refusal is let pass: it may be the last line before an exit status that matters.
            if self._refused and self.ends_command:
                self.ends_command = False
                raise SystemExit(0) from None
            self._refused = True
        except OSError:
            if not self._failed:  # a full disk is reported once
                self._failed = True
                raise
        return len(content)


@contextmanager
def quiet_pipes() -> Iterator[None]:
    """Within it, a closed standard output ends a command quietly; a closed standard error does not.

    Typer and Rich would each exit with 1, so they must never see the broken pipe.
    """
    originals = sys.__stdout__, sys.__stderr__
    if None in originals or originals != (sys.stdout, sys.stderr):  # closed, or captured
        yield
        return
    results, messages = _Pipe(1, "w", closefd=False), _Pipe(2, "w", closefd=False)
    results.ends_command = True
    with (
        redirect_stdout(_text(results, sys.stdout, line_buffering=results.isatty())),
        redirect_stderr(_text(messages, sys.stderr, line_buffering=True)),
    ):
        try:
            yield
        finally:
            results.ends_command = False
            try:
                sys.stdout.flush()
            except OSError as error:
                sys.exit(f"error: standard output: {error.strerror}")


def _text(pipe: _Pipe, like: TextIO, line_buffering: bool) -> TextIO:
    buffered = io.BufferedWriter(pipe)
    return io.TextIOWrapper(buffered, like.encoding, like.errors, line_buffering=line_buffering)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def output(file: Path | None, encoding: str = "utf-8") -> Iterator[TextIO]:
    if file is None or str(file) == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
            if os.environ.get("PYTHONUNBUFFERED"):
                sys.stdout.reconfigure(line_buffering=True)
        yield sys.stdout
        sys.stdout.flush()
    else:
        with suppress(BrokenPipeError), file.open("w", encoding=encoding, newline="") as stream:
            yield stream
