"""The searches and the proofs with which an audit answers its questions."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from cothrom.analysis.answers import BAND_CROSSINGS, BAND_MOVED, COUNTIES, EQUALITY, Aim
from cothrom.analysis.constituencies import VARIANCE_BAND
from cothrom.analysis.floors import Proofs, proved_floor
from cothrom.analysis.question import MOVED, TOWNS, Question
from cothrom.analysis.seating import posed_like
from cothrom.bounds.bound import QUICK_STEPS, bound, staircase
from cothrom.bounds.checking import refuse_ruled_out
from cothrom.bounds.records import Bound, Staircase
from cothrom.errors import CothromWarning, InputError, NoPlanError
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.progress import Progress, tracking
from cothrom.scores.scorecard import Scorecard, score
from cothrom.study.optimise import optimise, pareto
from cothrom.study.study import Study

_SHARES = {
    "witness": 0.08,
    "wider witness": 0.2,
    "price": 0.08,
    "front": 0.2,
    "staircase": 0.1,
    COUNTIES.file_name: 0.08,
    EQUALITY.file_name: 0.08,
    BAND_CROSSINGS.file_name: 0.08,
    BAND_MOVED.file_name: 0.05,
}
"""Of a default study's effort, so that all Ireland takes about a minute on two cores."""
_FRONT_REACH = 1.5
"""A front stops at this multiple of the plan's own scores."""
_PRICE_REACH = 0.1
"""The price of equality is traced until this share of the people has moved."""
_LOWEST_STAIR = 0.035
"""Proofs take longer with every stair, and no question needs those below this variance."""
_STEPS = 1000


def prove_floors(card: Scorecard, problem: Problem) -> tuple[Staircase | Bound, ...]:
    """All that the answers can use."""
    posed, own = posed_like(card.plan, problem), card.scores
    proofs: list[Staircase | Bound] = []

    def prove(name: str, limits: Mapping[str, float]) -> None:
        proofs.append(bound(posed, minimise=name, limits=limits, steps=QUICK_STEPS))

    if len(problem.region.counties) > 1:
        proofs.append(stairs := staircase(posed, down_to=_LOWEST_STAIR, steps=QUICK_STEPS))
        for name, held in (("crossings", "max_variance"), ("max_variance", "crossings")):
            if own["max_variance"] < _LOWEST_STAIR or own["crossings"] >= len(stairs.variances):
                prove(name, {held: own[held]})
    else:
        prove("max_variance", {})
    prove("total_variance", {name: own[name] for name in ("crossings", "max_variance")})
    if own["max_variance"] > VARIANCE_BAND:
        prove(MOVED, {"max_variance": VARIANCE_BAND})
    return tuple(proofs)


def search_for_rivals(
    card: Scorecard,
    problem: Problem,
    question: Question,
    proofs: Proofs,
    *,
    effort: float,
    seed: int,
    threads: int,
    progress: Progress,
) -> list[Study]:
    """A search for each question that the proofs leave open, and for each chart."""
    searches = _Searches(card.plan, posed_like(card.plan, problem), question, proofs)
    with tracking(progress, "Comparison search", round(_STEPS * sum(_SHARES.values()))) as advance:
        for name, posed, goal in searches.in_turn():
            if searches.are_possible(posed, goal["limits"]):
                stage = _Stage(advance, round(_STEPS * _SHARES[name]))
                goal |= {"effort": effort * _SHARES[name], "seed": seed, "threads": threads}
                with suppress(NoPlanError), warnings.catch_warnings():
                    # A plan's own variance may be over 100%, and is no slip of a user's.
                    warnings.simplefilter("ignore", CothromWarning)
                    draw = pareto if "objectives" in goal else optimise
                    searches.done[name] = draw(posed, progress=stage, **goal)
    return list(searches.done.values())


_Search = tuple[str, Problem, dict[str, Any]]
"""Its name in `_SHARES`, its problem and its goal."""


class _Searches:
    def __init__(self, plan: Plan, posed: Problem, question: Question, proofs: Proofs) -> None:
        self._plan, self._posed, self._question, self._proofs = plan, posed, question, proofs
        self._own = score(plan, posed.at_search_thresholds()).scores
        self.done: dict[str, Study] = {}

    def in_turn(self) -> Iterator[_Search]:
        """Each may depend on those before it, which must be in `done` by then."""
        question, own = self._question, self._own
        held = {name: own[name] for name in question.core if name != "fragments"}
        yield from self._for_a_witness(held)
        reach = max(_PRICE_REACH * self._posed.region.population, question.max_moved or 0)
        limits = {MOVED: reach} | held
        yield "price", self._alike, self._front((MOVED, "total_variance"), limits)
        has_counties = len(self._posed.region.counties) > 1
        if question.objectives or not has_counties:
            others = {name: own[name] for name in question.chosen if name in held}
            near = {name: own[name] * _FRONT_REACH for name in question.axes if own[name]}
            limits = {name: value for name, value in others.items() if name not in question.axes}
            yield "front", self._posed, self._front(question.axes, limits | near)
        aims = [COUNTIES, EQUALITY, BAND_CROSSINGS, BAND_MOVED]
        for aim in (aim for aim in aims if has_counties or aim.score != "crossings"):
            if self._is_open(aim):
                goal = {"minimise": aim.score, "limits": aim.limits(own), "start": self._plan}
                yield aim.file_name, self._posed, goal
        if has_counties:
            limits = {"max_variance": max(own["max_variance"] * _FRONT_REACH, 2 * VARIANCE_BAND)}
            limits |= {TOWNS: own[TOWNS]} if TOWNS in held else {}
            limits["crossings"] = own["crossings"] * _FRONT_REACH + 2
            yield "staircase", self._posed, self._front(("crossings", "max_variance"), limits)

    def are_possible(self, posed: Problem, limits: dict[str, float]) -> bool:
        """The plan itself may show it. Otherwise they are, unless a proof rules them out."""
        sound = {"fragments": 0, "water_fragments": 0} | limits
        keeps_them = all(self._own.get(name, 0) <= limit for name, limit in sound.items())
        try:
            if not (keeps_them and posed.seat_rule.allows(self._plan.seats)):
                refuse_ruled_out(posed, limits)
        except InputError:
            return False
        return True

    def _for_a_witness(self, held: dict[str, float]) -> Iterator[_Search]:
        most, baseline = self._question.max_moved or 0, self._posed.whole_baseline
        if not self.are_possible(self._alike, held):
            # A plan in pieces can have scores that no rival could. Its price is still traced.
            return
        continuity = {MOVED: held[MOVED]} if MOVED in held else {}
        is_far = continuity.get(MOVED, 0) > most
        limits = {MOVED: min(most, continuity.get(MOVED, most))}
        start = baseline if is_far and baseline else self._plan
        yield "witness", self._alike, {"beat": self._plan, "limits": limits, "start": start}
        if "witness" not in self.done or not self.done["witness"].succeeded:
            goal = {"beat": self._plan, "limits": continuity, "start": self._plan}
            yield "wider witness", self._alike, goal

    def _front(self, objectives: tuple[str, ...], limits: dict[str, float]) -> dict[str, Any]:
        return {"objectives": objectives, "limits": limits, "start": self._plan}

    def _is_open(self, aim: Aim) -> bool:
        if aim.is_banded:
            return bool(self._own["max_variance"] > VARIANCE_BAND)
        floor = proved_floor(self._proofs, aim.score, aim.limits(self._own))
        return bool(self._own[aim.score] > floor)

    @property
    def _alike(self) -> Problem:
        """A witness with as many constituencies as the plan is the hardest to argue with."""
        rule, seats = self._posed.seat_rule, self._plan.seats
        if rule.seats or not rule.allows(seats) or self._own["fragments"]:
            return self._posed
        return self._posed.with_seats(
            total_seats=rule.total_seats, constituencies=len(seats), magnitudes=rule.magnitudes
        )


class _Stage:
    """Turns one study's progress into its steps of the whole search."""

    def __init__(self, advance: Callable[[int], None], steps: int) -> None:
        self._advance, self._steps, self._done = advance, steps, 0

    def __call__(self, done: int, total: int) -> None:
        steps = self._steps * done // max(total, 1)
        self._advance(steps - self._done)
        self._done = steps
