"""The plans that a page comes with, and the part that each plays."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cothrom.explorer.content import Content
from cothrom.explorer.front import front_content
from cothrom.model.plan import MAX_SEATS, Plan
from cothrom.problem.plan_sources import is_european
from cothrom.problem.problem import Problem
from cothrom.readers.roster import with_distinct_names
from cothrom.study.study import Study

_BLANK = "A blank map"


@dataclass(frozen=True)
class Cast:
    opening: Plan
    baseline: Plan
    """From which people move."""
    reference: Plan
    """With which figures are compared: the baseline, unless the region cuts through it."""
    enacted: Plan | None
    others: tuple[Plan, ...]
    """The dataset's other plans for the same election."""

    @classmethod
    def of(cls, problem: Problem, opening: Plan | None) -> Self:
        opening = opening or problem.whole_baseline or problem.enacted or _undivided(problem)
        plans = problem.region.plans.items()
        others = tuple(plan for key, plan in plans if is_european(key) != problem.law.is_dail)
        baseline, reference = problem.baseline or opening, problem.whole_baseline or opening
        return cls(opening, baseline, reference, problem.enacted, others[::-1])

    @property
    def reference_name(self) -> str:
        if self.reference == self.enacted:
            return "the current map"
        return "the starting plan" if self.reference == self.opening else "the baseline"

    def content(self, study: Study | None) -> Content:
        plans: list[Plan] = []
        positions: dict[tuple[str, tuple[str, ...]], int] = {}

        def position(plan: Plan) -> int:
            if (key := (plan.id, plan.names)) not in positions:
                positions[key] = len(plans)
                plans.append(plan)
            return positions[key]

        starts = [self.opening, self.reference, *self.others]
        roles = {
            "starts": list(dict.fromkeys(map(position, starts))),
            "opening": position(self.opening),
            "baseline": position(self.baseline),
            "reference": position(self.reference),
            "enacted": self.enacted and position(self.enacted),
            "referenceName": None if self.reference.title == _BLANK else self.reference_name,
            "nowWord": "Now" if self.baseline == self.enacted else "At the start",
        }
        front = study and front_content(study, position)
        return roles | {"front": front, "plans": list(map(_record, plans))}


def _undivided(problem: Problem) -> Plan:
    """Where there is no plan at all, constituencies are carved out of a single one."""
    spec, ids = problem.spec, problem.region.unit_ids
    seats = sum(spec.seats or ()) or spec.total_seats or problem.law.magnitudes[0]
    labels = np.zeros(len(ids), dtype=np.int64)
    return Plan(ids, labels, ("Undivided",), (min(seats, MAX_SEATS),), title=_BLANK)


def _record(plan: Plan) -> Content:
    return {
        "title": plan.title,
        "notes": plan.notes,
        "names": with_distinct_names(plan).names,
        "seats": plan.seats,
        "labels": plan.labels.tolist(),
    }
