"""What a map shows: the constituencies themselves, their variances, or what changed."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cothrom.maps.atlas import Atlas, Geometry
from cothrom.maps.colours import distinct_fills
from cothrom.model.plan import Plan

_MOST_MARKS = 60
_MOST_RINGS = 200
"""More would hide the map, on which so many fragments are plain anyway."""
_NEUTRAL = "#f1f1ec"
_CHANGED = "#d5e7de"
_MOVED = "#f09a2a"
_VARIANCE_STEPS = (0.01, 0.03, 0.05)
_VARIANCE_CLASSES = (
    ("#6fa9d8", "below −5%"),
    ("#a3cbe5", "−5 to −3%"),
    ("#d9e9f3", "−3 to −1%"),
    ("#f7f7f4", "within ±1%"),
    ("#fde3cf", "+1 to +3%"),
    ("#f7b98f", "+3 to +5%"),
    ("#ea8f68", "above +5%"),
)


@dataclass(frozen=True)
class Area:
    shape: Geometry
    colour: str
    text: str
    """Empty for no label."""
    hatch: str = ""


@dataclass(frozen=True)
class Theme:
    areas: Sequence[Area]
    """One for each constituency, in the order of the plan's labels."""
    swatches: Sequence[tuple[str, str]] = ()
    """The legend: colours and their meanings."""
    highlights: Sequence[tuple[Geometry, str]] = ()
    fragments: Sequence[Geometry] = ()
    keyed: bool = True
    """Whether a number and a key stand in for a text that does not fit."""
    has_towns: bool = True
    marks: Sequence[tuple[Geometry, str]] = ()
    """Shapes to number."""


def plan_theme(atlas: Atlas, plan: Plan) -> Theme:
    fills = distinct_fills(len(plan.names), atlas.neighbours(plan))
    areas = [
        Area(shape, colour, f"{name} ({seats})", hatch)
        for shape, (colour, hatch), name, seats in zip(
            atlas.outlines(plan), fills, plan.names, plan.seats, strict=True
        )
    ]
    fragments = atlas.fragments(plan)
    return Theme(areas, fragments=fragments if len(fragments) <= _MOST_RINGS else ())


def variance_theme(
    atlas: Atlas, plan: Plan, variances: Mapping[str, float], *, named: bool
) -> Theme:
    areas = []
    for shape, name in zip(atlas.outlines(plan), plan.names, strict=True):
        variance = variances[name]
        step = bisect_left(_VARIANCE_STEPS, abs(variance)) * (1 if variance > 0 else -1)
        # A second decimal shows on which side of a class's limit a close value falls.
        decimals = 2 if round(abs(variance), 3) in _VARIANCE_STEPS else 1
        text = f"{variance:+z.{decimals}%}".replace("-", "−")
        text = f"{name}: {text}" if named else text
        areas.append(Area(shape, _VARIANCE_CLASSES[len(_VARIANCE_STEPS) + step][0], text))
    return Theme(areas, _VARIANCE_CLASSES, keyed=named, has_towns=named)


def change_theme(atlas: Atlas, plan: Plan, moved_units: Collection[str]) -> Theme:
    areas = [
        Area(shape, _NEUTRAL, name)
        for shape, name in zip(atlas.outlines(plan), plan.names, strict=True)
    ]
    chosen = set(moved_units)
    moved = atlas.dissolve(np.array([unit in chosen for unit in plan.unit_ids]))
    swatches = [(_MOVED, "Changes constituency"), (_NEUTRAL, "Stays")]
    return Theme(areas, swatches, highlights=[(moved, _MOVED)])


def transfer_theme(
    atlas: Atlas, plan: Plan, transfers: Sequence[Collection[str]], named: Collection[str]
) -> Theme:
    """The changes, with each transfer numbered and only some constituencies named."""
    theme = change_theme(atlas, plan, [unit for units in transfers for unit in units])
    areas = [
        replace(area, colour=_CHANGED) if area.text in named else replace(area, text="")
        for area in theme.areas
    ]
    swatches = [theme.swatches[0], (_CHANGED, "Constituency that changes"), (_NEUTRAL, "Unchanged")]
    marks = [
        (atlas.largest_unit(units), str(number))
        for number, units in enumerate(transfers if len(transfers) <= _MOST_MARKS else (), 1)
    ]
    return replace(theme, areas=areas, swatches=swatches, marks=marks, keyed=False)
