"""What an audit searches for, in two series that do not depend on each other.

Within a series, a search starts from the best plan so far that keeps its limits.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from math import inf
from typing import Any

from cothrom.analysis.answers import BAND_CROSSINGS, BAND_MOVED, COUNTIES, EQUALITY
from cothrom.analysis.constituencies import VARIANCE_BAND
from cothrom.analysis.floors import Proofs, proved_floor
from cothrom.analysis.question import MOVED, TOWNS, Question
from cothrom.bounds.checking import refuse_ruled_out
from cothrom.errors import InputError
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.scorecard import score
from cothrom.study.study import Study

# Shares of a default study's effort. Together they fit Ireland into a minute on two cores.
_PRICE, _WITNESS, _WIDER_WITNESS, _BAND_MOVED, _FRONT = 0.04, 0.12, 0.2, 0.04, 0.1
_COUNTIES, _BAND_CROSSINGS, _STAIR, _EQUALITY, _FEWER_MOVED = 0.1, 0.22, 0.1, 0.05, 0.08
USUAL_SHARE = 1.05
"""About what a national audit uses, for the progress bar."""

_PRICE_POINTS = (0.05, 0.2, 0.4, 1)
_PRICE_REACH = 0.05
"""The price of equality is traced at those parts of this share of the people."""
_FRONT_REACH = 1.5
"""A front stops at this multiple of the plan's own scores."""
_ABOVE_A_STAIR = 0.003
"""Whole divisions seldom fit a proved variance exactly, so a plan is sought this far above it."""

Limits = dict[str, float]


@dataclass(frozen=True)
class Search:
    share: float
    problem: Problem
    goal: dict[str, Any]
    """Arguments of `optimise`, or of `pareto` if it has `objectives`."""


@dataclass
class Series:
    """Whoever runs its searches adds each study to `done` before asking for the next."""

    plan: Plan
    posed: Problem
    question: Question
    proofs: Proofs
    done: list[Study] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._own = score(self.plan, self.posed.at_search_thresholds()).scores
        self._has_counties = len(self.posed.region.counties) > 1

    def near_the_baseline(self) -> Iterator[Search]:
        """The price of equality, the witness, the cheapest way into the band, and any front."""
        own, question, alike = self._own, self.question, self._alike()
        held = {name: own[name] for name in question.core if name != "fragments"}
        reach = min(held.get(MOVED, inf), _PRICE_REACH * self.posed.region.population)
        for most in dict.fromkeys(int(part * reach) for part in _PRICE_POINTS):
            yield from self._least(_PRICE, alike, "total_variance", held | {MOVED: most})
        yield from self._witness(alike, held)
        if own["max_variance"] > VARIANCE_BAND:
            yield from self._least(_BAND_MOVED, self.posed, MOVED, BAND_MOVED.limits(own))
        if question.objectives or not self._has_counties:
            axes = question.axes
            limits = {name: held[name] for name in question.chosen if name in held.keys() - axes}
            limits |= {name: own[name] * _FRONT_REACH for name in axes if own[name]}
            goal: dict[str, Any] = {"objectives": axes, "start": self.plan}
            goal["limits"] = limits if self._are_possible(self.posed, limits) else {}
            yield Search(_FRONT, self.posed, goal)

    def across_counties(self) -> Iterator[Search]:
        """The fewest crossings at several variances, then the least variance."""
        own, posed = self._own, self.posed
        if self._has_counties:
            limits = COUNTIES.limits(own)
            fewest = proved_floor(self.proofs, "crossings", limits)
            if fewest < own["crossings"]:
                yield from self._fewest_crossings(_COUNTIES, limits)
            if own["max_variance"] > VARIANCE_BAND:
                yield from self._fewest_crossings(_BAND_CROSSINGS, BAND_CROSSINGS.limits(own))
            # Every breach is a crossing, so a plan with this many is no worse on either.
            safe = own["crossings"] if own["breaches"] is None else own["breaches"]
            for count in dict.fromkeys((safe, (min(fewest, safe) + safe) // 2)):
                stair = proved_floor(self.proofs, "max_variance", {"crossings": count})
                if 0 < stair < own["max_variance"] - _ABOVE_A_STAIR:
                    near = limits | {"max_variance": stair + _ABOVE_A_STAIR}
                    yield from self._least(_STAIR, posed, "crossings", near)
        limits = EQUALITY.limits(own)
        if proved_floor(self.proofs, "max_variance", limits) < own["max_variance"]:
            share = _EQUALITY if self._has_counties else _BAND_CROSSINGS
            yield from self._least(share, posed, "max_variance", limits)

    def _fewest_crossings(self, share: float, limits: Limits) -> Iterator[Search]:
        """Then the same number for fewer people moved, since that is printed as its price."""
        before = len(self.done)
        yield from self._least(share, self.posed, "crossings", limits)
        for study in [study for study in self.done[before:] if study.succeeded]:
            reached = {"crossings": study.judged_scores(study.outcome.result[0])["crossings"]}
            yield from self._least(_FEWER_MOVED, self.posed, MOVED, limits | reached)

    def _witness(self, alike: Problem, held: Limits) -> Iterator[Search]:
        # An aim on crossings would send the search to maps far from the baseline.
        sought = [name for name in held if name not in (TOWNS, "crossings") and held[name]]
        weights = {name: 1 / held[name] for name in sought} or None

        def beat(share: float, limits: Limits, **aim: Any) -> Generator[Search, None, bool]:
            before = len(self.done)
            if self._are_possible(alike, limits):
                start = self._start(aim.get("minimise", "total_variance"), limits)
                yield Search(
                    share, alike, {"beat": self.plan, "limits": limits, "start": start, **aim}
                )
            return any(study.succeeded for study in self.done[before:])

        most = min(self.question.max_moved or 0, held.get(MOVED, inf))
        if (yield from beat(_WITNESS, held | {MOVED: most}, weights=weights)):
            return
        # The limit is widened, and then narrowed again as far as it will go.
        if most < held.get(MOVED, inf) and (yield from beat(_WIDER_WITNESS, held, weights=weights)):
            yield from beat(_FEWER_MOVED, held, minimise=MOVED)

    def _least(self, share: float, posed: Problem, name: str, limits: Limits) -> Iterator[Search]:
        if self._are_possible(posed, limits):
            start = self._start(name, limits)
            yield Search(share, posed, {"minimise": name, "limits": limits, "start": start})

    def _start(self, name: str, limits: Limits) -> Plan:
        found = [(it.judged_scores(it.outcome.result[0]), it) for it in self.done if it.succeeded]
        fitting = [pair for pair in found if _keeps(pair[0], limits)]
        if fitting:
            return min(fitting, key=lambda pair: pair[0][name])[1].best
        baseline = self.posed.whole_baseline
        return baseline if baseline and self._own[MOVED] > limits.get(MOVED, inf) else self.plan

    def _are_possible(self, posed: Problem, limits: Limits) -> bool:
        """The plan itself may show it. Otherwise they are, unless a proof rules them out."""
        sound = {"fragments": 0, "water_fragments": 0} | limits
        try:
            if not (_keeps(self._own, sound) and posed.seat_rule.allows(self.plan.seats)):
                refuse_ruled_out(posed, limits)
        except InputError:
            return False
        return True

    def _alike(self) -> Problem:
        """A witness with as many constituencies as the plan is the hardest to argue with."""
        rule, seats = self.posed.seat_rule, self.plan.seats
        if rule.seats or not rule.allows(seats) or self._own["fragments"]:
            return self.posed
        return self.posed.with_seats(
            total_seats=rule.total_seats, constituencies=len(seats), magnitudes=rule.magnitudes
        )


def _keeps(scores: Limits, limits: Limits) -> bool:
    return all(scores.get(name, 0) <= limit for name, limit in limits.items())
