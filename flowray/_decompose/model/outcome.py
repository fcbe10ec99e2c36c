"""What solving one network comes to."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from flowray._network.numbers import Number
from flowray._network.terms import Element

Status = Literal["optimal", "feasible", "infeasible", "unknown", "invalid", "error"]
Proof = Literal["exact", "solver"]
Stop = Literal["at-most", "settled"]


class Model(NamedTuple):
    """What the error of a Poisson fit rests on."""

    price: float
    dispersion: float
    variation: float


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
    error: Number | None = None
    """Under a fit: its objective, counted in `unit` like `error_bound` and the `slacks`."""
    error_bound: Number | None = None
    slacks: list[int] | None = None
    model: Model | None = None
    stopped_by: Stop | None = None
    """Why more time would change nothing, though there is no proof."""

    def without_claims(self) -> "Outcome":
        """The answer alone, with no bound and no proof."""
        status: Status = "unknown" if self.elements is None else "feasible"
        bare = replace(self, status=status, lower_bound=None, error_bound=None, message=None)
        return replace(bare, proved_by=None, proof=None)
