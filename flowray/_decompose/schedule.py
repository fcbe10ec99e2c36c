"""Which stages each method runs, in rounds of growing effort."""

from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

from flowray._decompose.ilp.model import distrust
from flowray._decompose.model.attempt import CONTRACTION, Attempt
from flowray._decompose.model.options import Method
from flowray._decompose.model.outcome import Proof
from flowray._decompose.model.stage import EFFORTS, FIRST, LAST, QUICK, Stage
from flowray._decompose.stages.all_cuts import ALL_CUTS
from flowray._decompose.stages.anneal import ANNEAL
from flowray._decompose.stages.beam import BEAM
from flowray._decompose.stages.bfs import BFS
from flowray._decompose.stages.cycles import CYCLES
from flowray._decompose.stages.drain import DRAIN
from flowray._decompose.stages.exclusion import EXCLUSION
from flowray._decompose.stages.given_weights import GIVEN_WEIGHTS
from flowray._decompose.stages.greedy import GREEDY
from flowray._decompose.stages.ilp import ILP
from flowray._decompose.stages.ilp_plain import ILP_PLAIN
from flowray._decompose.stages.intervals import INTERVALS
from flowray._decompose.stages.join import JOIN
from flowray._decompose.stages.light_paths import LIGHT_PATHS
from flowray._decompose.stages.narrow import NARROW
from flowray._decompose.stages.ranges import RANGES
from flowray._decompose.stages.reachability import REACHABILITY
from flowray._decompose.stages.regroup import REGROUP
from flowray._decompose.stages.reroute import REROUTE
from flowray._decompose.stages.residues import RESIDUES
from flowray._decompose.stages.search import SEARCH
from flowray._decompose.stages.sweep import SWEEP
from flowray._decompose.stages.two_cuts import TWO_CUTS
from flowray._decompose.stages.weights import WEIGHTS
from flowray._decompose.stages.width import WIDTH
from flowray._network.deadline import Deadline

STAGES = [
    INTERVALS,
    REACHABILITY,
    GREEDY,
    BFS,
    WEIGHTS,
    CYCLES,
    WIDTH,
    RANGES,
    JOIN,
    TWO_CUTS,
    RESIDUES,
    DRAIN,
    ANNEAL,
    REGROUP,
    SEARCH,
    BEAM,
    EXCLUSION,
    ALL_CUTS,
    REROUTE,
    NARROW,
    SWEEP,
    LIGHT_PATHS,
    GIVEN_WEIGHTS,
    ILP,
    ILP_PLAIN,
]
"""Cheapest first, and those that use SCIP last. Each round runs its stages in this order."""


class Step(NamedTuple):
    stage: Stage
    effort: int
    share: float


@dataclass(frozen=True)
class Plan:
    first: list[Step]
    quick: list[Step]
    """A batch runs these for every graph before it gives any its full time."""
    deep: list[Step]

    @property
    def uses_scip(self) -> bool:
        return any(step.stage.uses_scip for step in self.deep)


def plan_of(stages: list[Stage]) -> Plan:
    rounds = {
        effort: [Step(s, effort, s.shares[effort]) for s in stages if effort in s.shares]
        for effort in EFFORTS
    }
    first, later = rounds.pop(FIRST), [step for steps in rounds.values() for step in steps]
    quick = list(takewhile(lambda step: step.effort <= 10 and not step.stage.uses_scip, later))
    return Plan(first, quick, later[len(quick) :])


def _where_scip_cannot_prove(stage: Stage) -> Stage:
    def run(attempt: Attempt, deadline: Deadline, effort: int) -> None:
        if distrust(attempt):
            stage.run(attempt, deadline, effort)

    return replace(stage, run=run, shares={e: s for e, s in stage.shares.items() if e > QUICK})


_AUTO = [stage for stage in STAGES if stage not in (BFS, ILP_PLAIN)]
_FIRST = [stage for stage in _AUTO if FIRST in stage.shares]


def _peeling_alone(peeling: Stage) -> Plan:
    return plan_of([replace(peeling, shares={FIRST: 0.7}) if s is GREEDY else s for s in _FIRST])


PLANS: dict[Method, Plan] = {
    "auto": plan_of(_AUTO),
    "heuristic": plan_of([stage for stage in _AUTO if not stage.uses_scip]),
    "greedy": _peeling_alone(GREEDY),
    "bfs": _peeling_alone(BFS),
    "ilp": plan_of(
        _FIRST
        + [_where_scip_cannot_prove(stage) for stage in (TWO_CUTS, SEARCH, ALL_CUTS)]
        + [replace(stage, shares={LAST: 1}) for stage in (GIVEN_WEIGHTS, ILP)]
    ),
    "ilp-plain": plan_of([INTERVALS, GREEDY, ILP_PLAIN]),
}

_RANKS = {stage.name: rank for rank, stage in enumerate(STAGES)}
_RANKS["known-weights"] = _RANKS[ILP.name]  # stored rows may name this former stage of SCIP


def rank_of(name: str) -> int:
    """The stage's place from the cheapest on."""
    return _RANKS.get(name, -1)


def costliest(names: list[str]) -> str:
    """The stage that gets the credit where the parts of a graph needed different ones."""
    return max(names, key=rank_of, default=CONTRACTION)


def proof_by(name: str | None) -> Proof:
    """SCIP's stages rank last, so a bound that owes anything to SCIP is credited to one of them."""
    return "solver" if name in _RANKS and STAGES[_RANKS[name]].uses_scip else "exact"
