"""Outlines from which a search can start. They are hints, and no part of any proof."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from cothrom.bounds.bound import QUICK_STEPS, bound
from cothrom.bounds.county_map import CountyMap
from cothrom.bounds.outlines import Budget, Cluster, Outline, Outlines, OutOfSteps
from cothrom.bounds.seating import Seating, exact_limit
from cothrom.problem.problem import Problem

_CANDIDATES_FOR_EACH = 4
_LOOSEST = Fraction(1, 2)
_FIRST_TRY = Fraction(1, 25)
"""A loose limit has many outlines to go down through, so a tighter one is tried first."""


def county_solutions(
    problem: Problem, *, minimise: str, limits: Mapping[str, float], most: int = 24
) -> list[Outline]:
    """Up to `most` varied outlines within the limits on crossings and `max_variance`, best first.

    For `crossings` some have one more than the floor, which may be impossible to draw.
    """
    variance = limits.get("max_variance")
    allowed = int(limits["crossings"]) if "crossings" in limits else None
    if variance is None and allowed is None:
        return []
    counts = [allowed or 0]
    if variance is not None and (allowed is None or not minimise.endswith("variance")):
        floor = bound(problem, minimise="crossings", limits=limits, steps=QUICK_STEPS).value
        counts = [] if floor is None else [int(floor), int(floor) + 1]
    counts = [count for count in counts if allowed is None or count <= allowed]
    chosen: list[Outline] = []
    for number, crossings in enumerate(counts, 1):
        limit = _LOOSEST if variance is None else exact_limit(variance)
        counties, seating, steps = (
            CountyMap.of(problem),
            Seating.of(problem),
            QUICK_STEPS // number**2,
        )
        found = _candidates(counties, seating, limit, crossings, most * _CANDIDATES_FOR_EACH, steps)
        found = sorted(found, key=_rank(problem, minimise))
        _add_varied(chosen, found, most if number == len(counts) else most * 2 // 3)
    return chosen


@lru_cache(maxsize=64)
def _candidates(
    counties: CountyMap, seating: Seating, limit: Fraction, crossings: int, wanted: int, steps: int
) -> list[Outline]:
    """The way down to the least `max_variance`, and then other outlines from there up."""
    outlines, start, found = Outlines(counties, seating, Budget(steps)), min(_FIRST_TRY, limit), []
    with suppress(OutOfSteps):
        while start < limit and not outlines.exists(seating.within(start), crossings):
            start = min(start * 5 / 4, limit)
        for outline in outlines.descend(seating.within(start), crossings):
            found.append(outline)
        if found:
            least = found[-1].max_variance
            highest = min(limit, least * 3 / 2)
            for variance in (least, (least + highest) / 2, highest):
                found += outlines.least(seating.within(variance), crossings, wanted=wanted)[1]
    return found


def _rank(problem: Problem, minimise: str) -> Callable[[Outline], tuple[object, ...]]:
    figures, spans = problem.figures, set()
    average = problem.average(problem.seat_rule.total_seats)
    quota = Fraction(average.population, average.seats)
    if (plan := problem.baseline) is not None:
        spans = {frozenset(figures.county[plan.labels == at]) for at in range(len(plan.seats))}

    def rank(outline: Outline) -> tuple[object, ...]:
        first: Fraction | int = 0
        if minimise == "crossings":
            first = outline.crossings
        elif minimise == "moved_population":
            spanning = (part for part in outline.parts if len(part.people) > 1)
            first = sum(part.seats for part in spanning if frozenset(part.people) not in spans)
        elif minimise == "total_variance":
            first = sum(abs(_people(it) / quota - it.seats) for it in outline.clusters)
        return first, sorted((it.max_variance for it in outline.clusters), reverse=True)

    return rank


def _people(cluster: Cluster) -> int:
    return sum(sum(part.people.values()) for part in cluster.parts)


def _add_varied(chosen: list[Outline], found: list[Outline], most: int) -> None:
    """First those that bring a new cluster with a crossing, then any new cluster at all."""
    seen = {cluster for outline in chosen for cluster in outline.clusters}
    for fewest in (1, 0):
        for outline in found:
            is_new = any(it not in seen and it.crossings >= fewest for it in outline.clusters)
            if is_new and len(chosen) < most:
                chosen.append(outline)
                seen.update(outline.clusters)
