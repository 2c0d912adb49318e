"""Proves a floor on a score, or the staircase of crossings against largest variance."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from cothrom.bounds.arithmetic import arithmetic_floors
from cothrom.bounds.county_map import CountyMap
from cothrom.bounds.floors import (
    Floors,
    crossings_floors,
    max_variance_floors,
    total_variance_floors,
)
from cothrom.bounds.moved import Moves
from cothrom.bounds.outlines import Budget, Outlines, OutOfSteps
from cothrom.bounds.records import PROOF_VERSION, Argument, Bound, Proof, Staircase
from cothrom.bounds.seating import Seating, exact_limit
from cothrom.errors import InputError
from cothrom.problem.problem import Problem
from cothrom.scores.amounts import Amounts, read_amounts
from cothrom.scores.registry import require_scores
from cothrom.scores.tally import sum_by

STEPS = 200_000_000
"""The budget of a proof that is asked for: some twenty seconds."""
QUICK_STEPS = 25_000_000
"""The budget of a proof that comes with a search or a report."""

_USES: dict[str, tuple[Argument, tuple[str, ...], tuple[str, ...]]] = {
    "crossings": ("outlines", ("max_variance",), ()),
    "max_variance": ("outlines", ("crossings",), ()),
    "total_variance": ("outlines", ("crossings",), ("max_variance",)),
    "moved_population": ("moves", ("max_variance", "total_variance"), ()),
}
"""For each score: its argument, the limits of which it needs one, and others that it uses."""
_WHOLE_COUNTIES = ("off_county_units", "off_county_population")


@dataclass(frozen=True)
class Question:
    """All that a proof depends on, and so the key under which it is remembered."""

    score: str
    counties: CountyMap
    seating: Seating
    baseline: tuple[int, ...]
    crossings: int | None
    max_variance: Fraction | None
    total_variance: Fraction | None

    @property
    def moves(self) -> Moves:
        windows = self.seating.within(self.max_variance)
        return Moves(self.baseline, self.seating, windows, self.total_variance)

    def floors(self, budget: Budget) -> Floors:
        if self.score == "moved_population":
            return self.moves.floors(budget)
        weighed = self.score == "total_variance"
        outlines = Outlines(self.counties, self.seating, budget, weighed=weighed)
        if self.crossings is None:
            return crossings_floors(outlines, self.max_variance)
        if weighed:
            return total_variance_floors(outlines, self.crossings, self.max_variance)
        return max_variance_floors(outlines, self.crossings)


def question_for(problem: Problem, score: str, limits: Mapping[str, float]) -> Question:
    """`limits` are those that the proof uses."""
    baseline: list[int] = []
    if score == "moved_population" and (plan := problem.baseline):
        baseline = sum_by(plan.labels, problem.figures.population, len(plan.seats))
    variances = (limits.get(name) for name in ("max_variance", "total_variance"))
    return Question(
        score,
        CountyMap.of(problem),
        Seating.of(problem),
        tuple(baseline),
        int(limits["crossings"]) if "crossings" in limits else None,
        *(None if limit is None else exact_limit(limit) for limit in variances),
    )


def bound(
    problem: Problem | None = None,
    *,
    minimise: str,
    limits: Amounts | None = None,
    steps: int = STEPS,
) -> Bound:
    """A value of the score `minimise` that no contiguous plan within the limits is under.

    If the `steps` run out, it is the floor proved so far. `docs/bounds.md` gives the argument.
    """
    problem = problem or Problem()
    require_scores(problem, [minimise])
    given = read_amounts(problem, limits or {}, "limit")
    budget = _read_steps(steps)
    argument, needed, optional = _USES.get(minimise, ("arithmetic", (), ()))
    is_asked = any(name in given for name in needed)
    used = {name: given[name] for name in (*needed, *optional) if is_asked and name in given}
    proved, spent, finished = list[Fraction | None](), 0, True
    if _is_beyond_arithmetic(problem, used):
        value, argument = None, "arithmetic"
    else:
        if is_asked:
            proved, spent, finished = _prove(question_for(problem, minimise, used), budget)
        value = _arithmetic_floor(problem, minimise, used)
        if proved and (proved[-1] is None or proved[-1] >= value):
            value = proved[-1]
        elif not (is_asked and finished):
            argument = "arithmetic"
    whole = {name: 0.0 for name in _WHOLE_COUNTIES if given.get(name) == 0}
    if value is not None and (higher := _arithmetic_floor(problem, minimise, whole)) > value:
        value, argument, used = higher, "arithmetic", whole
    return Bound(
        score=minimise,
        value=None if value is None else float(value),
        limits=dict(sorted(used.items())),
        ignored={name: limit for name, limit in given.items() if name not in used},
        proof=_proof(problem, argument, budget, spent, finished),
    )


def staircase(
    problem: Problem | None = None, *, down_to: float | str = 0.02, steps: int = STEPS
) -> Staircase:
    """The least `max_variance` for 0, 1, 2... crossings, until it is at most `down_to`."""
    problem = problem or Problem()
    lowest = read_amounts(problem, {"max_variance": down_to}, "limit")["max_variance"]
    budget, least = _read_steps(steps), _arithmetic_floor(problem, "max_variance", {})
    floors, spent, finished = _climb_down(
        CountyMap.of(problem), Seating.of(problem), max(lowest, float(least)), budget
    )
    return Staircase(
        variances=tuple(None if floor is None else float(max(floor, least)) for floor in floors),
        down_to=lowest,
        proof=_proof(problem, "outlines", budget, spent, finished),
    )


def _read_steps(steps: int) -> int:
    if not isinstance(steps, int) or not 0 <= steps <= 1 << 62:
        raise InputError(f"--steps {steps} is not valid. Give a whole number, such as {STEPS}.")
    return steps


def _proof(problem: Problem, argument: Argument, budget: int, spent: int, finished: bool) -> Proof:
    return Proof(
        version=PROOF_VERSION,
        argument=argument,
        budget=budget,
        steps=spent,
        finished=finished,
        avoids_water=problem.avoids_water and argument == "outlines",
    )


def _arithmetic_floor(problem: Problem, score: str, limits: Mapping[str, float]) -> Fraction:
    floors = arithmetic_floors(problem, limits)
    return Fraction(max([0, *(floor for name, floor, _ in floors if name == score)]))


def _is_beyond_arithmetic(problem: Problem, limits: Mapping[str, float]) -> bool:
    floors = arithmetic_floors(problem, limits)
    return any(name in limits and float(floor) > limits[name] for name, floor, _ in floors)


@lru_cache(maxsize=256)
def _prove(question: Question, steps: int) -> tuple[list[Fraction | None], int, bool]:
    budget, floors = Budget(steps), list[Fraction | None]()
    with suppress(OutOfSteps):
        for floor in question.floors(budget):
            floors.append(floor)
        return floors, steps - budget.left, True
    return floors, steps - budget.left, False


@lru_cache(maxsize=32)
def _climb_down(
    counties: CountyMap, seating: Seating, lowest: float, steps: int
) -> tuple[list[Fraction | None], int, bool]:
    """Each stair starts from the one above, so that all that was ruled out there stays so."""
    budget, floors = Budget(steps), list[Fraction | None]()
    outlines, floor = Outlines(counties, seating, budget), None
    with suppress(OutOfSteps):
        for crossings in range(outlines.most_crossings + 1):
            if floor is None:
                *_, floor = max_variance_floors(outlines, crossings)
            else:
                for outline in outlines.descend(seating.under(floor), crossings):
                    floor = outline.max_variance
            floors.append(floor)
            if floor is not None and float(floor) <= lowest:
                break
        return floors, steps - budget.left, True
    return floors, steps - budget.left, False
