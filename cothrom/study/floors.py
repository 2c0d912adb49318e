"""What the bounds give a study: refusals, floors, and county-level solutions to start from.

All are stored in the request, so a run replays whatever a later release can prove.
"""

import math
from dataclasses import dataclass
from typing import Self

from cothrom.bounds.arithmetic import floor_in_words
from cothrom.bounds.bound import QUICK_STEPS, bound, staircase
from cothrom.bounds.checking import covers, refuse_ruled_out
from cothrom.bounds.outlines import Outline
from cothrom.bounds.records import Bound, Staircase
from cothrom.bounds.starts import county_solutions
from cothrom.methods.goal import Block, Goal
from cothrom.methods.request import StudyRequest
from cothrom.methods.search import Search
from cothrom.model.dominance import Scores
from cothrom.problem.problem import Problem
from cothrom.scores.registry import SCORES
from cothrom.scores.tally import Tally

_KEEP_NEAR = {"moved_population", "off_county_units", "off_county_population"}
_FEWEST_STEPS, _STEPS_AN_EFFORT = 500_000, 4_000_000
_MOST_OUTLINES = 24
_OUTLINES_A_STAIR = 3
_LOWEST_STAIR = 0.03
"""Below it each stair takes seconds to prove."""


def with_bounds(problem: Problem, request: StudyRequest) -> StudyRequest:
    """Raises `InputError` where the limits are ruled out."""
    goal, method, rule = request.goal, request.method, problem.seat_rule
    broken = _broken_by_start(problem, request)
    if broken:
        refuse_ruled_out(problem, goal.limits)
    aims = goal.objectives or [name for name, weight in goal.weights.items() if weight]
    steps = dict.fromkeys(aims, QUICK_STEPS // max(1, len(aims)) ** 2)
    if isinstance(method, Search) and "total_variance" in aims:
        # This proof seldom finishes, and must not outlast the search that waits for it.
        affordable = max(_FEWEST_STEPS, int(method.effort * _STEPS_AN_EFFORT))
        steps["total_variance"] = min(steps["total_variance"], affordable)
    floors = [bound(problem, minimise=it, limits=goal.limits, steps=steps[it]) for it in aims]
    stairs = None
    if {"crossings", "max_variance"} <= set(goal.objectives):
        stairs = staircase(problem, down_to=_LOWEST_STAIR, steps=QUICK_STEPS)
    outlines: list[Outline] = []
    can_be_drawn = not problem.spec.pinned and len(set(rule.seats or ())) <= 1
    # Outlines lie far from the start, and know nothing of these scores.
    stays_near = bool(_KEEP_NEAR & {*aims, *goal.limits}) and "crossings" not in aims
    are_needed = not stays_near or bool(broken & {"seats", "crossings", "max_variance"})
    if isinstance(method, Search) and can_be_drawn and are_needed and problem.region.counties[1:]:
        outlines = _outlines(problem, goal, stairs, min(method.effort, 1))
    blocks = tuple(tuple(Block(**vars(part)) for part in it.parts) for it in outlines)
    update = {"floors": tuple(floors), "staircase": stairs, "outlines": blocks}
    return request.model_copy(update=update)


def _broken_by_start(problem: Problem, request: StudyRequest) -> set[str]:
    """The limits that the start does not keep. With none, it shows that they can all be kept."""
    start = request.start_plan(problem)
    if start is None or not problem.seat_rule.allows(start.seats):
        return {"seats"}
    tally, limits = Tally(problem, start.labels, start.seats), request.goal.limits
    return {
        name
        for name, limit in (limits | {"fragments": 0}).items()
        if SCORES[name].measure(tally) > limit
    }


def _outlines(
    problem: Problem, goal: Goal, stairs: Staircase | None, effort: float
) -> list[Outline]:
    if stairs is not None:
        most = math.ceil(_OUTLINES_A_STAIR * math.sqrt(effort))
        return [
            outline
            for count in range(len(stairs.variances))
            if count <= goal.limits.get("crossings", count)
            for outline in county_solutions(
                problem,
                minimise="max_variance",
                limits=goal.limits | {"crossings": count},
                most=most,
            )
        ]
    aims = [*goal.objectives, *goal.weights]
    if "crossings" not in (*aims, *goal.limits):
        return []
    aim = "crossings" if "crossings" in aims else aims[0]
    most = math.ceil(_MOST_OUTLINES * math.sqrt(effort))
    return county_solutions(problem, minimise=aim, limits=goal.limits, most=most)


@dataclass(frozen=True)
class Gap:
    """How far a plan's score is above a proved floor."""

    score: str
    found: float
    floor: float
    weak: bool
    """Whether the floor comes from arithmetic alone."""

    @classmethod
    def of(cls, floor: Bound, scores: Scores) -> Self:
        return cls(floor.score, scores[floor.score], floor.value or 0, floor.weak)

    @property
    def gap(self) -> float:
        return self.found - self.floor

    @property
    def is_proved_least(self) -> bool:
        return self.gap <= 0

    @property
    def floor_in_words(self) -> str:
        return floor_in_words(self.score, self.floor) + " (weak)" * (self.weak and self.gap > 0)

    @property
    def gap_in_words(self) -> str:
        shown = SCORES[self.score].format
        if self.is_proved_least:
            return "proved the least"
        return f"just over {shown(0)}" if shown(self.gap) == shown(0) else shown(self.gap)

    def to_dict(self) -> dict[str, object]:
        return vars(self) | {"gap": self.gap, "proved_least": self.is_proved_least}


def gaps(request: StudyRequest, scores: Scores) -> list[Gap]:
    """For each aim, the highest stored floor that speaks of a plan with these scores."""
    found = {
        floor.score: Gap.of(floor, scores)
        for floor in request.floors or ()
        if covers(floor, scores)
    }
    if (stairs := request.staircase) is not None and covers(stairs, scores):
        least = stairs.least_variance(int(scores["crossings"])) or 0
        if least > 0 and ("max_variance" not in found or least >= found["max_variance"].floor):
            found["max_variance"] = Gap("max_variance", scores["max_variance"], least, False)
    return list(found.values())
