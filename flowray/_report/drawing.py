"""One graph as SVG, with a coloured strand along the edges of each element."""

import colorsys
from collections.abc import Hashable, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

from flowray._formats.answers import Row, number, printable, weighted
from flowray._network.errors import FlowrayError
from flowray._network.flow import FlowNetwork
from flowray._network.numbers import spelled
from flowray._report.layout import Spot, arrange, link, node_layers

MOST_EDGES = 2000
_PALETTE = "0072b2 e69f00 009e73 cc79a7 d55e00 56b4e9 7b4ea3 a6a02b 8c564b 444444".split()  # noqa: SIM905
_STRAND, _LETTER, _MARGIN, _GAP = 3.5, 7.0, 16.0, 14.0
_MOST_LAYERS_ACROSS = 22  # longer graphs run down the page

Point = tuple[float, float]
"""Along the flow, and across it."""


class Strand(NamedTuple):
    """An element as it is shown."""

    weight: str
    labels: Sequence[Hashable]
    edges: list[int]
    doubtful: frozenset[int] = frozenset()
    """Its edges outside its longest safe stretch, if it is not certain."""


def strands_of(
    weights: Sequence[str],
    paths: Sequence[Sequence[Hashable]],
    edges: Sequence[list[int]],
    certain: Sequence[bool] | None,
    safe_paths: Sequence[Sequence[Hashable]] | None,
) -> list[Strand]:
    strands = list(map(Strand, weights, paths, edges))
    for at in (at for at, is_certain in enumerate(certain or ()) if not is_certain):
        labels, route = list(paths[at]), edges[at]
        safe = [
            route[start : start + len(stretch) - 1]
            for stretch in safe_paths or ()
            for start in range(len(labels))
            if labels[start : start + len(stretch)] == list(stretch)
        ]
        longest: list[int] = max(safe, key=len, default=[])
        strands[at] = strands[at]._replace(doubtful=frozenset(route) - frozenset(longest))
    return strands


def strands_in(row: Row) -> list[Strand]:
    weights = ["" if weight is None else number(weight) for weight, _ in weighted(row)]
    routes = row.get("paths") or [], row.get("edges") or []
    return strands_of(weights, *routes, row.get("certain"), row.get("safe_paths"))


def draw(network: FlowNetwork, elements: list[Strand], caption: str, most_listed: int = 60) -> str:
    if len(network.tails) > MOST_EDGES:
        raise FlowrayError(f"the graph has more than {MOST_EDGES:,} edges, too many to draw")
    picture = _Picture(network, elements)
    title = _short(f"{network.name}: {caption}" if network.name else caption, 110)
    title += "; dotted stretches are in doubt" * any(each.doubtful for each in elements)
    legend = []
    for at, (weight, labels, *_) in enumerate(elements[:most_listed]):
        legend.append((at, _short(f"{weight}:  " * bool(weight) + " ".join(map(str, labels)), 100)))
    unlisted = len(elements) - len(legend)
    top = 34 + 17 * (len(legend) + bool(unlisted)) + _MARGIN
    longest = max([1.1 * len(title), *(len(text) + 5 for _, text in legend)])
    width, height = (
        max(picture.width, longest * _LETTER) + 2 * _MARGIN,
        top + picture.height + _MARGIN,
    )
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="{_MARGIN}" y="22" font-weight="bold">{escape(title)}</text>',
    ]
    for at, text in legend:
        y = 40 + 17 * at
        lines.append(
            f'<rect x="{_MARGIN}" y="{y - 6}" width="22" height="4" fill="{_colour(at)}"/>'
        )
        lines.append(f'<text x="{_MARGIN + 30}" y="{y}">{escape(text)}</text>')
    if unlisted:
        y = 40 + 17 * len(legend)
        lines.append(f'<text x="{_MARGIN + 30}" y="{y}">and {unlisted:,} more</text>')
    lines += [f'<g transform="translate({_MARGIN} {top})" text-anchor="middle">', *picture.shapes()]
    return "\n".join([*lines, "</g></svg>\n"])


class _Picture:
    def __init__(self, network: FlowNetwork, elements: list[Strand]) -> None:
        self.ends = list(zip(network.tails, network.heads))
        self.labels = [str(label) for label in network.labels]
        for node, count in network.node_counts.items():
            self.labels[node] = f"{_short(self.labels[node], 9)}: {float(count):.5g}"
        self.flows = [
            _short(spelled(low) if low == high else f"{spelled(low)}..{spelled(high)}", 16)
            for low, high in zip(network.low, network.high)
        ]
        for edge in network.uncounted:
            self.flows[edge] = ""
        self.users: list[list[int]] = [[] for _ in self.ends]
        self.doubtful = [element.doubtful for element in elements]
        for at, element in enumerate(elements):
            for edge in set(element.edges):
                self.users[edge].append(at)
        self.bands = [_STRAND * max(1, len(users)) for users in self.users]
        fullest_first = sorted(range(len(self.ends)), key=lambda edge: -network.high[edge])
        layers = node_layers([self.ends[edge] for edge in fullest_first])
        layers = dict.fromkeys(range(len(self.labels)), 0) | layers  # a node may have no edge
        self.sideways = max(layers.values()) <= _MOST_LAYERS_ACROSS
        widest = max(len(_short(self.labels[node], 16)) for node in layers) * _LETTER + 12
        self.depth = max(22.0, widest) if self.sideways else 20.0
        self.step = self.depth / 2 + (
            max(map(len, self.flows), default=0) * 3.5 + 32 if self.sideways else 24
        )
        self.nodes = {
            node: Spot(layer, 22.0 if self.sideways else widest) for node, layer in layers.items()
        }
        self.chains = [self._chain(edge) for edge in range(len(self.ends))]
        self._widen_nodes()
        spots = [*self.nodes.values(), *(spot for chain in self.chains for spot in chain[1:-1])]
        arrange(spots, _GAP)
        self.ports = self._ports()
        along = max(spot.layer for spot in spots) * self.step + self.depth + 12
        across = max(spot.across + spot.breadth / 2 for spot in spots)
        self.width, self.height = (along, across) if self.sideways else (across, along)

    def _chain(self, edge: int) -> list[Spot]:
        """From the edge's earlier node to its later one. A loop goes out one layer, and back."""
        first, last = sorted((self.nodes[node] for node in self.ends[edge]), key=lambda s: s.layer)
        band = self.bands[edge] * (2 if first is last else 1)
        lanes = [
            Spot(layer, band) for layer in range(first.layer + 1, max(last.layer, first.layer + 2))
        ]
        lanes[0].breadth += 2 * self._label_room(edge)
        link([first, *lanes] if first is last else [first, *lanes, last])
        return [first, *lanes, last]

    def _label_room(self, edge: int) -> float:
        return 9.0 if self.sideways else len(self.flows[edge]) * 5.0

    def _sides(self) -> dict[tuple[Spot, bool], list[tuple[int, int]]]:
        """For the near and far side of each node, the edges there and which of their ends it is."""
        sides: dict[tuple[Spot, bool], list[tuple[int, int]]] = {}
        for edge, chain in enumerate(self.chains):
            sides.setdefault((chain[0], True), []).append((edge, 0))
            sides.setdefault((chain[-1], chain[0] is chain[-1]), []).append((edge, -1))
        return sides

    def _widen_nodes(self) -> None:
        for (node, _), ends in self._sides().items():
            node.breadth = max(node.breadth, sum(self.bands[edge] + 3 for edge, _ in ends) + 6)

    def _ports(self) -> dict[tuple[int, int], Point]:
        ports = {}
        for (node, far), ends in self._sides().items():
            ends.sort(key=lambda end: self.chains[end[0]][-2 if end[1] else 1].across)
            across = node.across - sum(self.bands[edge] + 3 for edge, _ in ends) / 2
            along = self._along(node) + (self.depth / 2 if far else -self.depth / 2)
            for edge, end in ends:
                ports[edge, end] = along, across + (self.bands[edge] + 3) / 2
                across += self.bands[edge] + 3
        return ports

    def _along(self, spot: Spot) -> float:
        return self.depth / 2 + spot.layer * self.step

    def _xy(self, along: float, across: float) -> str:
        return f"{along:.1f} {across:.1f}" if self.sideways else f"{across:.1f} {along:.1f}"

    def shapes(self) -> list[str]:
        edges = range(len(self.ends))
        return [
            *(strand for edge in edges for strand in self._strands(edge)),
            *(self._flow_label(edge) for edge in edges),
            *(self._node(node) for node in self.nodes),
        ]

    def _strands(self, edge: int) -> list[str]:
        chain, users, band = self.chains[edge], self.users[edge], self.bands[edge]
        lanes = [(self._along(spot), spot.across) for spot in chain[1:-1]]
        strands = []
        for at, user in enumerate(users or [-1]):
            shift = (at + 0.5) * _STRAND - band / 2
            out, back = self.ports[edge, 0], self.ports[edge, -1]
            if chain[0] is chain[-1]:
                (turn, middle), half = lanes[0], band / 2 + 2 - shift
                path = self._curve([(out[0], out[1] + shift), (turn, middle - half)])
                bend = [(turn + 1.4 * half, middle + side) for side in (-half, half)]
                path += "C" + " ".join(self._xy(*at) for at in (*bend, (turn, middle + half)))
                path += self._curve([(turn, middle + half), (back[0], back[1] - shift)])
            else:
                path = self._curve([(a, b + shift) for a, b in (out, *lanes, back)])
            paint = f'"{_colour(user)}"' if users else '"#aaa" stroke-dasharray="4 3"'
            paint += ' stroke-dasharray="2 3"' * (bool(users) and edge in self.doubtful[user])
            strands.append(f'<path d="{path}" fill="none" stroke-width="2.6" stroke={paint}/>')
        return strands

    def _curve(self, points: list[Point]) -> str:
        """Level at its ends and where it turns, and otherwise without waves."""
        slopes = [(end[1] - start[1]) / (end[0] - start[0]) for start, end in pairwise(points)]
        tangents = [0.0, *(min(a, b, key=abs) * (a * b > 0) for a, b in pairwise(slopes)), 0.0]
        path = f"M{self._xy(*points[0])}"
        for (start, end), (leaving, arriving) in zip(pairwise(points), pairwise(tangents)):
            reach = (end[0] - start[0]) / 2
            handles = start[1] + reach * leaving, end[1] - reach * arriving
            path += "C" + " ".join(self._xy(start[0] + reach, across) for across in handles)
            path += f" {self._xy(*end)}"
        return path

    def _flow_label(self, edge: int) -> str:
        """An edge that runs against the others has an arrow in its label."""
        (tail, head), lane = self.ends[edge], self.chains[edge][1]
        against = self.nodes[tail].layer > self.nodes[head].layer
        arrow = ("←" if self.sideways else "↑") * against
        offset = lane.breadth / 2 - self._label_room(edge) / 5
        return (
            f'<text transform="translate({self._xy(self._along(lane), lane.across - offset)})" '
            f'dy="3.5" font-size="{14 if against and not self.flows[edge] else 10}" '
            f'fill="{"#b00020" if against else "#444"}" stroke="#fff" '
            f'stroke-width="3" paint-order="stroke">{arrow}{self.flows[edge]}</text>'
        )

    def _node(self, node: int) -> str:
        spot, label = self.nodes[node], self.labels[node]
        width, height = (self.depth, spot.breadth) if self.sideways else (spot.breadth, self.depth)
        return (
            f'<g transform="translate({self._xy(self._along(spot), spot.across)})">'
            f"<title>{escape(_short(label, 200))}</title>"
            f'<rect x="{-width / 2:.1f}" y="{-height / 2:.1f}" width="{width:.1f}" '
            f'height="{height:.1f}" rx="6" fill="#f4f6f8" stroke="#556"/>'
            f'<text dy="4">{escape(_short(label, 16))}</text></g>'
        )


def _short(text: str, width: int) -> str:
    text = printable(text).replace("\ufffe", "").replace("\uffff", "")  # not allowed in XML
    return text if len(text) <= width else text[: width - 1] + "…"


def _colour(at: int) -> str:
    if at < len(_PALETTE):
        return "#" + _PALETTE[at]
    shades = colorsys.hls_to_rgb(at * 0.618 % 1, 0.35 + 0.12 * (at % 3), 0.7)
    return "#" + "".join(f"{round(255 * shade):02x}" for shade in shades)
