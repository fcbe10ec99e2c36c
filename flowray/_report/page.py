"""The report: one HTML page that needs nothing else."""

import re
from html import escape
from random import Random
from statistics import median

import polars as pl

from flowray._formats import answers
from flowray._formats.truth import Planted
from flowray._formats.urls import without_secrets
from flowray._report import charts, tables
from flowray._report.counts import counts_of
from flowray._report.drawing import draw, strands_in
from flowray._report.recovery import recovered
from flowray._report.run import Reread, Run
from flowray._report.verdict import verdict

_FITS_READ, _FITTED_EDGES, _MOST_POINTS = 300, 5000, 1000
_MOST_DRAWN, _DRAWN_EDGES, _IN_LEGEND = 3, (60, 300), 5

_HEAD = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>flowray report</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 76rem; margin: 2rem auto; }
body { padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2.2rem; border-bottom: 2px solid #0072b2; overflow-wrap: anywhere; }
div { overflow: auto; max-height: 32rem; }
section { background: #f4f6f8; border-left: 5px solid #009e73; padding: .1rem 1rem; }
section + section { margin-top: 1rem; }
span { white-space: nowrap; }
section.open { border-color: #e69f00; }
section.bad { border-color: #d55e00; }
.verdict { font-size: 1.2rem; }
pre { background: #fff; border: 1px solid #ddd; padding: .6rem; max-height: 12rem; overflow: auto; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; user-select: all; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left; }
th { background: #f4f6f8; position: sticky; top: 0; }
td { white-space: nowrap; }
td.prose { white-space: normal; min-width: 20rem; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
svg { max-width: 100%; height: auto; vertical-align: top; }
.drawing { border: 1px solid #ddd; margin: 1rem 0; max-height: 44rem; }
</style>
<h1>flowray report</h1>"""


def page(runs: list[Run], truth: list[tuple[str, Planted]] | None) -> str:
    parts = [_HEAD, *(part for run in runs for part in _opening(run))]
    first, *others = runs
    for other in others:
        counts, differing = tables.compared(first.rows, other.rows)
        parts += [
            f"<h2>{_text(first.name)} (first) against {_text(other.name)} (second)</h2>",
            _table(counts),
        ]
        parts += _section("Instances that differ", differing) or ["<p>No instance differs.</p>"]
    for run in runs:
        parts += [
            f"<h2>{_text(run.name)} in detail</h2>",
            *_findings(run, truth),
            *_effort(run.rows),
        ]
    curves = {run.name: tables.settled_over_time(run.rows) for run in runs}
    if any((curve["percent"] > 0).any() for curve in curves.values()):
        parts += ["<h2>Share proved over time</h2>"]
        parts += ["<p>The graphs that are proved optimal or infeasible within a time.</p>"]
        parts.append(charts.curves(curves))
    return "\n".join([*parts, "</html>\n"])


def _opening(run: Run) -> list[str]:
    standing = run.standing
    is_open = standing.open or standing.cut_lists or run.state != "finished"
    kind = "bad" if standing.invalid or standing.failed else "open" if is_open else "done"
    parts = [f'<section class="{kind}"><p><strong>{_text(run.name)}</strong></p>']
    parts.append(f'<p class="verdict">{_unbroken(verdict(standing, run.state))}</p>')
    for purpose, command in run.next_steps:
        parts.append(
            f"<p>{purpose}:</p><pre>{_unbroken(command)}</pre>" if command else f"<p>{purpose}.</p>"
        )
    return [*parts, "</section>"]


def _unbroken(text: str) -> str:
    """No line ends within a flag."""
    return re.sub(r"(?<= )--?[a-z-]{1,20}", r"<span>\g<0></span>", escape(text))


def _findings(run: Run, truth: list[tuple[str, Planted]] | None) -> list[str]:
    rows = run.rows
    parts = _section("By status", tables.by_status(rows))
    parts += _section("Bad rows", tables.bad_rows(rows))
    if truth is not None:
        parts += ["<h3>Planted routes recovered</h3>", _recovery(recovered(rows, truth))]
    if (fits := tables.fits(rows)).height:
        parts += [*_section("Fits", fits), "<h3>Observed against fitted counts</h3>", *_counts(run)]
    parts += _section("Is the answer the only one?", tables.uniqueness(rows))
    if run.standing.open:
        parts += _section("Open instances, widest gap first", tables.still_open(rows))
        parts += _open_graphs(run)
    return parts


def _effort(rows: pl.LazyFrame) -> list[str]:
    parts = _section("By size", tables.by_size(rows))
    parts += _section("What the proofs rest on", tables.by_proof(rows))
    stages = [
        charts.bars(counts, title)
        for column, title in (("found_by", "found the answer"), ("proved_by", "gave the proof"))
        if (counts := tables.by_stage(rows, column)).height
    ]
    parts += ["<h3>The stages behind the proved graphs</h3>"] * bool(stages) + stages
    return parts + _section("Slowest instances", tables.slowest(rows))


def _recovery(figures: dict[str, float]) -> str:
    if not figures:
        return "<p>No graph has the name of a planted answer.</p>"
    shown = {name: f"{n:.3f}" if isinstance(n, float) else f"{n:,}" for name, n in figures.items()}
    rows = (f'<tr><td>{name}</td><td class="number">{n}</td></tr>' for name, n in shown.items())
    return (
        "<p>Precision is the share of the reported routes that were planted, and recall the share "
        f"of the planted ones that were reported.</p><div><table>{''.join(rows)}</table></div>"
    )


def _counts(run: Run) -> list[str]:
    is_fitted = pl.col("error").is_not_null() & (pl.col("edge_count") <= _FITTED_EDGES)
    if not (rows := tables.first_rows(run.rows, is_fitted, _FITS_READ)):
        return [f"<p>Not shown, as each fitted graph has more than {_FITTED_EDGES:,} edges.</p>"]
    read = run.reread(rows)
    counts = [count for graph in read.graphs for count in counts_of(*graph)]
    if not counts:
        return _missing(read)
    shown = Random(0).sample(counts, min(len(counts), _MOST_POINTS))
    misses = [abs(fitted / observed - 1) for observed, fitted, _ in counts if observed]
    sample = f"a sample of {len(shown):,} from " * (len(shown) < len(counts))
    graphs = f"{len(read.graphs):,} fitted graph" + "s" * (len(read.graphs) > 1)
    graphs += " at the start of the run" * (len(rows) == _FITS_READ)
    text = f"The chart shows {sample}the {len(counts):,} counts of {graphs}."
    text += " A perfect fit lies on the line."
    if misses:
        text += f" Half of the counts above 0 are met within {median(misses):.1%}."
    return [f"<p>{text}</p>", charts.scatter(shown), *_missing(read)]


def _open_graphs(run: Run) -> list[str]:
    is_flow = tables.OPEN & ~pl.col("problem").str.ends_with("-flows")
    for most in _DRAWN_EDGES:  # small ones read best
        is_small = is_flow & pl.col("edge_count").is_between(1, most)
        if rows := tables.first_rows(run.rows, is_small, _MOST_DRAWN):
            break
    else:
        return [f"<p>None is drawn, as none is a flow of at most {most} edges.</p>"]
    read = run.reread(rows)
    pictures = (
        draw(graph, strands_in(row), answers.verdict(row), _IN_LEGEND) for row, graph in read.graphs
    )
    drawings = [f'<div class="drawing">{picture}</div>' for picture in pictures]
    return ["<h3>Some open graphs, with their best answers so far</h3>", *drawings, *_missing(read)]


def _missing(read: Reread) -> list[str]:
    some = "Some graphs are left out" if read.graphs else "Not shown"
    return [f"<p>{some}: {_text(read.fault)}.</p>"] if read.fault else []


def _section(title: str, frame: pl.DataFrame) -> list[str]:
    cut = f" (the first {tables.MOST_LISTED})" if frame.height == tables.MOST_LISTED else ""
    return [f"<h3>{title}{cut}</h3>", _table(frame)] if frame.height else []


def _table(frame: pl.DataFrame) -> str:
    styles = [
        ' class="number"' if kind.is_numeric() else ' class="prose"' * (name == "message")
        for name, kind in frame.schema.items()
    ]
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
        if value.is_integer():
            return f"{value:,.0f}"
        return f"{value:,.2f}" if abs(value) >= 0.1 else f"{value:.5f}".rstrip("0").rstrip(".")
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else _text(str(value))


def _text(text: str) -> str:
    return escape(answers.printable(without_secrets(text)[:300]))
