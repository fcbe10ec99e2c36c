"""Each method as a list of stages, cheapest first."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from flowray._decompose.ilp.model import distrust
from flowray._decompose.ilp.sizes import search_sizes
from flowray._decompose.model.attempt import Attempt
from flowray._decompose.options import Method
from flowray._decompose.stages.all_cuts import weigh
from flowray._decompose.stages.exclusion.anchors import exclusion
from flowray._decompose.stages.known_weights import given_weights, known_weights
from flowray._decompose.stages.reachability import obstacles
from flowray._decompose.stages.regroup import (
    beam,
    bfs,
    find_flow,
    greedy,
    join,
    regroup,
    reroute,
)
from flowray._decompose.stages.search import exhaust
from flowray._decompose.stages.two_cuts import two_cuts
from flowray._decompose.stages.width import width
from flowray._network.deadline import Deadline


@dataclass(frozen=True)
class Stage:
    name: str
    run: Callable[[Attempt, Deadline], None]
    share: float
    """The most that the stage may take of the time left."""
    uses_scip: bool = False


@dataclass(frozen=True)
class Plan:
    first: list[Stage]
    """These run however late it is, so that there is always an answer and a bound."""
    quick: list[Stage]
    deep: list[Stage]

    @property
    def uses_scip(self) -> bool:
        return any(stage.uses_scip for stage in self.deep)


def _round(effort: int) -> list[Stage]:
    """Each stage ends after a number of steps that grows with `effort`, or with its share."""
    return [
        Stage("join", partial(join, tries=2 * min(effort, 50)), 0.1 if effort > 1 else 0.5),
        Stage("two-cuts", partial(two_cuts, orders=min(2 * effort, 30), steps=2000 * effort), 0.15),
        Stage("regroup", partial(regroup, tries=10 * effort), 0.3),
        Stage("search", partial(exhaust, visits=3000 * effort), 0.1),
    ]


def _by_weights(share: float, tries: int) -> list[Stage]:
    return [
        Stage("all-cuts", weigh, share),
        Stage("reroute", partial(reroute, tries=tries), 2.5 * share),
    ]


def _where_scip_cannot_prove(stage: Stage) -> Stage:
    def run(attempt: Attempt, deadline: Deadline) -> None:
        if distrust(attempt):
            stage.run(attempt, deadline)

    return replace(stage, run=run)


_FLOW = Stage("intervals", find_flow, 1)
_WIDTH = Stage("width", width, 0.2)
_OBSTACLES = Stage("reachability", obstacles, 0.2)
_START = [_FLOW, _OBSTACLES, Stage("greedy", greedy, 0.3), _WIDTH]
_QUICK = [
    *_round(1),
    Stage("beam", partial(beam, width=1), 0.1),
    Stage("exclusion", exclusion, 0.3),
]
_GIVEN = Stage("given-weights", given_weights, 1, uses_scip=True)
_ILP = Stage("ilp", partial(search_sizes, tight=True), 1, uses_scip=True)
_IN_INTEGERS = [
    Stage("two-cuts", partial(two_cuts, orders=10, steps=20_000), 0.1),
    Stage("search", partial(exhaust, visits=300_000), 0.2),
    Stage("all-cuts", weigh, 0.1),
    Stage("search", partial(exhaust, visits=2**50), 0.5),
]
_DEEP = [
    *_round(10),
    *_by_weights(0.06, 3),
    _GIVEN,
    *_round(100),
    Stage("known-weights", known_weights, 0.1, uses_scip=True),
    Stage("beam", partial(beam, width=30), 0.1),
    replace(_ILP, share=0.05),
    *_by_weights(0.2, 20),
    Stage("known-weights", known_weights, 0.4, uses_scip=True),
    *_round(1000),
    Stage("known-weights", known_weights, 0.8, uses_scip=True),
    Stage("beam", partial(beam, width=1000), 0.2),
    Stage("search", partial(exhaust, visits=2**50), 0.6),
    _ILP,
]

PLANS: dict[Method, Plan] = {
    "auto": Plan(_START, _QUICK, _DEEP),
    "heuristic": Plan(_START, _QUICK, [stage for stage in _DEEP if not stage.uses_scip]),
    "greedy": Plan([_FLOW, _OBSTACLES, Stage("greedy", greedy, 0.7), _WIDTH], [], []),
    "bfs": Plan([_FLOW, _OBSTACLES, Stage("bfs", bfs, 0.7), _WIDTH], [], []),
    "ilp": Plan(_START, [], [*map(_where_scip_cannot_prove, _IN_INTEGERS), _GIVEN, _ILP]),
    "ilp-plain": Plan(
        [_FLOW, Stage("greedy", greedy, 0.3)],
        [],
        [Stage("ilp-plain", partial(search_sizes, tight=False), 1, uses_scip=True)],
    ),
}

_BY_COST = (
    *("contraction", "greedy", "bfs", "width", "cycles", "join", "two-cuts", "regroup", "beam"),
    *(
        "exclusion",
        "search",
        "all-cuts",
        "reroute",
        "known-weights",
        "given-weights",
        "ilp",
        "ilp-plain",
    ),
)


def cost_rank(stage: str) -> int:
    """An answer with several parts is credited to the costliest stage that one of them needed."""
    return _BY_COST.index(stage) if stage in _BY_COST else -1
