"""SCIP under a deadline, with its traps closed."""

import threading
from collections.abc import Iterable
from types import TracebackType
from typing import Any, Literal

from flowray._network.deadline import Deadline

Term = Any
"""A SCIP variable or linear expression, or a plain number."""

Verdict = Literal["solved", "impossible", "undecided"]

TRUSTED_FLOW = 1000
"""The largest number in a model whose bounds count as proofs.

SCIP's cuts and presolving lose answers long before its tolerance of 1e-6 suggests: false verdicts
were measured from flows of 8,641. docs/proofs.md has the figures.
"""

USABLE_FLOW = 10**7
"""Beyond this its answers rarely pass the check, and it has been seen to ignore its time limit."""


class OutOfTimeError(Exception):
    """The deadline passed while a model was being built."""


class Program:
    def __init__(self, deadline: Deadline, memory_limit: float | None) -> None:
        import pyscipopt

        self._deadline = deadline
        self._quicksum = pyscipopt.quicksum
        self._contradicted = False
        self._model = model = pyscipopt.Model()
        model.hideOutput()
        model.setParam("misc/usesymmetry", 0)  # has declared feasible models infeasible
        model.setParam("misc/catchctrlc", threading.current_thread() is threading.main_thread())
        model.setParam("timing/clocktype", 2)
        model.setSeparating(pyscipopt.SCIP_PARAMSETTING.FAST)
        # Together, these two have called a feasible model infeasible at flows of 84.
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        model.setParam("constraints/linear/rangedrowpropagation", False)
        if memory_limit is not None and memory_limit < model.getParam("limits/memory"):
            model.setParam("limits/memory", memory_limit)

    def __enter__(self) -> "Program":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> bool:
        self._model.free()
        return kind is OutOfTimeError

    def integer(self, most: int, least: int = 0) -> Term:
        return self._model.addVar(vtype="B" if most == 1 else "I", lb=least, ub=most)

    def real(self, most: int, least: int = 0) -> Term:
        return self._model.addVar(vtype="C", lb=least, ub=most)

    def total(self, terms: Iterable[Term]) -> Term:
        return self._quicksum(terms)

    def require(self, condition: Term) -> None:
        if isinstance(condition, bool):
            self._contradicted |= not condition
        else:
            self._model.addCons(condition)

    def checkpoint(self) -> None:
        if self._deadline.expired():
            raise OutOfTimeError

    def minimise(self, objective: Term) -> None:
        self._model.setObjective(objective, "minimize")

    def solve(self) -> Verdict:
        if self._contradicted:
            return "impossible"
        self.checkpoint()
        self._model.setParam("limits/time", min(self._deadline.left(), 1e9))
        self._deadline.root.on_cancel = self._model.interruptSolve
        try:
            self._model.optimizeNogil()
        finally:
            self._deadline.root.on_cancel = None
        status = self._model.getStatus()
        if status == "userinterrupt" and not self._deadline.root.cancelled:
            raise KeyboardInterrupt
        if status == "infeasible":
            return "impossible"
        return "solved" if status == "optimal" else "undecided"

    def reopen(self) -> None:
        """Allow more constraints after a solve."""
        self._model.freeTransform()

    @property
    def has_solution(self) -> bool:
        return not self._contradicted and bool(self._model.getNSols())

    @property
    def ran_out_of_memory(self) -> bool:
        return bool(self._model.getStatus() == "memlimit")

    @property
    def dual_bound(self) -> float:
        return float(self._model.getDualbound())

    def value(self, term: Term) -> int:
        return term if isinstance(term, int) else round(float(self._model.getVal(term)))
