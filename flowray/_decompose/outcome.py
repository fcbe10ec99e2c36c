"""What solving one network comes to."""

from dataclasses import dataclass, replace
from typing import Literal

from flowray._network.numbers import Number
from flowray._network.terms import Element

Status = Literal["optimal", "feasible", "infeasible", "unknown", "invalid", "error"]
Proof = Literal["exact", "solver"]

SCIP_STAGES = ("known-weights", "given-weights", "ilp", "ilp-plain")
"""They rank last in `proved_by`, so a bound that owes anything to SCIP names one of them."""


@dataclass(slots=True)
class Outcome:
    status: Status
    elements: list[Element] | None = None
    """Checked, on the edges of the input, with weights counted in `unit`. Heaviest first."""
    lower_bound: int | None = None
    found_by: str | None = None
    proved_by: str | None = None
    message: str | None = None
    unit: Number = 1
    change: Number | None = None

    @property
    def proof(self) -> Proof | None:
        """What the bound, or the proof that there is no answer, rests on."""
        if self.proved_by is None:
            return None
        return "solver" if self.proved_by in SCIP_STAGES else "exact"

    def without_claims(self) -> "Outcome":
        """The answer alone, with no bound and no proof."""
        status: Status = "unknown" if self.elements is None else "feasible"
        return replace(self, status=status, lower_bound=None, proved_by=None, message=None)
