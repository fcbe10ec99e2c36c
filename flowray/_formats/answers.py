"""Result rows as text, for people and for other tools."""

import csv
import io
import json
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import repeat, zip_longest
from typing import Any

Row = Mapping[str, Any]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: object) -> str:
    """Users' text on one line, with nothing in it that a terminal would obey."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(text))


def number(value: float) -> str:
    return str(int(value)) if value == int(value) else repr(value)


def _rounded(value: float) -> str:
    return number(float(value) if value == int(value) else float(f"{float(value):.7g}"))


def verdict(row: Row) -> str:
    """A row's status, size, bound and message, in one line."""
    words: str = row["status"]
    if row["problem"].endswith("-flows"):
        if row.get("size") is not None:
            unique = ", unique" if row["unique"] else ""
            words += f", minimum cost {row['exact_cost']}{unique}, {row['size']} listed"
    elif row.get("size") is not None:
        words += f", size {row['size']}"
    if row["status"] in ("feasible", "unknown") and row.get("lower_bound") is not None:
        words += f", lower bound {row['lower_bound']}"
    if row.get("alternatives"):
        words += f", {_uniqueness(row)}"
    if row.get("error") is not None:
        words += f", error {_rounded(row['error'])}"
    if row["status"] in ("feasible", "unknown") and row.get("error_bound") is not None:
        words += f", at least {_rounded(row['error_bound'])}"
    if row.get("change"):
        words += f", after a total change of {number(row['change'])}"
    return words + (f": {printable(row['message'])}" if row.get("message") else "")


def _uniqueness(row: Row) -> str:
    if row["unique"] is not False:
        return "unique" if row["unique"] else "not known to be unique"
    return (
        f"one of {'at least ' * (not row['alternatives_complete'])}{max(2, row['alternatives']):,}"
    )


def marked(lines: list[str], certain: Sequence[bool] | None) -> list[str]:
    """The lines of elements, with a mark on those of the certain ones."""
    marks = ["  # certain" * each for each in certain or [False] * len(lines)]
    return [line.rstrip("\n") + mark for line, mark in zip(lines, marks)]


def place(row: Row) -> str:
    return printable(
        f"{row['file']}, graph {row['index']}" + f" ({row['name']})" * bool(row["name"])
    )


def text(row: Row) -> str:
    title = printable(row["name"]) or f"graph {row['index']}"
    lines = _lines(row)
    if slacks := row.get("slacks"):
        lines = [line.replace(" ", f"±{number(slack)} ", 1) for line, slack in zip(lines, slacks)]
    return "\n".join([f"# {title}: {verdict(row)}", *marked(lines, row.get("certain")), ""])


def catfish(row: Row) -> str:
    header = row.get("header") or f"# graph number = {row['index']} name = {row['name']}"
    lines = _lines(row)
    return f"{printable(header)} paths = {len(lines)}\n" + "".join(lines)


def paths_cycles(row: Row) -> str:
    paths, cycles = list[str](), list[str]()
    for line, nodes in zip(_lines(row), row.get("paths") or []):
        (cycles if nodes[0] == nodes[-1] else paths).append(line)
    return f"{len(paths)} {len(cycles)}\n" + "".join(paths + cycles)


def csv_header(fit: object, alternatives: object) -> str:
    more = ",error,error_bound,slack" if fit else ",unique,certain" if alternatives else ""
    return f"file,index,name,status,size,lower_bound,element,weight,path,message{more}\n"


def csv_rows(row: Row) -> str:
    """One line for each element, or a single one where there is none."""
    start = [_cell(row["file"]), row["index"], _cell(row["name"]), row["status"]]
    start += [row.get("size"), row.get("lower_bound")]
    elements = [
        [at, _plain(weight), _cell(" -> ".join(nodes))]
        for at, (weight, nodes) in enumerate(weighted(row))
    ]
    out = io.StringIO()
    # Quoted, so that a spreadsheet that splits at semicolons finds no cell inside a label.
    writer = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    slacks = row.get("slacks") or repeat(None)
    certain = row.get("certain") or repeat(None)
    for element, slack, is_certain in zip(elements or [[None] * 3], slacks, certain):
        fit = [_plain(value) for value in (row.get("error"), row.get("error_bound"), slack)]
        shared = [row.get("unique"), is_certain] * bool(row.get("alternatives_asked"))
        message = _cell(row.get("message") or "")
        writer.writerow([*start, *element, message, *fit * bool(row.get("fit")), *shared])
    return out.getvalue()


def jsonl(row: Row) -> str:
    return json.dumps(dict(row), ensure_ascii=False) + "\n"


WRITERS: dict[str, Callable[[Row], str]] = {
    "text": text,
    "catfish": catfish,
    "paths-cycles": paths_cycles,
    "csv": csv_rows,
    "jsonl": jsonl,
}


def weighted(row: Row) -> list[tuple[float | None, list[str]]]:
    """Each element's weight and labels. Those of a cover have no weight."""
    return list(zip_longest(row.get("weights") or (), row.get("paths") or ()))


def _plain(value: float | None) -> float | None:
    return int(value) if value is not None and value.is_integer() else value


def _lines(row: Row) -> list[str]:
    return [
        ("" if weight is None else f"{number(weight)} ") + f"{_words(nodes)}\n"
        for weight, nodes in weighted(row)
    ]


def _words(labels: Sequence[str]) -> str:
    """Blanks set labels apart, so those within a label become underscores."""
    return printable(" ".join("_".join(label.split()) for label in labels))


def _cell(content: str) -> str:
    """Spreadsheets run a cell that starts with = + - or @, unless an apostrophe comes first."""
    content = printable(content)
    return "'" + content if content.lstrip()[:1] in tuple("=+-@＝＋－＠") else content  # noqa: RUF001
