"""A layered layout after Sugiyama: nodes on even layers, and a lane for each edge between them."""

from bisect import bisect, insort
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import networkx as nx

_SWEEPS = 12


@dataclass(eq=False)
class Spot:
    """A node, or a point that an edge passes."""

    layer: int
    breadth: float
    across: float = 0.0
    before: list["Spot"] = field(default_factory=list)
    after: list["Spot"] = field(default_factory=list)


def node_layers(edges: list[tuple[int, int]]) -> dict[int, int]:
    """Layers that keep edges short, with a lone sink last. Back edges of a search are ignored."""
    graph = nx.DiGraph(edges)
    graph.add_edges_from((-1, node) for node in sorted(graph, key=graph.in_degree.__getitem__))
    order = list(nx.dfs_postorder_nodes(graph, -1))[-2::-1]
    layers: dict[int, int] = {}
    for node in order:
        layers[node] = max((layers[p] + 2 for p in graph.pred[node] if p in layers), default=0)
    sinks = [node for node in order if not graph.succ[node]]
    if len(sinks) == 1:
        layers[sinks[0]] = max(layers[node] + 2 * bool(graph.succ[node]) for node in order)
    for node in reversed(order):
        near = [layers[other] for other in nx.all_neighbors(graph, node) if other in layers]
        later = [layer for layer in near if layer > layers[node]]
        if len(later) > sum(layer < layers[node] for layer in near):
            layers[node] = min(later) - 2
    return layers


def link(chain: list[Spot]) -> None:
    for earlier, later in pairwise(chain):
        earlier.after.append(later)
        later.before.append(earlier)


def arrange(spots: list[Spot], gap: float) -> None:
    """Order each layer for few crossings, and then move each spot towards its neighbours."""
    layers: list[list[Spot]] = [[] for _ in range(1 + max(spot.layer for spot in spots))]
    for spot in spots:
        layers[spot.layer].append(spot)
    layers = min(_orders(layers, gap), key=_crossings)
    for layer in layers:
        for spot in layer:
            spot.across = 0.0
        _spread(layer, gap)
    for sweep in range(2 * _SWEEPS):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            for spot in layer:
                _centre(spot, spot.before + spot.after)
            _spread(layer, gap)
    least = min(spot.across - spot.breadth / 2 for spot in spots)
    for spot in spots:
        spot.across -= least


def _orders(layers: list[list[Spot]], gap: float) -> Iterator[list[list[Spot]]]:
    """The layers after each sweep, forwards and backwards, that sorts spots by their neighbours."""
    for sweep in range(_SWEEPS):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            for spot in layer:
                _centre(spot, spot.after or spot.before if sweep % 2 else spot.before or spot.after)
            if sweep % 4 > 1:  # so that spots with the same neighbours try both orders
                layer.reverse()
            layer.sort(key=lambda spot: spot.across)
            _spread(layer, gap)
        yield [list(layer) for layer in layers]


def _centre(spot: Spot, near: list[Spot]) -> None:
    if near:
        spot.across = sum(other.across for other in near) / len(near)


def _crossings(layers: list[list[Spot]]) -> int:
    count = 0
    for layer, following in pairwise(layers):
        places = {spot: place for place, spot in enumerate(following)}
        reached: list[int] = []
        for place in (p for spot in layer for p in sorted(places[each] for each in spot.after)):
            count += len(reached) - bisect(reached, place)
            insort(reached, place)
    return count


def _spread(layer: list[Spot], gap: float) -> None:
    """The nearest places, in least squares, at which no two overlap: pool adjacent violators."""
    offsets, end = [], 0.0
    for spot in layer:
        offsets.append(end + spot.breadth / 2)
        end += spot.breadth + gap
    pools: list[tuple[float, int]] = []
    for spot, offset in zip(layer, offsets):
        total, count = spot.across - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            total, count = total + pools[-1][0], count + pools.pop()[1]
        pools.append((total, count))
    shifts = [total / count for total, count in pools for _ in range(count)]
    for spot, offset, shift in zip(layer, offsets, shifts):
        spot.across = offset + shift
