"""The flags that stand for settings, declared once for all commands."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, get_args, get_type_hints

import typer

from flowray._batch.settings import Settings, flag
from flowray._formats.record import Format
from flowray._mincost.listing import DEFAULT_MAX_FLOWS

_Command = TypeVar("_Command", bound=Callable[..., None])

QUESTION = {
    "problem": (
        "NAME",
        "paths (with cycles; default for a flow), trails, walks or cover. "
        "optimal-flows (default for a cost network) or best-flows.",
    ),
    "fit": ("NAME", "For noisy counts: poisson (recommended), absolute or slack."),
    "price": ("NUMBER", "The deviance that an element of a Poisson fit must explain."),
    "dispersion": ("NUMBER", "A count's variance over its mean; 1 is Poisson. Default: estimate."),
    "at_most": ("K|width", "At most so many elements."),
    "sources": ("A,B", "Elements may also start at these nodes."),
    "sinks": ("A,B", "Elements may also end at these nodes."),
    "weights": ("LIST", "Only these weights: 1,2,4 or powers-of-two, powers-of-N or auto."),
    "tolerance": ("N|N%", "Let each flow differ by this much, such as 3 or 10%."),
    "repair": ("NAME", "For unbalanced flows: min-error (the nearest flow) or terminals."),
    "unit": ("NUMBER", "Round flows to multiples of this."),
    "ignore_subpaths": ("", "Leave out the input's subpath constraints."),
    "max_flows": ("N", f"The most flows to list for a cost network. Default {DEFAULT_MAX_FLOWS}."),
}
EFFORT = {
    "method": ("NAME", "auto (default), heuristic, greedy, bfs, ilp or ilp-plain."),
    "time_limit": ("SECONDS", f"For each graph. Default {Settings.time_limit:g}."),
    "memory_limit": ("MB", "For each SCIP model."),
    "search": ("NAME", "How the ILP tries sizes: upward (default) or doubling."),
    "trail_model": ("NAME", "How the ILP connects trails: cuts (default) or reachability."),
    "exact_proofs": ("", "Accept only proofs in integer arithmetic, and none by SCIP."),
    "alternatives": ("N", "List up to N minimum decompositions, and say what all of them share."),
}
READING = {
    "format": (
        "NAME",
        f"{', '.join(get_args(Format))}. Default: detect.",
    ),
    "encoding": ("NAME", "Such as cp1251. Default: Unicode, else Windows-1252."),
    "decimal": ("MARK", "'.' or ',', for files where 1,234 could mean two things."),
    "source_column": ("NAME", "A table's column of tails."),
    "target_column": ("NAME", "Its column of heads."),
    "flow_column": (
        "NAME",
        "Its column of flows, or an edge attribute, or a GFA's tag of coverage.",
    ),
    "low_column": ("NAME", "Its column of lower ends of intervals."),
    "high_column": ("NAME", "Its column of upper ends."),
    "graph_column": ("NAME", "The column that tells its graphs apart."),
    "nodes": ("FILE", "A table of nodes with their counts, beside the edges."),
    "nodes_column": ("NAME", "That table's column of counts."),
    "count_column": ("NAME", "In GraphML, GML, DOT and JSON: the node attribute with counts."),
    "label_column": ("NAME", "The node attribute with labels."),
    "supply_column": ("NAME", "The node attribute with a cost network's supplies."),
    "cost_column": ("NAME", "The edge attribute with its costs."),
    "gfa_paths": ("", "Take the P and W lines of a GFA file as subpaths."),
}
RUNNING = {
    "engine": ("NAME", "auto (default: Ray once it pays), inline or ray."),
    "workers": ("N", "Ray actors to use. Default: one for each CPU."),
    "address": (
        "HOST:PORT",
        "A Ray cluster: auto, or ray://HOST:PORT from afar. Also RAY_ADDRESS.",
    ),
    "max_runtime": ("SECONDS", "Save and stop after this long; the same command resumes."),
    "fresh": ("", "Discard the results in OUT and start again."),
}
_PANELS = {"The question": QUESTION, "Effort": EFFORT, "Reading": READING, "Running": RUNNING}


def with_flags(*groups: dict[str, tuple[str, str]]) -> Callable[[_Command], _Command]:
    """Turns a command's `**flags` into options. One that is not given arrives as None."""
    hints = get_type_hints(Settings)

    def parameter(name: str, metavar: str, about: str, panel: str) -> inspect.Parameter:
        kind: Any = next((k for k in (bool, int, float) if hints[name] in (k, k | None)), str)
        option = typer.Option(
            flag(name),
            metavar=metavar or None,
            help=about,
            rich_help_panel=panel,
            show_default=False,
        )
        annotation = Annotated[kind | None, option]
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
        )

    def decorate(command: _Command) -> _Command:
        *own, _ = inspect.signature(command).parameters.values()
        added = [
            parameter(name, *texts, panel)
            for panel, group in _PANELS.items()
            if group in groups
            for name, texts in group.items()
        ]
        vars(command)["__signature__"] = inspect.Signature([*own, *added])
        return command

    return decorate
