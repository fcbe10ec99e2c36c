"""Charts as inline SVG, drawn by Matplotlib."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from math import floor, log10

import matplotlib
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import SymmetricalLogLocator

from flowray._formats.answers import printable
from flowray._report.counts import Count


@contextmanager
def _chart(width: float, height: float, out: io.StringIO) -> Iterator[Axes]:
    # Text stays text, and a dollar sign in a run's name starts no formula.
    with matplotlib.rc_context({"svg.fonttype": "none", "text.parse_math": False}):
        figure = Figure(figsize=(width, height), layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        yield axes
        figure.savefig(
            out, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"])
        )


def _inline(out: io.StringIO) -> str:
    return "<svg" + out.getvalue().partition("<svg")[2]


def curves(runs: dict[str, pl.DataFrame]) -> str:
    out = io.StringIO()
    with _chart(5, 3, out) as axes:
        lines = [
            axes.step(curve["seconds"], curve["percent"], where="post", marker=".", markersize=3)[0]
            for curve in runs.values()
        ]
        axes.set(xscale="log", ylim=(0, 102), xlabel="seconds for one graph", ylabel="% proved")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
        axes.grid(alpha=0.3)
        axes.legend(lines, [printable(name)[-40:] for name in runs], loc="best")
    return _inline(out)


def scatter(counts: list[Count]) -> str:
    """Fitted against observed counts. The axes are logarithmic, but for a short way from 0."""
    out = io.StringIO()
    values = [value for count in counts for value in count[:2]]
    most = 1.5 * max(values) or 1
    linear = 10.0 ** floor(log10(max(min(filter(None, values), default=1), most / 1e6)))
    least = min(values) / 1.5 or -linear / 5
    with _chart(4.6, 4.4, out) as axes:
        axes.plot([0, most], [0, most], color="#888", linewidth=1)
        for on, marker, colour in (("edges", "o", "#0072b2"), ("nodes", "s", "#d55e00")):
            if own := [count[:2] for count in counts if count.on == on]:
                observed, fitted = zip(*own)
                axes.plot(observed, fitted, marker, color=colour, ms=3.5, alpha=0.5, label=on)
        axes.set_xscale("symlog", linthresh=linear, linscale=0.4)
        axes.set_yscale("symlog", linthresh=linear, linscale=0.4)
        axes.set(xlim=(least, most), ylim=(least, most))
        axes.set(xlabel="observed count", ylabel="fitted count")
        for axis in (axes.xaxis, axes.yaxis):
            if most < 300 * max(least, linear):
                axis.set_major_locator(
                    SymmetricalLogLocator(subs=[1, 2, 5], linthresh=linear, base=10)
                )
            axis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
        axes.legend(title="counts on", loc="upper left")
    return _inline(out)


def bars(counts: pl.DataFrame, title: str) -> str:
    out = io.StringIO()
    names, values = (column.reverse().to_list() for column in counts.get_columns())
    with _chart(4.6, 0.7 + 0.3 * len(names), out) as axes:
        axes.bar_label(axes.barh(names, values, color="#0072b2"), fmt="{:,.0f}", padding=3)
        axes.set(title=title, xticks=[])
        axes.spines["bottom"].set_visible(False)
        axes.margins(x=0.25)
    return _inline(out)
