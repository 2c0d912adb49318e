"""Picks a study's result from the plans that its runs found."""

from collections.abc import Mapping
from fractions import Fraction

from cothrom.methods.goal import Goal
from cothrom.methods.results import FoundPlan, RunResult
from cothrom.model.dominance import Scores, dominates, non_dominated

_PRUNE_EVERY = 512


def exceeded(scores: Scores, goal: Goal) -> dict[str, float]:
    """The limits that these scores are over."""
    return {name: limit for name, limit in goal.limits.items() if scores[name] > limit}


def meets(scores: Scores, goal: Goal) -> bool:
    beaten = goal.beat is None or dominates(scores, goal.beat, list(goal.beat))
    return scores["fragments"] == 0 and beaten and not exceeded(scores, goal)


class Selection:
    """Feed it the runs in their fixed order. Of equally good plans, the first stays."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self._front: list[FoundPlan] = []
        self._unpruned = 0
        self._best: tuple[tuple[Fraction, list[float]], FoundPlan] | None = None
        self._nearest: tuple[float, str] | None = None

    def add(self, result: RunResult) -> None:
        for found in result.plans:
            scores = found.judged_scores
            if not meets(scores, self._goal):
                self._add_miss(found.plan_id, scores)
            elif self._goal.objectives:
                self._front.append(found)
                self._unpruned += 1
            else:
                rank = (self._cost(scores, result.trace), self._tie_breaks(found))
                if self._best is None or rank < self._best[0]:
                    self._best = (rank, found)
        if self._unpruned >= _PRUNE_EVERY:
            self._prune()

    def result(self) -> list[tuple[str, Scores]]:
        self._prune()
        if self._best is not None:
            return [(self._best[1].plan_id, self._best[1].scores)]
        # A front must look like one by the ordinary count of breaches too.
        shown = non_dominated([found.scores for found in self._front], self._goal.objectives)
        return [(self._front[at].plan_id, self._front[at].scores) for at in shown]

    def nearest_miss(self) -> str | None:
        return None if self._nearest is None or self.result() else self._nearest[1]

    def _cost(self, scores: Scores, trace: Mapping[str, tuple[float, ...]]) -> Fraction:
        weights = self._goal.weights
        if not weights:
            return Fraction(trace["energy"][-1])
        terms = (Fraction(weight) * Fraction(scores[name]) for name, weight in weights.items())
        return sum(terms, Fraction(0))

    def _add_miss(self, plan_id: str, scores: Scores) -> None:
        if scores["fragments"]:
            return
        over = exceeded(scores, self._goal)
        distance = sum(
            (scores[name] - limit) / (limit or 1) for name, limit in sorted(over.items())
        )
        if self._nearest is None or distance < self._nearest[0]:
            self._nearest = (distance, plan_id)

    def _tie_breaks(self, found: FoundPlan) -> list[float]:
        return [found.scores[name] for name in self._goal.tie_breaks or ()]

    def _prune(self) -> None:
        self._front.sort(key=self._tie_breaks)
        kept = non_dominated([found.judged_scores for found in self._front], self._goal.objectives)
        self._front = [self._front[position] for position in kept]
        self._unpruned = 0
