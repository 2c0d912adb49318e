"""Draws one view of a map on a sheet, with its labels, title and scale bar."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely

from cothrom.maps.atlas import Atlas, Box, Geometry, Town, overlapping, polygon_parts
from cothrom.maps.figures import INK, MUTED, RED, shortened
from cothrom.maps.insets import View
from cothrom.maps.labels import LINE_HEIGHT, Label, Labeller
from cothrom.maps.sheet import Sheet
from cothrom.maps.themes import Theme

BORDER: dict[str, Any] = {"edgecolor": "#37434a", "linewidth": 0.45}
COUNTY_LINE: dict[str, Any] = {
    "edgecolor": "#5c1a63",
    "linewidth": 0.95,
    "linestyle": (0, (2.6, 1.5)),
}
LINK: dict[str, Any] = {"edgecolor": "#004c99", "linewidth": 0.7}
RING: dict[str, Any] = {"edgecolor": RED, "linewidth": 0.9, "fill": False}
_FRAME: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.7}
TITLE_HEIGHT = 13.0
SCALE_BAR_HEIGHT = 16.0
_TOWN_INK = "#3d484e"
_TOWN_SPACING = 20.0
"""In points, so that the towns around a city do not take every place."""
_ROOM_FOR_A_TOWN = 6500.0
"""In square points of the panel."""
_TOLERANCE = 0.4
"""In points: how far a simplified outline may stray."""


class Panel:
    """A view, fitted to the top centre of a space on the sheet."""

    def __init__(self, sheet: Sheet, view: View, space: Box) -> None:
        left, bottom, right, top = space
        top -= TITLE_HEIGHT if view.letter else 0
        self._sheet = sheet
        self._view = view
        self._scale = view.scale(right - left, top - bottom - SCALE_BAR_HEIGHT)
        width, height = (side * self._scale for side in view.size)
        middle = (left + right) / 2
        self._frame = (middle - width / 2, top - height, middle + width / 2, top)
        # The whole map has no visible frame, so its labels may use the margins too.
        self._label_space = self._frame if view.letter else (left, top - height, right, top)
        self.bottom = top - height - SCALE_BAR_HEIGHT
        sheet.bottom = min(sheet.bottom, self.bottom)

    def fill(self, theme: Theme, border: dict[str, Any]) -> list[Geometry]:
        """Draws the areas, and returns them as they lie on the sheet."""
        shapes = self._all_placed([area.shape for area in theme.areas])
        for shape, area in zip(shapes, theme.areas, strict=True):
            self._sheet.polygons(shape, facecolor=area.colour, hatch=area.hatch or None, **border)
        return shapes

    def draw(
        self, atlas: Atlas, theme: Theme, views: Sequence[View], size: float, key: list[str]
    ) -> int:
        """Appends to `key` the texts that it numbers, and returns how many it could not label."""
        sheet = self._sheet
        shapes = self.fill(theme, BORDER)
        shaded = [self._placed(shape) for shape, _ in theme.highlights]
        for shape, (_, colour) in zip(shaded, theme.highlights, strict=True):
            sheet.polygons(shape, facecolor=colour, linewidth=0)
        if theme.highlights:
            # The shading has covered half of each border that it lies along.
            reach = shapely.union_all(shapely.buffer(shaded, 0.5, quad_segs=1))
            outlines = shapely.boundary(polygon_parts(shapely.geometrycollections(shapes)))
            borders = shapely.geometrycollections(shapely.intersection(outlines, reach))
            sheet.lines(shapely.get_parts(borders), **BORDER)
        county_lines = self._placed(atlas.county_lines)
        insets = {
            inset.letter: self._placed(shapely.box(*inset.box))
            for inset in views
            if inset.parent == self._view.letter
        }
        frames = shapely.union_all([outline.boundary for outline in insets.values()])
        towns = self._main_towns(atlas) if theme.has_towns else []
        avoid = shapely.geometrycollections([county_lines, frames, *(dot for dot, _ in towns)])
        labeller = Labeller(self._label_space, shapes, size, avoid=avoid)
        for point in shapely.get_parts(self._placed(shapely.MultiPoint(theme.fragments))):
            sheet.polygons(point.buffer(3, quad_segs=4), **RING)
        for letter, outline in insets.items():
            labeller.reserve(self._tag(letter, outline, size))
        if self._view.letter:
            self._title()
        if atlas.shapes.kind != "layout" and atlas.dataset.crs:
            self._scale_bar()
        marked = self._all_placed([shape for shape, _ in theme.marks])
        for placed, (_, text) in zip(marked, theme.marks, strict=True):
            if placed.area and not any(outline.contains(placed) for outline in insets.values()):
                self._mark(placed, text, labeller, size)
        missing = self._label(theme, shapes, labeller, key)
        for dot, name in towns:
            labeller.town(dot, name, 0.85 * size)
        lettering = shapely.union_all([shapely.box(*label.box) for label in labeller.labels])
        sheet.lines(county_lines.difference(lettering), **county_style(theme))
        sheet.lines(frames.difference(lettering), **_FRAME)
        draw_links(sheet, self._placed(atlas.links))
        for label in labeller.labels:
            self._write(label)
        return missing

    def _placed(self, shape: Geometry) -> Geometry:
        return self._all_placed([shape])[0]

    def _all_placed(self, given: Sequence[Geometry]) -> list[Geometry]:
        """The visible part of each shape, in the sheet's coordinates."""
        shapes, window = np.array(given, dtype=object), shapely.box(*self._view.box)
        is_near = overlapping(shapely.bounds(shapes), self._view.box)
        shapes[~is_near] = shapely.Polygon()
        shapes = shapely.simplify(shapes, _TOLERANCE / self._scale, preserve_topology=False)
        is_cut = is_near & ~shapely.contains(window, shapes)
        shapes[is_cut] = shapely.intersection(shapely.make_valid(shapes[is_cut]), window)
        origin, corner = np.array(self._view.box[:2]), np.array(self._frame[:2])
        return list(shapely.transform(shapes, lambda xy: (xy - origin) * self._scale + corner))

    def _main_towns(self, atlas: Atlas) -> list[tuple[Geometry, str]]:
        """The largest in view that lie well apart."""
        (left, bottom, right, top), (width, height) = self._view.box, self._view.size
        most = int(width * height * self._scale**2 / _ROOM_FOR_A_TOWN)
        chosen: list[Town] = []
        for town in atlas.towns:
            if len(chosen) < most and left < town.x < right and bottom < town.y < top:
                gaps = (math.hypot(town.x - other.x, town.y - other.y) for other in chosen)
                if all(gap * self._scale > _TOWN_SPACING for gap in gaps):
                    chosen.append(town)
        dots = self._all_placed([shapely.Point(town.x, town.y) for town in chosen])
        return [(dot, town.name) for dot, town in zip(dots, chosen, strict=True)]

    def _mark(self, shape: Geometry, text: str, labeller: Labeller, size: float) -> None:
        """A number in a disc, on a shape or beside it."""
        if labeller.inside(shape, text) or labeller.beside(shape, text, over_land=True):
            disc = shapely.box(*labeller.labels[-1].box).centroid.buffer(0.8 * size, 4)
            self._sheet.polygons(disc, facecolor="white", edgecolor=INK, linewidth=0.4, zorder=2)
            labeller.reserve(disc)

    def _label(
        self, theme: Theme, shapes: Sequence[Geometry], labeller: Labeller, key: list[str]
    ) -> int:
        named = {one for one, area in enumerate(theme.areas) if area.text}
        members, visible = self._view.members & named, {one for one in named if shapes[one].area}
        waiting = sorted(members & visible, key=lambda one: (shapes[one].area, one))
        missing = len(members) - len(waiting)
        for way in (
            labeller.inside,
            partial(labeller.inside, share=0.97),
            partial(labeller.inside, share=0.93, shrink=0.86),
            labeller.beside,
            partial(labeller.inside, share=0.78, shrink=0.86),
        ):
            waiting = [one for one in waiting if not way(shapes[one], theme.areas[one].text)]
        for one in sorted(waiting, key=lambda one: theme.areas[one].text):
            shape, text = shapes[one], theme.areas[one].text
            short = str(len(key) + 1) if theme.keyed else text
            placed = labeller.inside(shape, short, share=0.6)
            if not placed and not labeller.beside(shape, short, over_land=True):
                missing += 1
            elif theme.keyed:
                key.append(text)
        if self._view.letter:
            for one in sorted(visible - members):
                labeller.inside(shapes[one], theme.areas[one].text)
        return missing

    def _write(self, label: Label) -> None:
        size = label.size
        left, _, right, top = label.box
        if label.leader is not None:
            self._sheet.lines(label.leader, edgecolor=INK, linewidth=0.4)
            dot = shapely.Point(label.leader.coords[0]).buffer(0.8, quad_segs=2)
            self._sheet.polygons(dot, facecolor=INK, linewidth=0)
        style = {"ha": "center"}
        if label.dot is not None:
            draw_town(self._sheet, label.dot)
            style |= {"style": "italic", "color": _TOWN_INK}
        for row, line in enumerate(label.lines):
            baseline = top - size * (row * LINE_HEIGHT + 0.98)
            self._sheet.text((left + right) / 2, baseline, line, size, **style)

    def _tag(self, letter: str, outline: Geometry, size: float) -> Geometry:
        """Puts an inset's letter on the top right corner of its outline."""
        _, _, right, top = outline.bounds
        side = size * 1.4
        x, y = min(right, self._label_space[2] - side), top
        tag = shapely.box(x, y - side, x + side, y)
        self._sheet.polygons(tag, facecolor=INK, linewidth=0)
        style = {"ha": "center", "color": "white", "weight": "bold"}
        self._sheet.text(x + side / 2, y - size * 1.06, letter, size, **style)
        return tag

    def _title(self) -> None:
        left, _, right, top = self._frame
        self._sheet.polygons(shapely.box(*self._frame), fill=False, **_FRAME)
        title = f"{self._view.letter}: {self._view.place}".removesuffix(": ")
        title = shortened(title, right - left, 7.5, bold=True)
        self._sheet.text(left, top + 3.5, title, 7.5, weight="bold")

    def _scale_bar(self) -> None:
        left, bottom, right, _ = self._frame
        most = (right - left) / 4 / self._scale
        power = 10.0 ** math.floor(math.log10(most))
        metres = max(step * power for step in (1, 2, 5) if step * power <= most * 1.000001)
        end, y = left + metres * self._scale, bottom - 8
        bar = shapely.LineString([(left, y + 3), (left, y), (end, y), (end, y + 3)])
        self._sheet.lines(bar, edgecolor=MUTED, linewidth=0.7)
        length = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
        self._sheet.text(end + 3, y - 0.5, length, 6, color=MUTED)


def county_style(theme: Theme) -> dict[str, Any]:
    """Faint where they would compete with shading."""
    return COUNTY_LINE | ({"linewidth": 0.6, "edgecolor": "#a579aa"} if theme.highlights else {})


def draw_town(sheet: Sheet, point: Geometry) -> None:
    sheet.polygons(point.buffer(1.1, 2), facecolor="white", edgecolor=INK, linewidth=0.5)


def draw_links(sheet: Sheet, links: Geometry) -> None:
    """A dot marks each end, since most crossings are too short to see."""
    sheet.lines(links, **LINK)
    ends = shapely.buffer(shapely.points(shapely.get_coordinates(links)), 1.1, quad_segs=2)
    sheet.polygons(shapely.geometrycollections(ends), facecolor=LINK["edgecolor"], linewidth=0)
