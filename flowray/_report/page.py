"""The report: one HTML page that needs nothing else."""

from html import escape

import polars as pl

from flowray._formats.answers import printable
from flowray._formats.truth import Planted
from flowray._report import charts, tables

_HEAD = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>flowray report</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 76rem; margin: 2rem auto; }
body { padding: 0 1rem; }
h2 { margin-top: 2.2rem; border-bottom: 2px solid #0072b2; overflow-wrap: anywhere; }
div { overflow: auto; max-height: 26rem; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left; }
th { background: #f4f6f8; position: sticky; top: 0; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
svg { max-width: 100%; height: auto; vertical-align: top; }
</style>
<h1>flowray report</h1>"""


def page(runs: dict[str, pl.LazyFrame], truth: list[tuple[str, Planted]] | None) -> str:
    curves = {name: tables.settled_over_time(run) for name, run in runs.items()}
    parts = [_HEAD, "<h2>Share settled over time</h2>"]
    parts += ["<p>A graph is settled once it is proved optimal or infeasible.</p>"]
    if any(curve.height for curve in curves.values()):
        parts.append(charts.curves(curves))
    first, *others = runs
    for other in others:
        counts, differing = tables.compared(runs[first], runs[other])
        parts += [
            f"<h2>{_text(first)} (first) against {_text(other)} (second)</h2>",
            _table(counts),
        ]
        parts += _section("Instances that differ", differing)
    for name, run in runs.items():
        parts += [f"<h2>{_text(name)}</h2>", *_run(run, truth)]
    return "\n".join([*parts, "</html>\n"])


def _run(run: pl.LazyFrame, truth: list[tuple[str, Planted]] | None) -> list[str]:
    parts = _section("By status", tables.by_status(run))
    if (fits := tables.fits(run)).height:
        parts += _section("Fits", fits)
    if (uniqueness := tables.uniqueness(run)).height:
        parts += _section("Is the answer the only one?", uniqueness)
    parts += _section("What the proofs rest on", tables.by_proof(run))
    parts.append("<h3>Which stage settled how many</h3>")
    for column, title in (("found_by", "found the answer"), ("proved_by", "gave the proof")):
        if (counts := tables.by_stage(run, column)).height:
            parts.append(charts.bars(counts, title))
    parts += _section("By size", tables.by_size(run))
    if truth is not None:
        parts += _section("Planted paths recovered", tables.recovered(run, truth))
    parts += _section("Open instances, widest gap first", tables.still_open(run))
    parts += _section("Slowest instances", tables.slowest(run))
    return parts + _section("Bad rows", tables.bad_rows(run))


def _section(title: str, frame: pl.DataFrame) -> list[str]:
    cut = f" (the first {tables.MOST_LISTED})" if frame.height == tables.MOST_LISTED else ""
    return [f"<h3>{title}{cut}</h3>", _table(frame) if frame.height else "<p>None.</p>"]


def _table(frame: pl.DataFrame) -> str:
    styles = [' class="number"' if kind.is_numeric() else "" for kind in frame.dtypes]
    head = "".join(
        f"<th{s}>{name.replace('_', ' ')}</th>" for s, name in zip(styles, frame.columns)
    )
    rows = [
        "".join(f"<td{style}>{_cell(value)}</td>" for style, value in zip(styles, row))
        for row in frame.iter_rows()
    ]
    return "<div><table>" + "\n".join(f"<tr>{row}</tr>" for row in [head, *rows]) + "</table></div>"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}" if value >= 1 else f"{value:.5f}".rstrip("0").rstrip(".")
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else _text(str(value))


def _text(text: str) -> str:
    return escape(printable(text[:300]))
