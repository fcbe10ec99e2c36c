"""What a run reports at its end."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RunSummary:
    """How a run ended. `counts` has the rows of the whole folder by status."""

    output: str
    counts: dict[str, int]
    seconds: float
    finished: bool
    """False if `max_runtime` or a signal ended the run. The same call resumes it."""
    signal: int | None = None
    """The number of the signal that ended it, if one did."""
    failures: int = 0
    """The rows on which a stage failed; see their column `failure`. The next run tries again."""

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items() if count)
        total = sum(self.counts.values())
        counts += f"; a stage failed on {self.failures:,}" * bool(self.failures)
        return (
            f"{total:,} {'graph' if total == 1 else 'graphs'} in {self.seconds:.1f} s: "
            f"{counts or 'no rows'}\n{self.output}/results.parquet"
        )
