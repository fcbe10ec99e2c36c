"""Where tasks run: in this process, or on Ray."""

from typing import Protocol

from flowray._batch.tasks import Event, Task


class Executor(Protocol):
    @property
    def room(self) -> int:
        """How many more tasks it can take now."""

    def submit(self, task: Task) -> None: ...

    def poll(self, seconds: float, waiting: int) -> list[Event]:
        """What has happened, after waiting at most `seconds`. `waiting` tasks want room."""

    def close(self) -> list[Event]:
        """Stop all work, leave no process behind, and hand over what was finished."""
