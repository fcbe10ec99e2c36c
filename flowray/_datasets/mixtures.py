"""Seeded mixtures of strains, as the assembly graph of their reads in GFA."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from random import Random

_K, _READ = 31, 100  # the overlap of segments, and the length of a read
_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def strains(random: Random, count: int, length: int, distance: float) -> list[str]:
    """Each is a common ancestor with this share of its bases drawn anew."""
    ancestor = random.choices("ACGT", k=length)
    return [
        "".join(random.choice("ACGT") if random.random() < distance else b for b in ancestor)
        for _ in range(count)
    ]


def assembly(random: Random, mixture: list[tuple[int, str]]) -> Iterator[str]:
    """The lines of a compacted de Bruijn graph, with each segment on a random strand.

    Reads are free of errors and start at random, so that each strain has about its given coverage.
    """
    coverage: Counter[str] = Counter()
    for depth, bases in mixture:
        span, places = _READ - _K, len(bases) - _K
        changes = [0] * (places + span)
        for _ in range(round(depth * (places + span) / span)):
            start = random.randrange(1 - span, places)
            changes[max(0, start)] += 1
            changes[start + span] -= 1
        for at, reads in zip(range(places), accumulate(changes)):
            coverage[bases[at : at + _K + 1]] += reads
    segments = _segments(list(coverage))
    strands = [random.choice("+-") for _ in segments]
    starting: dict[str, list[int]] = {}
    for at, (words, strand) in enumerate(zip(segments, strands)):
        starting.setdefault(words[0][:-1], []).append(at)
        bases = words[0] + "".join(word[-1] for word in words[1:])
        shown = bases if strand == "+" else bases.translate(_COMPLEMENT)[::-1]
        yield f"S\t{at + 1}\t{shown}\tKC:i:{sum(coverage[word] for word in words)}\n"
    for at, words in enumerate(segments):
        for after in starting.get(words[-1][1:], ()):
            yield f"L\t{at + 1}\t{strands[at]}\t{after + 1}\t{strands[after]}\t{_K}M\n"


def _segments(words: list[str]) -> list[list[str]]:
    """The words in chains that do not branch."""
    following: dict[str, list[str]] = {}
    for word in words:
        following.setdefault(word[:-1], []).append(word)
    arrivals = Counter(word[1:] for word in words)
    inner = {node for node, onward in following.items() if len(onward) == arrivals[node] == 1}
    chains = [[word] for word in words if word[:-1] not in inner]
    for chain in chains:
        while chain[-1][1:] in inner:
            chain += following[chain[-1][1:]]
    return chains
