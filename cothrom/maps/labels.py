"""Places labels so that none overlaps another or leaves its panel. Coordinates are points."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from cothrom.maps.atlas import Box, Geometry, largest_part
from cothrom.maps.figures import one_line, text_width

LINE_HEIGHT = 1.18
_PADDING = 0.12
_CLEARANCE = np.array([-1.5, -1.5, 1.5, 1.5])
_GAP = 1.0
_MOST_LINES = 4
_MOST_MEASURED = 30
_WIDEST = 16
"""In multiples of the font size. A name that cannot be wrapped to this goes in the key."""
_TURNS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_AROUND = np.concatenate(
    [reach * np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) for reach in range(8, 76, 4)]
)
_GRID = np.indices((17, 17))[::-1].reshape(2, -1).T / 16
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])


@dataclass(frozen=True)
class Label:
    lines: tuple[str, ...]
    size: float
    box: Box
    leader: Geometry | None = None
    dot: Geometry | None = None
    """The place of a town."""


class _Body:
    """The largest part of a shape, with what every attempt to label it needs."""

    def __init__(self, shape: Geometry) -> None:
        self.whole = shape
        self.polygon = largest_part(shape)
        self.area = self.polygon.area
        shapely.prepare(self.polygon)

    @cached_property
    def middle(self) -> NDArray[np.float64]:
        rough = self.polygon.simplify(0.5, preserve_topology=False) or self.polygon
        return np.array(shapely.maximum_inscribed_circle(rough, 0.5).coords[0])

    @cached_property
    def centres(self) -> NDArray[np.float64]:
        """Points on it, the nearest to its middle first."""
        low, high = np.reshape(self.polygon.bounds, (2, 2))
        centres = np.vstack([self.middle, low + _GRID * (high - low)])
        centres = centres[shapely.contains_xy(self.polygon, *centres.T)]
        return np.asarray(centres[np.argsort(np.hypot(*(centres - self.middle).T), kind="stable")])

    def boxes_within(self, bounds: NDArray[np.float64]) -> NDArray[Any]:
        xs, ys = bounds[:, [0, 0, 2, 2]], bounds[:, [1, 3, 1, 3]]
        boxes = shapely.box(*bounds[shapely.intersects_xy(self.polygon, xs, ys).all(axis=1)].T)
        return np.asarray(boxes[shapely.contains(self.polygon, boxes)])

    def boxes_most_on(self, bounds: NDArray[np.float64], least: float) -> NDArray[Any]:
        """Those with the largest share of their area on it, if that is enough."""
        boxes = shapely.box(*bounds.T)
        parts = [shapely.clip_by_rect(self.polygon, *box) for box in bounds.tolist()]
        shares = shapely.area(parts) / boxes[0].area
        return np.asarray(boxes[(shares >= least) & (shares == shares.max())])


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
        self._taken = np.array([], dtype=object)
        self._taken_bounds = np.empty((0, 4))
        self._is_rectangle = np.array([], dtype=np.bool_)
        self._bodies: dict[int, _Body] = {}
        self.labels: list[Label] = []

    def reserve(self, shape: Geometry) -> None:
        self._taken = np.append(self._taken, shape)
        self._taken_bounds = shapely.bounds(self._taken)
        self._is_rectangle = shapely.get_num_coordinates(self._taken) == 5

    def inside(
        self, shape: Geometry, text: str, *, share: float = 1.0, shrink: float = 1.0
    ) -> bool:
        """As near the middle as it goes, with at least `share` of the label on the shape."""
        body = self._body(shape)
        size, fallback = self._size * shrink, None
        room = body.area / share / size**2
        ways = [lines for lines in _wrappings(text) if prod(_extent(lines)) <= room]
        for lines in ways:
            bounds = self._free_bounds(body.centres, lines, size)
            if share < 1 and len(bounds):
                boxes = body.boxes_most_on(bounds[:_MOST_MEASURED], share)
            else:
                boxes = body.boxes_within(bounds)
            if not len(boxes):
                continue
            clear = boxes[~shapely.intersects(self._avoid, boxes)]
            if len(clear):
                return self._keep(Label(lines, size, clear[0].bounds))
            fallback = fallback or Label(lines, size, boxes[0].bounds)
        return fallback is not None and self._keep(fallback)

    def beside(self, shape: Geometry, text: str, *, over_land: bool = False) -> bool:
        """In the nearest clear space, with a leader to the middle of the shape."""
        middle = shapely.Point(self._body(shape).middle)
        for lines in _wrappings(text)[:2]:
            bounds = self._free_bounds(np.array(middle.coords) + _AROUND, lines, self._size)
            if not over_land:
                padded = shapely.STRtree(shapely.box(*(bounds + _CLEARANCE).T))
                bounds = np.delete(bounds, padded.query(self._land, "intersects")[1], axis=0)
            boxes = shapely.box(*bounds.T)
            leaders = shapely.shortest_line(middle, boxes)
            lengths = shapely.length(leaders)
            lengths[shapely.STRtree(leaders).query(self._taken, "intersects")[1]] = np.inf
            lengths[lengths < 2] = np.inf
            if np.isfinite(lengths).any():
                best = lengths.argmin()
                return self._keep(Label(lines, self._size, boxes[best].bounds, leaders[best]))
        return False

    def town(self, point: Geometry, text: str, size: float) -> bool:
        """Next to a dot, on whichever side is free and keeps off the lines."""
        if shapely.dwithin(self._taken, point, 2).any():
            return False
        lines = (one_line(text),)
        offsets = _SIDES * (np.array(_extent(lines)) * size / 2 + (1.4, 0.8))
        boxes = shapely.box(*self._free_bounds(np.array(point.coords) + offsets, lines, size).T)
        if not len(boxes):
            return False
        best = boxes[shapely.intersects(self._avoid, boxes).argmin()]
        self.reserve(point.buffer(1.2, 1))
        return self._keep(Label(lines, size, best.bounds, dot=point))

    def _body(self, shape: Geometry) -> _Body:
        """By identity, since a shape's hash is that of all its points."""
        if id(shape) not in self._bodies:
            self._bodies[id(shape)] = _Body(shape)
        return self._bodies[id(shape)]

    def _keep(self, label: Label) -> bool:
        self.labels.append(label)
        self.reserve(shapely.box(*label.box))
        if label.leader is not None:
            self.reserve(label.leader)
        return True

    def _free_bounds(
        self, centres: NDArray[np.float64], lines: tuple[str, ...], size: float
    ) -> NDArray[np.float64]:
        """Of the label at each centre where it is in the frame, and clear of all that is taken."""
        half = np.array(_extent(lines)) * size / 2
        low, high = centres - half, centres + half
        framed = (low >= self._frame[:2]).all(1) & (high <= self._frame[2:]).all(1)
        bounds = np.hstack([low, high])[framed]
        left, bottom, right, top = self._taken_bounds.T[:, :, None]
        across = np.maximum(left - bounds[:, 2], bounds[:, 0] - right).clip(0)
        up = np.maximum(bottom - bounds[:, 3], bounds[:, 1] - top).clip(0)
        is_near = across**2 + up**2 <= _GAP**2
        # That settles it for a rectangle. A leader or a disc leaves room in its corners.
        is_rectangle = self._is_rectangle
        clashes = is_near[is_rectangle].any(axis=0)
        others, doubtful = np.nonzero(is_near[~is_rectangle] & ~clashes)
        if len(doubtful):
            shapes, boxes = self._taken[~is_rectangle][others], shapely.box(*bounds[doubtful].T)
            clashes[doubtful[shapely.dwithin(shapes, boxes, _GAP)]] = True
        return np.asarray(bounds[~clashes])


@lru_cache(maxsize=4096)
def _extent(lines: tuple[str, ...]) -> tuple[float, float]:
    """Width and height, in multiples of the font size."""
    width = max(text_width(line, 10) for line in lines) / 10
    return width + 2 * _PADDING, len(lines) * LINE_HEIGHT + _PADDING


@lru_cache(maxsize=1024)
def _wrappings(text: str) -> list[tuple[str, ...]]:
    """The ways to break a text, those about three times as wide as high first."""
    text = one_line(text)
    if len(text) >= 4 * _WIDEST * _MOST_LINES:
        return []
    ways, letters = set(), min(4 * _WIDEST - 1, len(text) + 4)
    while letters >= 4:
        ways.add(way := tuple(textwrap.wrap(text, letters, break_long_words=False)))
        letters = min(letters, max(map(len, way), default=0)) - 1
    extents = {way: _extent(way) for way in sorted(ways) if 0 < len(way) <= _MOST_LINES}
    fitting = (way for way, (width, _) in extents.items() if width <= _WIDEST)
    return sorted(fitting, key=lambda way: extents[way][0] + 3 * extents[way][1])
