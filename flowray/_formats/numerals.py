"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

from flowray._formats.record import NO_COUNT
from flowray._network.errors import InputError
from flowray._network.numbers import Number, clipped, exact

_SPACED = re.compile(r"[-+]?\d{1,3}([ '\u00a0\u202f\u2009\u2019]\d{3})+([.,]\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[-+]?\d{1,3}(\.\d{3})+(,\d*)?"),
}
_NUMERIC = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+([eE][-+]?\d+)?")

NOISE_NOTICE = "negative flows that --unit rounds to 0 are read as 0"


def read_number(text: str, decimal: str) -> Number:
    """`decimal` is as in a Record. It matters only for values like 1,234 and 1.234."""
    if text.isascii() and text.isdigit() and len(text) < 100:
        return int(text)
    text = text.strip().replace("\u2212", "-")
    mark = _mark_of(text)
    if _EITHER.fullmatch(text):
        if decimal == "?" or (not decimal and "," in text):
            raise InputError(
                f"{clipped(text)} could be a decimal or a count of thousands; "
                "name the decimal mark with --decimal . or --decimal ,"
            )
        mark = decimal or "."
    if spaced := _SPACED.fullmatch(text):
        text = text.replace(spaced[1][0], "")
    if mark == ",":
        return exact(text.replace(".", "").replace(",", "."))
    return exact(text.replace(",", "") if mark else text)


def is_noise(text: str, noise: Number) -> bool:
    """Whether this is a negative number that is nearer to 0 than `noise`."""
    try:
        return text[:1] in ("-", "\u2212") and -noise < read_number(text, "?") < 0
    except InputError:
        return False


def looks_numeric(text: str) -> bool:
    return _NUMERIC.fullmatch(text) is not None


def looks_like_count(text: str) -> bool:
    return text == NO_COUNT or looks_numeric(text) or _SPACED.fullmatch(text) is not None


def decimal_mark(values: Iterable[str]) -> str:
    """The mark that the first telling one of `values` uses, or ""."""
    return next(filter(None, (_mark_of(value.strip()) for value in values)), "")


def _mark_of(text: str) -> str:
    if _EITHER.fullmatch(text):
        return ""
    if spaced := _SPACED.fullmatch(text):
        return (spaced[2] or "")[:1]
    if plain := _DECIMAL.fullmatch(text):
        return plain[1]
    return next((mark for mark, grouped in _GROUPED.items() if grouped.fullmatch(text)), "")
