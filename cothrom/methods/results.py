"""What one run gives back."""

from typing import Literal

from cothrom.model.plan import PlanRecord
from cothrom.records import Record


class FoundPlan(Record):
    plan_id: str
    scores: dict[str, int | float]
    """Of the state as the run left it: a constituency that it emptied counts in `fragments`."""
    plan: PlanRecord


class RunResult(Record):
    format: Literal["cothrom-run"] = "cothrom-run"
    format_version: Literal[1] = 1
    run_id: str
    method_version: int | None = None
    """None in files of release 0.1.0, which had version 1 alone."""
    updates: int
    plans: tuple[FoundPlan, ...]
    trace: dict[str, tuple[float, ...]]
