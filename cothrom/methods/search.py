"""cothrom's own search, among contiguous plans."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from cothrom.methods.goal import Goal
from cothrom.methods.method import Method
from cothrom.methods.native import native_plan
from cothrom.methods.options import MethodOptions, SearchOptions
from cothrom.methods.results import RunResult
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.amounts import in_full


class Search(Method):
    name: Literal["search"]
    effort: Annotated[float, Field(gt=0, le=10_000)]

    own_options = SearchOptions.__optional_keys__
    misplaced_option = (
        "A search takes no {flags}. Use --effort, or add --method gibbs or --method metropolis."
    )
    pursues_goal = True
    has_temperatures = False

    @classmethod
    def from_options(
        cls, name: str, options: MethodOptions, problem: Problem, goal: Goal, start: Plan | None
    ) -> Self:
        return cls.checked("The search", name=name, effort=options.get("effort", 1.0))

    @property
    def setting_count(self) -> int:
        return 1

    def single_settings(self, goal: Goal) -> Iterator[tuple[Self, dict[str, Any]]]:
        yield self, self.model_dump(exclude_none=True) | goal.model_dump(exclude_none=True)

    def job(self, problem: Problem, goal: Goal) -> dict[str, object]:
        rule = problem.seat_rule
        return {
            "effort": self.effort,
            "seats": list(rule.seats) if rule.seats else None,
            "total_seats": rule.total_seats,
            "constituencies": rule.constituencies,
            "magnitudes": list(rule.magnitudes),
            "weights": sorted(goal.weights.items()),
            "limits": sorted(goal.limits.items()),
            "objectives": list(goal.objectives),
            "beat": sorted(it for it in (goal.beat or {}).items() if it[0] != "fragments"),
            "baseline": native_plan(problem.whole_baseline),
        }

    def run_columns(self, result: RunResult) -> dict[str, Any]:
        plan_ids = [plan.plan_id for plan in result.plans]
        return {"effort": self.effort, "updates": result.updates, "plan_ids": plan_ids}

    @property
    def summary(self) -> str:
        return (
            "cothrom’s own search, which is not the paper’s method. It keeps every constituency "
            "in one piece, and its work is counted in steps, never in seconds."
        )

    def settings_in_words(self) -> dict[str, str]:
        return {"Effort": in_full(self.effort)}
