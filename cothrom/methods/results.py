"""What one run gives back."""

from typing import Literal

from cothrom.model.plan import PlanRecord
from cothrom.records import Record


class FoundPlan(Record):
    plan_id: str
    scores: dict[str, int | float]
    """Of the state as the run left it: a constituency that it emptied counts in `fragments`."""
    plan: PlanRecord
    strict_breaches: int | None = None
    """At the thresholds that a search used, where those are not the problem's own."""

    @property
    def judged_scores(self) -> dict[str, float]:
        """Those to which aims and limits apply."""
        strict = {} if self.strict_breaches is None else {"breaches": self.strict_breaches}
        return self.scores | strict


class RunResult(Record):
    format: Literal["cothrom-run"] = "cothrom-run"
    format_version: Literal[1] = 1
    run_id: str
    method_version: int | None = None
    """None in files of release 0.1.0, which had version 1 alone."""
    updates: int
    plans: tuple[FoundPlan, ...]
    trace: dict[str, tuple[float, ...]]
