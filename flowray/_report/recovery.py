"""How well the answers of a run recover planted ones."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise, repeat

import polars as pl

from flowray._formats.truth import Planted


def recovered(run: pl.LazyFrame, truth: Iterable[tuple[str, Planted]]) -> dict[str, float]:
    """Shares as floats, and counts. Graphs match by name, and those of one name in their order."""
    waiting: dict[str, list[Planted]] = {}
    for name, answer in truth:
        waiting.setdefault(name, []).append(answer)
    tally: Counter[str] = Counter()
    marked: Counter[tuple[bool, bool]] = Counter()  # by whether certain, and whether planted
    named = run.select("name", "weights", "paths", "certain").filter(pl.col("name").is_in(waiting))
    for batch in named.collect_batches(chunk_size=10_000):
        for name, weights, paths, certain in batch.iter_rows():
            if not waiting[name]:
                continue
            planted = Counter((weight, _route(path)) for weight, path in waiting[name].pop(0))
            routes, true = list(map(_route, paths or [])), {route for _, route in planted}
            found = Counter(zip(weights or repeat(0), routes))
            tally["graphs matched"] += 1
            tally["planted routes"] += len(true)
            tally["routes reported"] += len(routes)
            tally["routes recovered"] += len(true.intersection(routes))
            tally["with their exact weight"] += (planted & found).total()
            tally["graphs with just the planted routes"] += true == set(routes)
            tally["with just the planted weights too"] += planted == found
            tally["graphs at or below the planted size"] += 0 < len(routes) <= planted.total()
            marked.update(zip(certain or [], (route in true for route in routes)))
        if not any(waiting.values()):
            break
    hits, reported = tally["routes recovered"], tally["routes reported"]
    ratios = {
        "precision": (hits, reported),
        "recall": (hits, tally["planted routes"]),
        "F1": (2 * hits, reported + tally["planted routes"]),
    }
    for kind, mark in (("certain", True), ("other", False)):
        right = marked[mark, True]
        ratios[f"precision of {kind} paths"] = right, right + marked[mark, False]
    return {name: part / whole for name, (part, whole) in ratios.items() if whole} | dict(tally)


def _route(labels: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """The same for walks that pass each edge equally often, as no count tells those apart."""
    return tuple(sorted(pairwise(labels))) or (tuple(labels),)
