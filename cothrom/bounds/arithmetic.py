"""Floors that arithmetic alone gives. They are weak, but each is a proof, not an estimate."""

from collections.abc import Iterator, Mapping
from decimal import ROUND_FLOOR, Decimal
from fractions import Fraction

import numpy as np

from cothrom.bounds.seating import exact_limit
from cothrom.errors import InputError
from cothrom.problem.problem import Problem
from cothrom.scores.registry import PERCENTAGE, SCORES
from cothrom.scores.tally import first_rows, sum_by

Floor = tuple[str, Fraction | int, str]
"""A score, a value that no contiguous plan is under, and why."""


def arithmetic_floors(problem: Problem, limits: Mapping[str, float]) -> list[Floor]:
    """Highest first."""
    floors = [*_variance_floors(problem), *_shape_floors(problem), *_misfit_floors(problem, limits)]
    if 0 in (limits.get("off_county_units"), limits.get("off_county_population")):
        floors += _whole_county_floors(problem)
    # The largest variance is part of the total.
    floors += [("total_variance", *bound[1:]) for bound in floors if bound[0] == "max_variance"]
    return sorted(floors, key=lambda bound: -bound[1])


def refuse_impossible(problem: Problem, limits: Mapping[str, float]) -> None:
    """Those limits that are beyond reach whatever the crossings. See `refuse_ruled_out`."""
    others = {name: limit for name, limit in limits.items() if name != "crossings"}
    for name, floor, reason in arithmetic_floors(problem, others):
        if name in others and float(floor) > limits[name]:
            raise InputError(refusal(name, limits[name], float(floor), reason))


def refusal(name: str, limit: float, floor: float, reason: str) -> str:
    pair = SCORES[name].format(limit), floor_in_words(name, floor)
    shown, least = pair if pair[0] != pair[1] else (limit, floor)
    return (
        f"No plan can have {name} at most {shown}: {reason}, so it is at least {least}. "
        "Raise the limit, or change the seats."
    )


def floor_in_words(name: str, floor: float) -> str:
    """Rounded down, so that the words claim no more than the number."""
    if SCORES[name].pattern == PERCENTAGE:
        floor = float(Decimal(repr(floor)).quantize(Decimal("0.0001"), ROUND_FLOOR))
    return SCORES[name].format(floor)


def _variance_floors(problem: Problem) -> Iterator[Floor]:
    rule, region = problem.seat_rule, problem.region
    average = problem.average(rule.total_seats)
    quota = Fraction(average.population, average.seats)
    largest = rule.magnitudes[-1]
    surplus = abs(region.population / quota - rule.total_seats)
    reason = (
        f"{problem.description} has the people for {float(region.population / quota):.2f} seats "
        f"at the {average.kind} average, not {rule.total_seats}"
    )
    yield "max_variance", surplus / rule.total_seats, reason
    yield "total_variance", surplus / largest, reason

    row = int(problem.figures.population.argmax())
    people = int(problem.figures.population[row])
    reason = f"{region.describe(region.unit_ids[row])} alone has {people:,} people"
    yield "max_variance", people / (largest * quota) - 1, reason

    rounding = min(abs(round(seats * quota) / (seats * quota) - 1) for seats in rule.magnitudes)
    yield "max_variance", rounding, "no whole number of people fits a constituency exactly"


def _shape_floors(problem: Problem) -> Iterator[Floor]:
    figures, counts = problem.figures, problem.seat_rule.counts
    pieces = len(np.unique(first_rows(figures.edges, len(figures.population))))
    yield "cut_edges", counts[0] - pieces, f"there are at least {counts[0]} constituencies"
    county_count = len(problem.region.counties)
    reason = f"{county_count} counties must share at most {counts[-1]} constituencies"
    for name, amounts in (
        ("off_county_units", np.ones_like(figures.population)),
        ("off_county_population", figures.population),
    ):
        sizes = sorted(sum_by(figures.county, amounts, county_count), reverse=True)
        yield name, sum(sizes[counts[-1] :]), reason


def _whole_county_floors(problem: Problem) -> Iterator[Floor]:
    """With nobody off-county, each county's people have a whole number of seats to themselves."""
    figures, rule = problem.figures, problem.seat_rule
    average = problem.average(rule.total_seats)
    counties = problem.region.counties
    for county, people in zip(
        counties, sum_by(figures.county, figures.population, len(counties)), strict=True
    ):
        if not people:
            continue
        deserved = Fraction(people * average.seats, average.population)
        nearest = (max(rule.magnitudes[0], int(deserved) + extra) for extra in (0, 1))
        reason = f"{county}, kept to itself, has the people for {float(deserved):.2f} seats"
        yield "max_variance", min(abs(deserved / seats - 1) for seats in nearest), reason


def misfits(problem: Problem) -> list[Fraction]:
    """For each county too large for one constituency, the least variance that it has without a
    crossing. Highest first, so that entry k is a floor for plans with k crossings."""
    figures, rule = problem.figures, problem.seat_rule
    average = problem.average(rule.total_seats)
    variances = []
    for people in sum_by(figures.county, figures.population, len(problem.region.counties)):
        deserved = Fraction(people * average.seats, average.population)
        if deserved > rule.magnitudes[-1]:
            variances.append(min(abs(deserved / (int(deserved) + extra) - 1) for extra in (0, 1)))
    return sorted(variances, reverse=True)


def _misfit_floors(problem: Problem, limits: Mapping[str, float]) -> Iterator[Floor]:
    variances = misfits(problem)
    reason = "each large county with no whole number of seats has a crossing"
    if "max_variance" in limits:
        limit = exact_limit(limits["max_variance"])
        yield "crossings", sum(variance > limit for variance in variances), reason
    if limits.get("crossings", len(variances)) < len(variances):
        yield "max_variance", variances[int(limits["crossings"])], reason
