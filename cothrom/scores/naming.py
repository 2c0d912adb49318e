"""Readable names for the constituencies of a new plan."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, count

import numpy as np
import polars as pl

from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.act_names import act_names
from cothrom.scores.continuity import best_matching, shared_people

_SUCCESSOR_SHARE = 0.6
"""A constituency inherits a name when it and its forerunner each have this much in common."""
_NAMED_COUNTY_SHARE = 0.15
_LEAST_NAMED_SHARE = 0.5
"""Where the counties named would have less of a constituency than this, none is named."""
_TAN_22_5_DEGREES = 0.4142


def with_readable_names(plan: Plan, problem: Problem, start: Plan | None = None) -> Plan:
    """Names come from pinned units, then the baseline, then counties and compass points."""
    counties = _main_counties(plan, problem)
    names, successors = _inherited(plan, problem, counties)
    if start is not None:
        pinned = {
            int(plan.labels[row]): start.names[start.labels[row]]
            for row in np.flatnonzero(problem.figures.pinned)
        }
        names = {label: name for label, name in names.items() if name not in pinned.values()}
        names |= pinned
    # A name of the baseline would claim a continuity that is not there.
    reserved = dict.fromkeys(problem.baseline.names if problem.baseline else ()) | successors
    unnamed = {label: main for label, main in enumerate(counties) if label not in names}
    if problem.spec.naming and unnamed:
        names |= act_names(plan, problem, unnamed, set(names.values()), reserved)
    places, taken = list(map("-".join, counties)), {*names.values(), *reserved}
    for label in range(len(places)):
        if label not in names:
            choices = _choices(plan, problem, label, places)
            names[label] = next(name for name in choices if name not in taken)
            taken.add(names[label])
    return replace(plan, names=tuple(names[label] for label in range(len(plan.names))))


def _choices(plan: Plan, problem: Problem, label: int, places: list[str]) -> Iterator[str]:
    """Names as release 0.1.0 gave them, from the best to the last resort."""
    place, units = places[label], problem.region.units
    if place and places.count(place) == 1:
        yield place
    if place and (bearing := _bearing(plan, problem, label, places)):
        yield f"{place} {bearing}"
    if place and "lea" in units.columns:
        inside = units.filter(plan.labels == label).drop_nulls("lea")
        areas = inside.group_by("lea").agg(pl.sum("population"))
        for area in areas.sort("population", "lea", descending=[True, False])["lea"].cast(str):
            yield area if place in area else f"{place} {area}"
    yield from (f"{place or 'Constituency'} {number}" for number in count(1))


def _inherited(
    plan: Plan, problem: Problem, counties: list[tuple[str, ...]]
) -> tuple[dict[int, str], dict[str, int]]:
    """The names that are kept, and the constituency that follows each of the baseline."""
    baseline = problem.baseline
    if baseline is None:
        return {}, {}
    shared = shared_people(plan.labels, baseline.labels, problem.figures.population)
    now, before = shared.sum(axis=1), shared.sum(axis=0)
    former, matching = _main_counties(baseline, problem), best_matching(shared)

    def is_still_true(label: int, old: int) -> bool:
        """Carlow-Kilkenny without Carlow needs a new name, as Donegal does with Leitrim."""
        words = set(re.split("[- ]", baseline.names[old]))
        return words.isdisjoint(former[old]) or set(counties[label]) == set(former[old])

    kept = {
        label: baseline.names[old]
        for label, old in matching.items()
        if shared[label, old] >= _SUCCESSOR_SHARE * max(now[label], before[old])
        and (not problem.spec.naming or is_still_true(label, old))
    }
    return kept, {baseline.names[old]: label for label, old in matching.items()}


def _main_counties(plan: Plan, problem: Problem) -> list[tuple[str, ...]]:
    """For each constituency, its main counties, largest first."""
    figures, counties = problem.figures, problem.region.counties
    people = shared_people(plan.labels, figures.county, figures.population + 1)
    ranked = np.argsort(-people, axis=1, kind="stable")[:, :3]
    most, totals = np.take_along_axis(people, ranked, axis=1), people.sum(axis=1)
    is_named = most >= np.minimum(_NAMED_COUNTY_SHARE * totals, most[:, 0])[:, None]
    if problem.spec.naming:
        is_named[(most * is_named).sum(axis=1) < _LEAST_NAMED_SHARE * totals] = False
    return [
        tuple(counties[county] for county in compress(*row))
        for row in zip(ranked.tolist(), is_named.tolist(), strict=True)
    ]


def _bearing(plan: Plan, problem: Problem, label: int, places: list[str]) -> str:
    """Where a constituency lies among those of the same counties."""
    units = problem.region.units
    if units["x"].has_nulls() or units["y"].has_nulls():
        return ""
    points = units.select("x", "y").to_numpy()
    centres = {
        other: np.median(points[plan.labels == other], axis=0)
        for other, place in enumerate(places)
        if place == places[label]
    }
    offsets = np.array(list(centres.values()))
    middle = (offsets.min(axis=0) + offsets.max(axis=0)) / 2
    east, north = centres[label] - middle
    if max(abs(east), abs(north)) < 0.3 * np.abs(offsets - middle).max():
        return "Central"
    parts = []
    if abs(north) > _TAN_22_5_DEGREES * abs(east):
        parts.append("North" if north > 0 else "South")
    if abs(east) > _TAN_22_5_DEGREES * abs(north):
        parts.append("East" if east > 0 else "West")
    return "-".join(parts)
