"""Single lines of the `.graph` family, as text."""

import csv
import re

from flowray._formats.numerals import looks_like_count, looks_numeric
from flowray._network.errors import InputError
from flowray._network.numbers import clipped


def title_in(text: str) -> tuple[str, str | None]:
    """The name of the graph that starts with `text`, and its first comment line."""
    header = text[:1000].lstrip()
    if (end := header.find("\n")) >= 0:
        header = header[:end]
    header = header.strip(' \t,;"')
    if not header.startswith("#"):
        return "", None
    named = header.find("name =") + len("name =")
    has_name = len("name =") <= named < len(header)
    return (header[named:] if has_name else header.lstrip("#")).strip(), header


def fields_of(line: str) -> list[str]:
    """Fields are set apart by blanks or, once a spreadsheet has saved them, by ; or , or tabs."""
    words = line.split()
    if "\t" in line and '"' not in line and (between := _between_tabs(line, len(words))):
        return between
    plain = '"' not in line and (";" not in line or _is_blank_separated(words))
    if plain and ("," not in line or (len(words) >= 3 and not words[0].endswith(","))):
        if len(words) > 3 and words[0][0] != "#":  # drop a comment after the edge
            words = re.split(r"\s#\s", line)[0].split()
        return words
    delimiter = next((mark for mark in ";\t," if mark in line), " ")
    try:
        cells = next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"cannot be split into fields: {error}") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells[0].split() if len(cells) == 1 else cells


def _between_tabs(line: str, words: int) -> list[str] | None:
    """The fields, if tabs alone make an edge of the line. Then a blank is part of a label."""
    cells = [cell.strip() for cell in line.split("\t") if cell.strip()]
    if len(cells) == words or cells[0].startswith("#"):
        return None
    if len(cells) == 2 and line.count("\t") == 2 and line.endswith("\t"):  # the flow is empty
        return cells
    if len(cells) > 3 and cells[len(cells) - 1].startswith("# "):
        cells.pop()
    return cells if len(cells) in (3, 4) and all(map(looks_like_count, cells[2:])) else None


def _is_blank_separated(words: list[str]) -> bool:
    """Whether a line is an edge whose labels happen to hold semicolons."""
    return len(words) == 3 and looks_numeric(words[2]) and ";" not in (words[0][-1], words[1][-1])


def count_in(word: str, line: str) -> int:
    whole, _, zeros = word.replace(",", ".").partition(".")
    if not whole.isdecimal() or len(whole) > 18 or zeros.strip("0"):
        raise not_an_edge(line)
    return int(whole)


def not_an_edge(line: str) -> InputError:
    words = line.split()
    is_path = len(words) > 4 and words[0].replace(".", "").isdigit()
    hint = "; this looks like a weighted path, as in a .truth file" if is_path else ""
    if len(fields_of(line)) == 2:
        hint = "; write ? for no count, or for edges alone use --nodes FILE or --problem cover"
    return InputError(
        f"expected 'tail head flow' or 'tail head low high', found {clipped(line.strip())}{hint}"
    )
