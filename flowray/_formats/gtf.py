"""The transcripts that elements of a splice graph or an intron graph spell, as GTF."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import quote

from flowray._formats.answers import Row, number, weighted
from flowray._network.attributes import AttributedGraph, Data
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import clipped, exact

_NAMES = {
    "sequence": ("chr", "chrom", "chromosome", "seqname", "seqid", "contig"),
    "start": ("start",),
    "end": ("end", "stop"),
    "kind": ("type", "feature"),
    "strand": ("strand",),
}
_STRAND_OF_TAIL = {"polya": "+", "polyt": "-"}
_TERMINALS = ("read_start", "read_end", *_STRAND_OF_TAIL)
_UNSAFE = re.compile(r'[\s"%;#=,\\\x00-\x1f\x7f-\x9f]')

Span = tuple[int, int]


class Feature(NamedTuple):
    """From `start` to `end`, both included and counted from 1."""

    start: int
    end: int
    kind: str
    sequence: str
    strand: str


@dataclass(frozen=True)
class Coordinates:
    """The annotation of a graph whose nodes lie on a genome. Values are checked when used."""

    nodes: dict[Hashable, Data]
    keys: dict[str, Any]

    def of(self, label: Hashable) -> Feature | None:
        """None for a node without a place, such as an artificial source."""
        data = self.nodes.get(label, {})
        value = {role: data.get(key) for role, key in self.keys.items()}
        if value["start"] is None and value["end"] is None:
            return None
        start, end = (_position(value[role], role, label) for role in ("start", "end"))
        if start > end:
            raise InputError(f"node {label} starts at {start}, after its end at {end}")
        if not value["sequence"]:
            raise InputError(f"GTF needs a chromosome, but node {label} has no attribute 'chr'")
        kind = str(value["kind"]).casefold()
        strand = {"+": "+", "1": "+", "-": "-", "-1": "-"}.get(str(value["strand"]))
        strand = strand or _STRAND_OF_TAIL.get(kind, "")
        return Feature(start, end, kind, str(value["sequence"]), strand)


def coordinates_in(graph: AttributedGraph) -> Coordinates | None:
    nodes = graph.on_nodes()
    keys = {role: nodes.take(None, names) for role, names in _NAMES.items()}
    return Coordinates(graph.nodes, keys) if keys["start"] and keys["end"] else None


def gtf(row: Row, network: FlowNetwork) -> str:
    """A transcript and its exons for each element."""
    if not isinstance(coordinates := network.annotation, Coordinates):
        raise InputError(
            "GTF needs coordinates: an IsoQuant folder, or nodes with the attributes "
            "chr, start and end"
        )
    gene = _safe(row["name"] or row["file"].rpartition("/")[2])
    lines = []
    for at, (weight, labels) in enumerate(weighted(row), 1):
        if not (features := [each for each in map(coordinates.of, labels) if each]):
            raise InputError(f"no node of element {at} has coordinates")
        if len({each.sequence for each in features}) > 1:
            raise InputError(f"element {at} lies on several chromosomes, which GTF cannot hold")
        strands = {each.strand for each in features} - {""}
        strand, exons = strands.pop() if len(strands) == 1 else ".", exons_of(features)
        ids = f'gene_id "{gene}"; transcript_id "{gene}.{at}";'
        facts = "" if weight is None else f' weight "{number(weight)}";'
        if certain := row.get("certain"):
            facts += f' certain "{str(certain[at - 1]).lower()}";'
        facts += f' path "{",".join(map(_safe, labels))}";'
        parts = [("transcript", exons[0][0], exons[-1][1], facts)]
        parts += [("exon", start, end, "") for start, end in exons]
        lines += [
            f"{_safe(features[0].sequence)}\tflowray\t{kind}\t{start}\t{end}\t.\t{strand}\t.\t"
            f"{ids}{more}\n"
            for kind, start, end, more in parts
        ]
    return "".join(lines)


def exons_of(features: Sequence[Feature]) -> list[Span]:
    """The exons from left to right.

    Where there are introns or terminals, the exons are what lies between them. An outer exon whose
    end is not known gets one base, which keeps the chain of introns.
    """
    ordered = sorted(features)
    if list(features) not in (ordered, ordered[::-1]):
        raise InputError("the nodes of an element do not follow each other along the chromosome")
    spans: list[Span] = []
    if any(each.kind in ("intron", *_TERMINALS) for each in ordered):
        start = ordered[0].start - (ordered[0].kind == "intron")
        for intron in (each for each in ordered if each.kind == "intron"):
            spans.append((start, intron.start - 1))
            start = intron.end + 1
        spans.append((start, ordered[-1].end + (ordered[-1].kind == "intron")))
    else:
        for each in ordered:
            joined = spans.pop() if spans and each.start <= spans[-1][1] + 1 else each[:2]
            spans.append((joined[0], max(joined[1], each.end)))
    for start, end in spans:
        if not 0 < start <= end:
            raise InputError(f"an element has no room for an exon before position {end + 1}")
    return spans


def _position(value: object, role: str, label: Hashable) -> int:
    try:
        position = exact(value)
    except InputError:
        position = 0
    if not isinstance(position, int) or position < 1:
        raise InputError(f"node {label} has the {role} {clipped(value)}, not a position from 1")
    return position


def _safe(text: str) -> str:
    """GTF has no escapes, so what would end a field or a line is spelled as in GFF3."""
    return _UNSAFE.sub(lambda match: quote(match[0], safe=""), text)
