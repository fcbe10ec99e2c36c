"""What solving one network comes to."""

from dataclasses import dataclass, replace
from typing import Literal

from flowray._network.numbers import Number
from flowray._network.terms import Element

Status = Literal["optimal", "feasible", "infeasible", "unknown", "invalid", "error"]
Proof = Literal["exact", "solver"]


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
    proof: Proof | None = None
    """What the bound, or the proof that there is no answer, rests on."""

    def without_claims(self) -> "Outcome":
        """The answer alone, with no bound and no proof."""
        status: Status = "unknown" if self.elements is None else "feasible"
        return replace(
            self, status=status, lower_bound=None, proved_by=None, proof=None, message=None
        )
