"""Places labels so that none overlaps another or leaves its panel. Coordinates are points."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from cothrom.maps.atlas import Box, Geometry, largest_part
from cothrom.maps.figures import one_line, text_width

LINE_HEIGHT = 1.18
_PADDING = 0.12
_CLEARANCE = np.array([-1.5, -1.5, 1.5, 1.5])
_MOST_LINES = 4
_MOST_MEASURED = 30
_WIDEST = 16
"""In multiples of the font size. A name that cannot be wrapped to this goes in the key."""
_TURNS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_AROUND = np.concatenate(
    [reach * np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) for reach in range(8, 76, 4)]
)
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])


@dataclass(frozen=True)
class Label:
    lines: tuple[str, ...]
    size: float
    box: Box
    leader: Geometry | None = None
    dot: Geometry | None = None
    """The place of a town."""


class Labeller:
    """Each method tries one way to label a shape. It says whether it added to `labels`."""

    def __init__(
        self, frame: Box, shapes: Sequence[Geometry], size: float, *, avoid: Geometry
    ) -> None:
        """Labels inside shapes keep off the lines `avoid` where they can."""
        self._avoid = avoid
        shapely.prepare(avoid)
        self._frame = frame
        self._size = size
        self._land = np.array(shapes, dtype=object)
        shapely.prepare(self._land)
        self._taken = shapely.STRtree([])
        self.labels: list[Label] = []

    def reserve(self, shape: Geometry) -> None:
        self._taken = shapely.STRtree([*self._taken.geometries, shape])

    def inside(
        self, shape: Geometry, text: str, *, share: float = 1.0, shrink: float = 1.0
    ) -> bool:
        """As near the middle as it goes, with at least `share` of the label on the shape."""
        body = largest_part(shape)
        size, fallback = self._size * shrink, None
        room = body.area / share / size**2
        ways = [lines for lines in _wrappings(text) if np.prod(_extent(lines)) <= room]
        if not ways:
            return False
        middle = _middle(body)
        left, bottom, right, top = body.bounds
        grid = np.meshgrid(np.linspace(left, right, 17), np.linspace(bottom, top, 17))
        centres = np.vstack([middle, np.column_stack([axis.ravel() for axis in grid])])
        centres = centres[shapely.contains_xy(body, *centres.T)]
        centres = centres[np.argsort(np.hypot(*(centres - middle).T), kind="stable")]
        shapely.prepare(body)
        for lines in ways:
            boxes = self._free_boxes(centres, lines, size)
            if share < 1 and len(boxes):
                boxes = boxes[:_MOST_MEASURED]
                parts = [shapely.clip_by_rect(body, *box) for box in shapely.bounds(boxes)]
                shares = shapely.area(parts) / boxes[0].area
                boxes = boxes[(shares >= share) & (shares == shares.max())]
            else:
                boxes = boxes[shapely.contains(body, boxes)]
            clear = boxes[~shapely.intersects(self._avoid, boxes)]
            if len(clear):
                return self._keep(Label(lines, size, clear[0].bounds))
            if len(boxes):
                fallback = fallback or Label(lines, size, boxes[0].bounds)
        return fallback is not None and self._keep(fallback)

    def beside(self, shape: Geometry, text: str, *, over_land: bool = False) -> bool:
        """In the nearest clear space, with a leader to the middle of the shape."""
        middle = shapely.Point(_middle(largest_part(shape)))
        for lines in _wrappings(text)[:2]:
            boxes = self._free_boxes(np.array(middle.coords) + _AROUND, lines, self._size)
            if not over_land:
                padded = shapely.box(*(shapely.bounds(boxes) + _CLEARANCE).T)
                boxes = np.delete(boxes, shapely.STRtree(padded).query(self._land, "intersects")[1])
            leaders = shapely.shortest_line(middle, boxes)
            lengths = shapely.length(leaders)
            lengths[self._taken.query(leaders, "intersects")[0]] = np.inf
            lengths[lengths < 2] = np.inf
            if np.isfinite(lengths).any():
                best = lengths.argmin()
                return self._keep(Label(lines, self._size, boxes[best].bounds, leaders[best]))
        return False

    def town(self, point: Geometry, text: str, size: float) -> bool:
        """Next to a dot, on whichever side is free and keeps off the lines."""
        if len(self._taken.query(point, "dwithin", distance=2)):
            return False
        lines = (one_line(text),)
        offsets = _SIDES * (np.array(_extent(lines)) * size / 2 + (1.4, 0.8))
        boxes = self._free_boxes(np.array(point.coords) + offsets, lines, size)
        if not len(boxes):
            return False
        best = boxes[shapely.intersects(self._avoid, boxes).argmin()]
        self.reserve(point.buffer(1.2, 1))
        return self._keep(Label(lines, size, best.bounds, dot=point))

    def _keep(self, label: Label) -> bool:
        self.labels.append(label)
        self.reserve(shapely.box(*label.box))
        if label.leader is not None:
            self.reserve(label.leader)
        return True

    def _free_boxes(
        self, centres: NDArray[np.float64], lines: tuple[str, ...], size: float
    ) -> NDArray[Any]:
        half = np.array(_extent(lines)) * size / 2
        low, high = centres - half, centres + half
        framed = (low >= self._frame[:2]).all(1) & (high <= self._frame[2:]).all(1)
        boxes = shapely.box(*low[framed].T, *high[framed].T)
        clashes = self._taken.query(boxes, "dwithin", distance=1)[0]
        return np.delete(boxes, clashes)


def _extent(lines: tuple[str, ...]) -> tuple[float, float]:
    """Width and height, in multiples of the font size."""
    width = max(text_width(line, 10) for line in lines) / 10
    return width + 2 * _PADDING, len(lines) * LINE_HEIGHT + _PADDING


@lru_cache(maxsize=1024)
def _wrappings(text: str) -> list[tuple[str, ...]]:
    """The ways to break a text, those about three times as wide as high first."""
    text = one_line(text)
    widths = range(4, min(4 * _WIDEST, len(text) + 5))
    if len(text) >= 4 * _WIDEST * _MOST_LINES:
        return []
    ways = {tuple(textwrap.wrap(text, width, break_long_words=False)) for width in widths}
    extents = {way: _extent(way) for way in sorted(ways) if 0 < len(way) <= _MOST_LINES}
    fitting = (way for way, (width, _) in extents.items() if width <= _WIDEST)
    return sorted(fitting, key=lambda way: extents[way][0] + 3 * extents[way][1])


@lru_cache(maxsize=128)
def _middle(body: Geometry) -> NDArray[np.float64]:
    return np.array(shapely.maximum_inscribed_circle(body.simplify(0.5), 0.5).coords[0])
