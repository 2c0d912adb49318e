"""Readable names for the constituencies of a new plan."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cothrom.plans.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.continuity import best_matching, shared_people

_SUCCESSOR_SHARE = 0.6
"""A constituency inherits a name when it and its forerunner each have this much in common."""
_NAMED_COUNTY_SHARE = 0.15
_TAN_22_5_DEGREES = 0.4142


def with_readable_names(plan: Plan, problem: Problem, start: Plan | None = None) -> Plan:
    """Names come from pinned units, then the baseline, then counties and compass points."""
    names = _inherited(plan, problem)
    if start is not None:
        pinned = {
            int(plan.labels[row]): start.names[start.labels[row]]
            for row in np.flatnonzero(problem.figures.pinned)
        }
        names = {label: name for label, name in names.items() if name not in pinned.values()}
        names |= pinned
    places = _places(plan, problem)
    # A name of the baseline would claim a continuity that is not there.
    former = set(problem.baseline.names if problem.baseline else ())
    namesakes = Counter(places)
    for label, place in enumerate(places):
        if label in names:
            continue
        if namesakes[place] > 1 or not place:
            place = f"{place} {_bearing(plan, problem, label, places)}".strip()
        names[label] = _unused(place, set(names.values()), former)
    return replace(plan, names=tuple(names[label] for label in range(len(plan.names))))


def _unused(name: str, taken: set[str], former: set[str]) -> str:
    if name in former:
        name = f"{name} New"
    numbered = (f"{name or 'Constituency'} {n}" for n in range(2 if name else 1, len(taken) + 3))
    return name if name and name not in taken else next(n for n in numbered if n not in taken)


def _inherited(plan: Plan, problem: Problem) -> dict[int, str]:
    baseline = problem.baseline
    if baseline is None:
        return {}
    shared = shared_people(plan.labels, baseline.labels, problem.figures.population)
    now, before = shared.sum(axis=1), shared.sum(axis=0)
    return {
        label: baseline.names[old]
        for label, old in best_matching(shared).items()
        if shared[label, old] >= _SUCCESSOR_SHARE * max(now[label], before[old])
    }


def _places(plan: Plan, problem: Problem) -> list[str]:
    """For each constituency, its main counties, largest first."""
    figures, counties = problem.figures, problem.region.counties
    people = shared_people(plan.labels, figures.county, figures.population + 1)
    places = []
    for row in people:
        ranked = np.argsort(-row, kind="stable")[:3]
        least = min(_NAMED_COUNTY_SHARE * row.sum(), row.max())
        places.append("-".join(counties[county] for county in ranked if row[county] >= least))
    return places


def _bearing(plan: Plan, problem: Problem, label: int, places: list[str]) -> str:
    """Where a constituency lies among those of the same counties."""
    units = problem.region.units
    if units["x"].has_nulls() or units["y"].has_nulls() or not places[label]:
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
