"""What to ask of a flow, and how hard to try."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal, get_args

from flowray._network.errors import InputError, SettingError
from flowray._network.flow import FlowNetwork
from flowray._network.lifting import Lifting
from flowray._network.numbers import Number, exact
from flowray._network.terms import Shape

Method = Literal["auto", "heuristic", "greedy", "bfs", "ilp", "ilp-plain"]
Repair = Literal["min-error", "terminals"]
Search = Literal["upward", "doubling"]
TrailModel = Literal["cuts", "reachability"]
Fit = Literal["poisson", "absolute", "slack"]

_POWERS = re.compile(r"powers-of-(two|\d{1,15})")


@dataclass(frozen=True)
class Options:
    problem: Shape = "paths"
    method: Method = "auto"
    weights: str | None = None
    tolerance: str | None = None
    repair: Repair | None = None
    unit: str | None = None
    ignore_subpaths: bool = False
    search: Search = "upward"
    trail_model: TrailModel = "cuts"
    memory_limit: float | None = None
    """Megabytes for SCIP."""
    exact_proofs: bool = False
    at_most: int | Literal["width"] | None = None
    exactly: int | None = None
    cover: bool = False
    """Whether the counts are left aside, and the elements need only cover the edges."""
    sources: tuple[str, ...] = ()
    sinks: tuple[str, ...] = ()
    fit: Fit | None = None
    price: float | None = None
    dispersion: float | None = None
    alternatives: int | None = None

    def __post_init__(self) -> None:
        choose("problem", self.problem, get_args(Shape))
        choose("method", self.method, get_args(Method))
        choose("search", self.search, get_args(Search))
        choose("trail-model", self.trail_model, get_args(TrailModel))
        if self.repair is not None:
            choose("repair", self.repair, get_args(Repair))
        if self.at_most is not None and self.exactly is not None:
            raise SettingError("at_most and exactly exclude each other")
        size = self.size_goal
        if size is not None and self.at_most != "width" and (type(size) is not int or size < 0):
            raise SettingError(f"a size must be a whole number from 0, not {size!r}")
        self._refuse_what_has_no_meaning()
        if self.weight_base is not None and self.weight_base < 2:
            raise SettingError(f"--weights {self.weights}: the base must be 2 or more")
        _ = self.listed_weights, self.slack, self.fixed_unit  # fail now, not once per graph

    def _refuse_what_has_no_meaning(self) -> None:
        if self.fit is not None:
            choose("fit", self.fit, get_args(Fit))
            self._refuse(f"--fit {self.fit}", "weights", "tolerance", "repair", "exactly")
            if self.cover or self.problem == "trails":
                problem = "cover" if self.cover else self.problem
                raise SettingError(f"--fit is not supported with --problem {problem}")
            if self.method not in ("auto", "heuristic"):
                raise SettingError(f"--method {self.method} is not supported with --fit")
        if self.fit == "poisson":
            self._refuse("--fit poisson, whose weights are real numbers", "unit")
        for name in ("price", "dispersion"):
            if getattr(self, name) is not None and self.fit != "poisson":
                raise SettingError(f"--{name} needs --fit poisson")
        if self.alternatives:
            self._refuse("--alternatives", "fit", "weights", "at_most", "exactly")
        if self.cover:
            self._refuse(
                "--problem cover",
                "weights",
                "tolerance",
                "repair",
                "unit",
                "exactly",
                "alternatives",
            )
        if self.repair == "terminals":
            self._refuse("--repair terminals, which picks the terminals", "sources", "sinks")

    def _refuse(self, chosen: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) not in (None, ()):
                raise SettingError(f"--{name.replace('_', '-')} is not supported with {chosen}")

    def lift(self, network: FlowNetwork) -> Lifting:
        """Raises InputError where the network does not suit these options."""
        if len(network.uncounted) == len(network.tails) and not (network.node_counts or self.cover):
            raise InputError("the graph has no counts; --problem cover needs none")
        if network.coverage and network.coverage.mirrors and self.fit != "poisson":
            raise InputError(
                "an inverted repeat joins the two strands, which only --fit poisson can model"
            )
        has_circles = self.problem == "paths" or self.allows_circles(network)
        return Lifting(network, self.problem, self.sources, self.sinks, has_circles)

    def allows_circles(self, network: FlowNetwork) -> bool:
        """Whether a walk may be closed, like a plasmid."""
        return bool(self.fit == "poisson" and network.coverage and not (self.sources or self.sinks))

    @property
    def size_goal(self) -> int | Literal["width"] | None:
        return self.at_most if self.exactly is None else self.exactly

    @cached_property
    def weight_base(self) -> int | None:
        if self.weights == "auto":
            return 2
        if match := _POWERS.fullmatch(self.weights or ""):
            return 2 if match[1] == "two" else int(match[1])
        return None

    @cached_property
    def listed_weights(self) -> list[Number]:
        if self.weights is None or self.weight_base:
            return []
        expected = "such as 1,2,4, powers-of-two, powers-of-N or auto"
        return [_positive("weights", word, expected) for word in self.weights.split(",")]

    @cached_property
    def slack(self) -> tuple[Number, Number]:
        """How far a value may move: a share of itself, plus an amount."""
        text = (self.tolerance or "0").strip()
        amount = _positive("tolerance", text.removesuffix("%"), "such as 3 or 10%", or_zero=True)
        return (Fraction(amount, 100), 0) if text.endswith("%") else (0, amount)

    @cached_property
    def fixed_unit(self) -> Number | None:
        return None if self.unit is None else _positive("unit", self.unit, "such as 1 or 0.01")


def choose(setting: str, value: object, allowed: tuple[str, ...]) -> None:
    if value not in allowed:
        raise SettingError(f"--{setting} must be one of {', '.join(allowed)}; got {value!r}")


def _positive(setting: str, text: str, expected: str, or_zero: bool = False) -> Number:
    try:
        value = exact(text)
    except InputError:
        value = -1
    if value < 0 or (value == 0 and not or_zero):
        raise SettingError(f"--{setting} cannot be {text!r}; give a value {expected}")
    return value
