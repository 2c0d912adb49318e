"""A question for a proof, cut down to all that its answer depends on."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Self

from cothrom.bounds import floors
from cothrom.bounds.county_map import CountyMap
from cothrom.bounds.moved import Moves
from cothrom.bounds.outlines import Budget, Outlines, OutOfSteps
from cothrom.bounds.seating import Seating, exact_limit
from cothrom.problem.problem import Problem
from cothrom.scores.tally import sum_by

STAIRCASE = "staircase"
"""In place of a score: the least `max_variance` at each number of crossings."""


@dataclass(frozen=True)
class Question:
    score: str
    counties: CountyMap
    seating: Seating
    baseline: tuple[int, ...]
    crossings: int | None
    max_variance: Fraction | None
    total_variance: Fraction | None

    @classmethod
    def of(cls, problem: Problem, score: str, limits: Mapping[str, float]) -> Self:
        """`limits` are those that the proof uses."""
        baseline: list[int] = []
        if score == "moved_population" and (plan := problem.baseline):
            baseline = sum_by(plan.labels, problem.figures.population, len(plan.seats))
        variances = (limits.get(name) for name in ("max_variance", "total_variance"))
        return cls(
            score,
            CountyMap.of(problem),
            Seating.of(problem),
            tuple(baseline),
            int(limits["crossings"]) if "crossings" in limits else None,
            *(None if limit is None else exact_limit(limit) for limit in variances),
        )

    @property
    def moves(self) -> Moves:
        windows = self.seating.within(self.max_variance)
        return Moves(self.baseline, self.seating, windows, self.total_variance)

    def search(self, budget: Budget) -> floors.Floors:
        if self.score == "moved_population":
            return self.moves.floors(budget)
        weighed = self.score == "total_variance"
        outlines = Outlines(self.counties, self.seating, budget, weighed=weighed)
        if self.score == STAIRCASE:
            return floors.stairs(outlines, self.max_variance)
        if self.crossings is None:
            return floors.crossings_floors(outlines, self.max_variance)
        if weighed:
            return floors.total_variance_floors(outlines, self.crossings, self.max_variance)
        return floors.max_variance_floors(outlines, self.crossings)


@dataclass(frozen=True)
class Answer:
    floors: tuple[Fraction | None, ...]
    steps: int
    finished: bool


@lru_cache(maxsize=256)
def answer(question: Question, steps: int) -> Answer:
    budget, proved, finished = Budget(steps), [], False
    with suppress(OutOfSteps):
        for floor in question.search(budget):
            proved.append(floor)
        finished = True
    return Answer(tuple(proved), steps - budget.left, finished)
