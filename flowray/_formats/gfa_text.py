"""GFA 1, cut into its connected components. Links may come anywhere, so the file is held whole."""

import csv
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator

from flowray._formats.record import LARGEST_GRAPH, ReadOptions, Record, UnreadableError
from flowray._network.components import DisjointSets
from flowray._network.errors import InputError
from flowray._network.numbers import clipped

SIGN = re.compile(
    r'\A(\s*(#|"?[CPW]"?\t).*\n)*\s*"?(H"?[\t ,;]+"?\w\w:\w:|S"?\t[^\t]+\t"?[ACGTNacgtn*]+"?\s'
    r"|S[ ,;]+[^\s,;]+[ ,;]+[ACGTN*]+[ ,;]+\w\w:\w:"
    r'|L"?[\t ]+\S+[\t ]+"?[-+]"?[\t ]+\S+[\t ]+"?[-+])'
)
DEPTH_TAGS, TOTAL_TAGS = ("DP", "dp", "km", "rd"), ("KC", "RC", "FC")
"""The former give the coverage itself, and the latter its sum along the segment."""

_TAG = re.compile(r"(\w\w):\w:(.*)")
_LEAST_FIELDS = {"S": 3, "L": 5, "J": 5, "P": 3, "W": 7}

Line = tuple[int, list[str]]
"""Its number, and its fields."""


def split(
    lines: Iterator[str], options: ReadOptions, notify: Callable[[str], None]
) -> Iterator[Record]:
    """A record for each component, in the order of their first lines."""
    kept = list(_graph_lines(lines, bool(options.gfa_paths), notify))
    if not any(fields[0] == "S" for _, fields in kept):
        raise InputError("the GFA file has no segments")
    ids: dict[str, int] = {}
    named = [[ids.setdefault(name, len(ids)) for name in _names_in(line)] for _, line in kept]
    components = DisjointSets(len(ids))
    for (_, fields), segments in zip(kept, named):
        if fields[0] in "LJ":
            components.join(*segments)
    members: dict[int, list[Line]] = {}
    for line, segments in zip(kept, named):
        members.setdefault(components.find(segments[0]), []).append(line)
    owner, tag = _coverage_tag(kept, options.flow_column, notify)
    overlaps = Counter("".join(fields[5:6]) for _, fields in kept if fields[0] == "L")
    usual = max(overlaps, key=overlaps.__getitem__, default="0M")
    for own in members.values():
        first = own[0][0]
        name = next((fields[1] for _, fields in own if fields[0] == "S"), own[0][1][1])
        text = json.dumps([name, owner, tag, usual, [(at - first, fields) for at, fields in own]])
        if len(text) > LARGEST_GRAPH:
            raise UnreadableError(f"line {first}: a graph is longer than the limit of 256 MiB")
        yield Record("gfa", text, first)


def tags_in(fields: list[str]) -> dict[str, str]:
    optional = fields[3 if fields[0] == "S" else 5 :]
    return {found[1]: found[2] for found in map(_TAG.match, optional) if found}


def steps_in(fields: list[str]) -> list[list[str]]:
    """The unbroken stretches of a P or W line, as segments with their strands."""
    if fields[0] == "W":
        steps = re.findall(r"([<>])([^<>]+)", fields[6])
        return [[name + "+-"[way == "<"] for way, name in steps]]
    return [re.split(r"(?<=[-+]),", stretch) for stretch in re.split(r"(?<=[-+]);", fields[2])]


def _graph_lines(
    lines: Iterator[str], with_paths: bool, notify: Callable[[str], None]
) -> Iterator[Line]:
    left_out: Counter[str] = Counter()
    for number, line in enumerate(lines, 1):
        fields = _fields_of(line)
        kind = "".join(fields[:1])
        if kind == "E" or (kind == "H" and any(f.startswith("VN:Z:2") for f in fields)):
            raise InputError(f"line {number}: this is GFA 2; convert it to GFA 1")
        if kind in ("", "H") or kind[0] == "#":
            continue
        if len(kind) > 1 or not kind.isalpha() or len(fields) < _LEAST_FIELDS.get(kind, 0):
            raise InputError(f"line {number}: {clipped(line.strip())} is no whole line of GFA")
        if kind in "SLJ" or (with_paths and kind in "PW"):
            yield number, fields
        else:
            left_out[kind] += 1
    for kind, count in left_out.items():
        hint = "; --gfa-paths makes subpaths of them" if kind in "PW" else ""
        notify(f"left out {count:,} {kind} {'line' if count == 1 else 'lines'}{hint}")


def _fields_of(line: str) -> list[str]:
    """Fields are set apart by tabs, unless an editor or a spreadsheet has changed that."""
    line = line.strip()
    delimiter = "\t" if "\t" in line else line.lstrip('"')[1:].lstrip('"')[:1]
    if '"' in line and delimiter in tuple("\t,;") and len(line) < csv.field_size_limit():
        fields = next(csv.reader([line], delimiter=delimiter))
    else:
        fields = line.split(delimiter if delimiter in tuple("\t,;") else None)
    return [field for field in (each.strip().strip('"') for each in fields) if field]


def _names_in(fields: list[str]) -> list[str]:
    if fields[0] in "PW":
        return ["".join(steps_in(fields)[0][:1])[:-1]]
    return fields[1:2] if fields[0] == "S" else [fields[1], fields[3]]


def _coverage_tag(
    lines: list[Line], wanted: str | None, notify: Callable[[str], None]
) -> tuple[str, str]:
    """The kind of line that has the coverage, and its tag. Both are empty if none has any."""
    present: dict[str, set[str]] = {"S": set(), "L": set()}
    for _, fields in lines:
        if fields[0] in present:
            present[fields[0]].update(tags_in(fields))
    tags = [wanted] if wanted else [*DEPTH_TAGS, *TOTAL_TAGS, "EC", "ec"]
    found = [(kind, tag) for kind in present for tag in tags if tag in present[kind]]
    if wanted and not found:
        raise InputError(f"--flow-column {wanted} is no tag of a segment or a link")
    if found and found[0][0] != found[-1][0]:
        notify(
            f"the coverage is the segments' {found[0][1]}; the links' {found[-1][1]} is not used"
        )
    return found[0] if found else ("", "")
