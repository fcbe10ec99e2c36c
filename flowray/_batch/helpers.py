"""Racing for `flowray solve` and `decompose`, whose lead runs in the caller's own thread."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event, Thread
from typing import TYPE_CHECKING

from flowray._batch.settings import Settings
from flowray._decompose.racing.board import MAIL_SECONDS, Board
from flowray._network.errors import FlowrayError

if TYPE_CHECKING:
    from flowray._batch.executors.racing import RacingExecutor


class Helpers:
    """All of `settings.workers` but one. Ray starts only once a graph has invited them."""

    def __init__(self, settings: Settings, notify: Callable[[str], None]) -> None:
        self._settings, self._notify = settings, notify
        self._count = (settings.workers or 1) - 1 if settings.may_race else 0
        self._board: Board | None = None
        self._executor: RacingExecutor | None = None
        self._closed = Event()
        self._thread = Thread(target=self._serve, daemon=True)

    def __enter__(self) -> "Helpers":
        if self._count:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._count:
            self._closed.set()
            self._thread.join()

    def next_board(self) -> Board | None:
        """For the lead of the next graph, if it has helpers. The race before it ends."""
        self._board = Board() if self._count else None
        return self._board

    def _serve(self) -> None:
        try:
            self._carry_mail()
        except FlowrayError as error:
            from flowray._batch.executors.cluster import RESUMES

            reason = str(error).removesuffix(RESUMES)
            self._notify(f"going on with one worker: {reason}")
        finally:
            if self._executor:
                self._executor.close()

    def _carry_mail(self) -> None:
        board = None
        while not self._closed.is_set():
            before, board = board, self._board
            if self._executor and before and before is not board:
                self._executor.finish(before)
            if board and (bulletin := board.bulletin()):
                self._on_ray().hear(board, bulletin)
            if self._executor:
                self._executor.poll(MAIL_SECONDS, 0)
            else:
                self._closed.wait(MAIL_SECONDS)

    def _on_ray(self) -> "RacingExecutor":
        from flowray._batch.executors.racing import RacingExecutor

        if self._executor is None:
            settings = replace(self._settings, workers=self._count)
            self._executor = RacingExecutor(settings, self._notify)
        return self._executor
