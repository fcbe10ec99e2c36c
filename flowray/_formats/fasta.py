"""The sequences that elements of an assembly graph spell, as FASTA."""

from collections.abc import Hashable
from dataclasses import dataclass

from flowray._formats.answers import Row, number, printable, weighted
from flowray._formats.record import LARGEST_GRAPH
from flowray._network.errors import InputError
from flowray._network.flow import FlowNetwork

_COMPLEMENT = str.maketrans("ACGTURYKMBVDHacgturykmbvdh", "TGCAAYRMKVBHDtgcaayrmkvbhd")
_LINE = 80


@dataclass(frozen=True)
class Sequences:
    """The annotation of an assembly graph."""

    bases: dict[str, str | None]
    """By segment, on its forward strand. None where the file leaves them out."""
    lengths: dict[str, int | None]
    overlaps: list[int]
    """By edge: how many first bases of its head repeat the end of its tail."""

    def of(self, label: Hashable) -> str:
        """The bases of a segment with its strand, such as `12-`. Unknown ones are N."""
        name, strand = str(label)[:-1], str(label)[-1]
        if (bases := self.bases[name]) is not None:
            return bases if strand == "+" else bases.translate(_COMPLEMENT)[::-1]
        if (length := self.lengths[name]) is None or length > LARGEST_GRAPH:
            raise InputError(f"segment {name} has no sequence, and no length that N could fill")
        return "N" * length


def fasta(row: Row, network: FlowNetwork) -> str:
    """One entry for each element. A circular one does not repeat its start at its end."""
    if not isinstance(sequences := network.annotation, Sequences):
        raise InputError("FASTA needs sequences, which only a GFA input has")
    entries = []
    for at, ((weight, labels), edges) in enumerate(zip(weighted(row), row["edges"]), 1):
        is_circular = bool(edges) and labels[0] == labels[-1]
        pieces = [sequences.of(n)[sequences.overlaps[e] :] for n, e in zip(labels[1:], edges)]
        if is_circular:
            bases = pieces[-1] + "".join(pieces[:-1])
        else:
            bases = sequences.of(labels[0]) + "".join(pieces)
        facts = [f"{row['name']}.{at}", *([] if weight is None else [f"weight={number(weight)}"])]
        facts += [f"length={len(bases)}", f"circular={str(is_circular).lower()}"]
        facts += [
            f"certain={str(each).lower()}" for each in (row.get("certain") or [])[at - 1 : at]
        ]
        facts.append(f"path={','.join(labels[: len(labels) - is_circular])}")
        entries.append(">" + " ".join(printable("_".join(fact.split())) for fact in facts))
        entries += (bases[start : start + _LINE] for start in range(0, len(bases), _LINE))
    return "".join(line + "\n" for line in entries)
