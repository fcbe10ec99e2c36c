"""Kernels keep their work arrays between graphs. Each thread has its own."""

import threading
from collections.abc import Callable
from typing import TypeVar, cast

GC_THRESHOLD = 200_000
"""For processes of our own. Solving makes millions of short-lived lists, and hardly any cycles."""

_Kernel = TypeVar("_Kernel")
_threads = threading.local()


def workspace(kind: Callable[[], _Kernel]) -> _Kernel:
    """This thread's instance of `kind`. What it holds lasts only until its next use."""
    kernels = cast(dict[object, _Kernel], vars(_threads))
    if kind not in kernels:
        kernels[kind] = kind()
    return kernels[kind]


def discard_workspace() -> None:
    """For after a kernel has failed, which may leave its arrays in any state."""
    vars(_threads).clear()
