"""The settings of a run, as flags, job files and `flowray.run` give them."""

import csv
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, fields
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from math import inf
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from flowray._decompose.model.options import (
    Fit,
    Method,
    Options,
    Repair,
    Search,
    TrailModel,
    choose,
)
from flowray._formats.record import ReadOptions
from flowray._mincost.listing import DEFAULT_MAX_FLOWS
from flowray._network.errors import SettingError
from flowray._network.numbers import Number

Problem = Literal["paths", "trails", "walks", "cover", "optimal-flows", "best-flows"]
Engine = Literal["auto", "inline", "ray"]

COST_PROBLEMS = ("optimal-flows", "best-flows")
_FOR_FLOWS_ONLY = (
    "weights",
    "tolerance",
    "repair",
    "unit",
    "ignore_subpaths",
    "at_most",
    "sources",
    "sinks",
    "fit",
    "price",
    "dispersion",
)
_STRENGTH = {"bfs": 0, "greedy": 1, "heuristic": 2, "ilp-plain": 3, "ilp": 4, "auto": 5}


@dataclass(frozen=True)
class Settings(ReadOptions):
    problem: Problem | None = None
    weights: str | None = None
    tolerance: str | None = None
    repair: Repair | None = None
    unit: str | None = None
    ignore_subpaths: bool = False
    max_flows: int | None = None
    at_most: str | None = None
    sources: str | None = None
    sinks: str | None = None
    fit: Fit | None = None
    price: float | None = None
    dispersion: float | None = None

    method: Method = "auto"
    time_limit: float = 60.0
    memory_limit: float | None = None
    search: Search = "upward"
    trail_model: TrailModel = "cuts"
    exact_proofs: bool = False
    alternatives: int | None = None

    engine: Engine = "auto"
    workers: int | None = None
    address: str | None = None
    max_runtime: float | None = None
    fresh: bool = False

    def __post_init__(self) -> None:
        for name in (
            "time_limit",
            "memory_limit",
            "max_runtime",
            "workers",
            "max_flows",
            "alternatives",
        ):
            if (value := getattr(self, name)) is not None and not 0 < value <= inf:
                raise SettingError(f"{flag(name)} must be above 0, not {value}")
        if self.price is not None and not 0 <= self.price < inf:
            raise SettingError(f"--price must be a number from 0, not {self.price}")
        if self.dispersion is not None and not 0 < self.dispersion < inf:
            raise SettingError(f"--dispersion must be a number above 0, not {self.dispersion}")
        if self.engine == "inline" and self.address:
            raise SettingError("--address needs Ray, but --engine is inline")
        if self.problem in COST_PROBLEMS and (unused := self.flow_setting):
            raise SettingError(f"{unused} is not supported with --problem {self.problem}")
        if self.problem in COST_PROBLEMS and self.method != "auto":
            raise SettingError(f"--method is not supported with --problem {self.problem}")
        if self.max_flows and self.problem not in (None, *COST_PROBLEMS):
            raise SettingError(f"--max-flows is not supported with --problem {self.problem}")
        super().__post_init__()
        _ = self.options  # fail now, not once per graph

    @classmethod
    def of(cls, values: dict[str, Any]) -> "Settings":
        """From values that nobody has checked yet. None leaves a setting at its default."""
        kinds = get_type_hints(cls)
        for name in values:
            if name not in kinds:
                raise unknown_setting(name, list(kinds))
        return cls(**{k: _checked(k, v, kinds[k]) for k, v in values.items() if v is not None})

    @cached_property
    def options(self) -> Options:
        shared = {f.name: getattr(self, f.name, None) for f in fields(Options)}
        shape = "paths" if self.problem in (None, *COST_PROBLEMS) else self.problem
        if shape == "cover" or (self.fit and not self.problem):
            shape = "walks"  # on a DAG, those are paths
        chosen: dict[str, Any] = shared | {"problem": shape, "cover": self.problem == "cover"}
        chosen |= {"sources": _labels(self.sources), "sinks": _labels(self.sinks)}
        chosen["at_most"] = _size(self.at_most)
        return Options(**chosen)

    @property
    def reading(self) -> ReadOptions:
        return self

    @property
    def needs_counts(self) -> bool:
        return super().needs_counts and self.problem != "cover"

    @property
    def wants_costs(self) -> bool:
        return self.problem in COST_PROBLEMS

    @property
    def noise(self) -> Number:
        return Fraction(self.options.fixed_unit or 0, 2)

    @property
    def flow_setting(self) -> str | None:
        """A flag in use that means nothing for a cost network."""
        return next(
            (flag(name) for name in (*_FOR_FLOWS_ONLY, "alternatives") if getattr(self, name)), None
        )

    @property
    def question(self) -> dict[str, Any]:
        """The settings that change what the right answer is."""
        asked = {name: getattr(self, name) for name in ("problem", *_FOR_FLOWS_ONLY)}
        return asked | {"max_flows": self.max_flows or DEFAULT_MAX_FLOWS}

    @property
    def stored_time_limit(self) -> float:
        """Rows pass through JSON, which has no infinity."""
        return min(self.time_limit, sys.float_info.max)

    @property
    def cluster(self) -> str | None:
        return self.address or os.environ.get("RAY_ADDRESS") or None

    @property
    def may_race(self) -> bool:
        return not (self.fit or self.alternatives) and self.workers != 1

    @property
    def weaker_methods(self) -> list[str]:
        return [method for method, rank in _STRENGTH.items() if rank < _STRENGTH[self.method]]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def unknown_setting(name: str, known: list[str]) -> SettingError:
    close = get_close_matches(name, known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"the settings are {', '.join(known)}"
    return SettingError(f"unknown setting {name!r}; {hint}")


def as_text(value: object) -> str:
    """Numbers and lists of numbers, in the form that their flags take."""
    if isinstance(value, str):
        return value.replace(" ", "")
    return ",".join(map(str, value)) if hasattr(value, "__iter__") else str(value)


def _size(text: str | None) -> int | str | None:
    if text is None or text == "width":
        return text
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise SettingError(
            f"--at-most: a size must be a whole number from 0, or width; got {text!r}"
        )
    return int(text)


def _labels(text: str | None) -> tuple[str, ...]:
    """Labels are set apart by commas. One that holds a comma is quoted, as in CSV."""
    cells = next(csv.reader([(text or "").replace("\n", ",")], skipinitialspace=True), [])
    return tuple(label for cell in cells if (label := cell.strip()))


def _listed(labels: object) -> str | None:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        return str(labels)
    quoted = (text.replace('"', '""') for text in map(str, labels))
    return ",".join(f'"{text}"' if "," in text or '"' in text else text for text in quoted) or None


def _checked(name: str, value: object, hint: Any) -> Any:
    kind = (
        hint
        if get_origin(hint) is Literal
        else next(k for k in (*get_args(hint), hint) if k is not NoneType)
    )
    if name in ("weights", "tolerance", "unit", "at_most"):
        return as_text(value)
    if name in ("sources", "sinks"):
        return _listed(value)
    if get_origin(kind) is Literal:
        choose(name.replace("_", "-"), value, get_args(kind))
    elif kind is float and isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    elif type(value) is not kind:
        wanted = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}[
            kind
        ]
        raise SettingError(f"{flag(name)} must be {wanted}, not {value!r}")
    return value
