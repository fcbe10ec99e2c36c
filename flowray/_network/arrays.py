"""Arrays of 64-bit integers: what all kernels work on."""

from array import array
from typing import TypeAlias

Ints: TypeAlias = "array[int]"

UNLIMITED = 1 << 62
"""Above every flow, and small enough that one more flow can be added to it."""


def zeros(count: int) -> Ints:
    return array("q", bytes(8 * count))


def reals(count: int) -> "array[float]":
    return array("d", bytes(8 * count))


def grown(old: Ints, count: int) -> Ints:
    """A copy of `old` with room for `count` values, and at least twice as long."""
    new = array("q", bytes(old))
    new.frombytes(bytes(8 * max(len(new), count - len(new))))
    return new
