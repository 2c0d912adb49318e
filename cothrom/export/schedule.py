"""A plan in words, in the form of the Schedule to an Electoral (Amendment) Act."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from cothrom.law import COUNTIES
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.tables.cells import fold

_COUNCIL = re.compile(r"(.+?) (City and County|City|County) Council")
_LEAST_REMAINDER = 1 / 3
"""A constituency with less of an area's divisions than this is clearer as a list."""


@dataclass(frozen=True)
class ScheduleRow:
    name: str
    area: str
    members: int


def in_words(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def schedule_rows(plan: Plan, dataset: Dataset) -> list[ScheduleRow]:
    """In order of name. Divisions are listed only where a county or city is divided.

    `dataset` is the whole one, since a region may hold only part of a county.
    """
    areas = _areas(dataset)
    sizes, names = Counter(areas), _distinct_names(dataset, areas)
    parts: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for unit, constituency in plan.assignment.items():
        row = dataset.row_of[unit]
        parts[areas[row]][constituency].append(names[row])
    clauses = defaultdict(list)
    for area in sorted(parts, key=fold):
        for constituency in parts[area]:
            clauses[constituency].append(_clause(area, sizes[area], parts[area], constituency))
    rows = [
        ScheduleRow(name, _sentence(clauses[name]), seats)
        for name, seats in zip(plan.names, plan.seats, strict=True)
    ]
    return sorted(rows, key=lambda row: (fold(row.name), row.name))


def _areas(dataset: Dataset) -> list[str]:
    """Each unit's county or city, as an Act names it. Empty without counties."""
    units = dataset.units
    councils = units["council"].cast(str) if "council" in units.columns else [None] * units.height
    areas = []
    for county, council in zip(units["county"], councils, strict=True):
        named = _COUNCIL.fullmatch(council or "")
        kind, name = (named[2].lower(), named[1]) if named else ("county", county)
        areas.append(name and f"the {kind} of {name}")
    return areas


def _distinct_names(dataset: Dataset, areas: Sequence[str]) -> list[str]:
    """A name that is used twice in one area takes its code, or failing that its id."""
    units = dataset.units
    names = [name or unit for unit, name in units.select("unit_id", "name").iter_rows()]
    codes = units["code"].to_list() if "code" in units.columns else [None] * units.height
    uses = Counter(zip(areas, map(fold, names), strict=True))
    code_uses = Counter(zip(areas, codes, strict=True))
    return [
        f"{name} ({code if code and code_uses[area, code] == 1 else unit})"
        if uses[area, fold(name)] > 1
        else name
        for area, name, code, unit in zip(areas, names, codes, dataset.unit_ids, strict=True)
    ]


_WHOLE, _REMAINDER, _LISTED = range(3)


def _clause(area: str, size: int, parts: dict[str, list[str]], name: str) -> tuple[int, str]:
    own = parts[name]
    if area and len(own) == size:
        return _WHOLE, area
    is_largest = name == max(sorted(parts), key=lambda other: len(parts[other]))
    is_covered = sum(map(len, parts.values())) == size
    if area and is_largest and is_covered and len(own) >= _LEAST_REMAINDER * size:
        others = sorted(parts.keys() - {name}, key=lambda other: (fold(other), other))
        excepted = "part thereof which is comprised in the constituency"
        if len(others) > 1:
            excepted = "parts thereof which are comprised in the constituencies"
        return _REMAINDER, f"{area}, except the {excepted} of {in_words(others)}"
    noun = "division" if len(own) == 1 else "divisions"
    if area.rpartition(" of ")[2] in (
        *COUNTIES,
        "Fingal",
        "South Dublin",
        "Dún Laoghaire-Rathdown",
    ):
        noun = f"electoral {noun}"
    listed = ", ".join(sorted(own, key=lambda each: (fold(each), each)))
    return _LISTED, f"{f'in {area}, ' if area else ''}the {noun} of: {listed}"


def _sentence(clauses: list[tuple[int, str]]) -> str:
    kinds, texts = zip(*sorted(clauses, key=lambda clause: clause[0]), strict=True)
    text = in_words(texts) if set(kinds) == {_WHOLE} else "; and ".join(texts)
    return f"{text[0].upper()}{text[1:]}."
