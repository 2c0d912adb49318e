"""Finds the places where constituencies are too small to read, and need a larger scale."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np
import polars as pl
import shapely

from cothrom.maps.atlas import Atlas, Box, Geometry, largest_part, overlapping
from cothrom.model.plan import Plan

MOST_INSETS = 4
_PAGE = (480.0, 600.0)
_INSET_PAGE = (300.0, 450.0)
_SMALL_ON_PAGE, _SMALL_ON_INSET = 800.0, 2000.0
"""In square points. On the page a name may also stand off the coast, so less room will do."""
_LEAST_ZOOM = 1.8


@dataclass(frozen=True)
class View:
    """A rectangle of the map, and the constituencies that it is there to show."""

    box: Box
    members: frozenset[int]
    letter: str = ""
    place: str = ""
    parent: str | None = None
    """The letter of the view on which this one is framed."""

    @property
    def size(self) -> tuple[float, float]:
        return self.box[2] - self.box[0], self.box[3] - self.box[1]

    def scale(self, width: float, height: float) -> float:
        """Points per map unit, when it is fitted into a space."""
        return min(width / self.size[0], height / self.size[1])


def whole_view(atlas: Atlas, constituencies: int) -> View:
    return View(_padded(atlas.bounds, 0.025), frozenset(range(constituencies)))


def find_views(
    atlas: Atlas, plan: Plan, *, nested: bool = True, among: Collection[int] | None = None
) -> list[View]:
    """The whole map, then its insets. Each constituency is a member of exactly one.

    With `nested`, an inset may have insets of its own. Only those `among` are given one.
    """
    bodies = [largest_part(outline) for outline in atlas.outlines(plan)]
    views = [whole_view(atlas, len(bodies))]
    for index, view in enumerate(views if nested else views[:1]):  # `views` grows as we go.
        scale = view.scale(*(_INSET_PAGE if index else _PAGE))
        least = (_SMALL_ON_INSET if index else _SMALL_ON_PAGE) / scale**2
        wanted = view.members if among is None else view.members.intersection(among)
        small = [one for one in wanted if bodies[one].area < least]
        for members in _clusters(bodies, sorted(small), gap=4 / scale):
            box = _padded(shapely.total_bounds([bodies[one] for one in members]), 0.06)
            letter, place = ascii_uppercase[len(views) - 1], _place(atlas, plan, members, box)
            if index:
                place = f"{place}, part of {view.letter}".removeprefix(", ")
            inset = View(box, frozenset(members), letter, place, parent=view.letter)
            if len(views) <= MOST_INSETS and inset.scale(*_INSET_PAGE) >= _LEAST_ZOOM * scale:
                views[index] = replace(view, members=views[index].members - inset.members)
                views.append(inset)
    return views


def _clusters(bodies: Sequence[Geometry], small: list[int], *, gap: float) -> list[list[int]]:
    """Groups of small constituencies that lie together, the largest group first."""
    if not small:
        return []
    reach = shapely.buffer(shapely.envelope([bodies[one] for one in small]), gap)
    groups = shapely.get_parts(shapely.union_all(reach))
    clusters = [np.array(small)[shapely.intersects(group, reach)].tolist() for group in groups]
    return sorted(clusters, key=lambda members: (-len(members), members))


def _padded(bounds: Sequence[float], margin: float) -> Box:
    """With a margin, and neither side less than half of the other."""
    left, bottom, right, top = bounds
    longest = max(right - left, top - bottom)
    dx = longest * margin + max(longest / 2 - (right - left), 0) / 2
    dy = longest * margin + max(longest / 2 - (top - bottom), 0) / 2
    return left - dx, bottom - dy, right + dx, top + dy


def _place(atlas: Atlas, plan: Plan, members: list[int], box: Box) -> str:
    """The county where most of their people in the box live."""
    in_box = overlapping(atlas.unit_bounds, box)
    units = atlas.dataset.units.filter(pl.Series(np.isin(plan.labels, members) & in_box))
    people = units.group_by("county").agg(pl.col("population").sum())
    return str(people.sort("population", "county")["county"][-1])
