"""Labels that are one node although they are spelled apart, and those that only look alike."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from flowray._network.numbers import clipped

_FLOAT_ID = re.compile(r"(-?\d+)\.0+")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060]")
_PADDED = re.compile(r"\+?0*(\d+)")


def key_of(label: str) -> str:
    """What all spellings of one node share: Unicode's forms agree, and so do 2 and 2.0."""
    if label[-1:] == "0" and (whole := _FLOAT_ID.fullmatch(label)):
        return whole[1]
    return label if label.isascii() else unicodedata.normalize("NFC", label)


def has_twins(labels: Collection[str]) -> bool:
    """Whether two of these distinct labels are one node."""
    return len(set(map(key_of, labels))) < len(labels)


class Speller(dict[str, str]):
    """Gives for each label the first spelling of its node."""

    def __init__(self, labels: Iterable[str] = ()) -> None:
        self._first = {key_of(label): label for label in labels}

    def __missing__(self, label: str) -> str:
        first = self[label] = self._first.setdefault(key_of(label), label)
        return first


def look_alikes(labels: Iterable[str]) -> str | None:
    """A notice of two distinct labels that a reader would take for one, if there are such."""
    seen: dict[str, str] = {}
    for label in labels:
        if (other := seen.setdefault(_look_of(label), label)) != label:
            nodes = "one node" if key_of(other) == key_of(label) else "two nodes"
            shown = [clipped(each) for each in sorted((other, label))]
            if not label.isascii() or not other.isascii():
                shown = [each.encode("ascii", "backslashreplace").decode() for each in shown]
            return f"the labels {shown[0]} and {shown[1]} look alike, and are read as {nodes}"
    return None


def _look_of(label: str) -> str:
    look = key_of(label)
    if not look.isascii():
        look = unicodedata.normalize("NFKC", _INVISIBLE.sub("", look))
    if look[:1] in "+0" and (number := _PADDED.fullmatch(look)):
        return number[1]
    return " ".join(look.split()).casefold() if len(look) > 1 else look  # a and A are both usual
