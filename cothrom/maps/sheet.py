"""A sheet of paper to draw on, in points. The top edge is y = 0, and y is negative below it."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from cothrom.maps.atlas import Geometry, polygon_parts
from cothrom.maps.figures import FONT, INK, MUTED, figure_bytes, wrapped

_SMALLEST_RING = 0.6
"""In square points. Smaller islets and slivers would print as specks."""
_MARGIN = 1
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


@dataclass(frozen=True)
class _Shape:
    path: Path
    style: dict[str, Any]
    """Styles are named as in matplotlib."""

    def svg(self) -> str:
        style, width = self.style, self.style.get("linewidth", 1)
        points, codes = (
            np.asarray(self.path.vertices).tolist(),
            np.asarray(self.path.codes).tolist(),
        )
        steps = (
            "z" if code == Path.CLOSEPOLY else f"{'M' if code == Path.MOVETO else 'L'}{x:g} {-y:g}"
            for (x, y), code in zip(points, codes, strict=True)
        )
        paint = f'fill="{style["facecolor"] if style.get("fill", True) else "none"}"'
        if width:
            paint += f' stroke="{style["edgecolor"]}" stroke-width="{width}"'
        if "linestyle" in style:
            dashes = " ".join(f"{length * width:g}" for length in style["linestyle"][1])
            paint += f' stroke-dasharray="{dashes}"'
        return f'<path d="{"".join(steps)}" {paint}/>'


@dataclass(frozen=True)
class _Text:
    x: float
    y: float
    text: str
    style: dict[str, Any]

    def svg(self) -> str:
        style = self.style
        return (
            f'<text x="{self.x:.2f}" y="{-self.y:.2f}" font-size="{style["fontsize"]:g}" '
            f'fill="{style["color"]}" text-anchor="{_ANCHORS[style.get("ha", "left")]}" '
            f'font-weight="{style.get("weight", "normal")}" '
            f'font-style="{style.get("style", "normal")}">{escape(self.text)}</text>'
        )


class Sheet:
    def __init__(self, width: float) -> None:
        self.width = width
        self.bottom = 0.0
        """How far down the sheet is filled."""
        self._shapes: list[_Shape] = []
        self._texts: list[_Text] = []

    def polygons(self, shape: Geometry, **style: Any) -> None:
        parts = shapely.orient_polygons(polygon_parts(shape))
        rings = shapely.get_rings(parts)
        visible = rings[shapely.area(shapely.polygons(rings)) >= _SMALLEST_RING]
        self._path(visible, style, closed=True)

    def lines(self, shape: Geometry, **style: Any) -> None:
        parts = shapely.get_parts(shape)
        self._path(parts[shapely.length(parts) > 0], {"fill": False, **style}, closed=False)

    def _path(self, lines: Any, style: dict[str, Any], *, closed: bool) -> None:
        points, line = shapely.get_coordinates(lines, return_index=True)
        if len(points):
            codes = np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO)
            if closed:
                codes[np.diff(line, append=-1) != 0] = Path.CLOSEPOLY
            self._shapes.append(_Shape(Path(np.round(points, 2), codes), style))

    def text(self, x: float, baseline: float, text: str, size: float, **style: Any) -> None:
        self._texts.append(_Text(x, baseline, text, {"fontsize": size, "color": INK, **style}))

    def paragraph(self, text: str, size: float, colour: str = MUTED) -> None:
        """Adds wrapped text below all that is there."""
        for line in wrapped(text, self.width - 2, size):
            self.bottom -= size * 1.35
            self.text(1, self.bottom + size * 0.3, line, size, color=colour)

    def columns(self, texts: Sequence[str], size: float, count: int) -> None:
        """Adds a list below all that is there. Each text must fit its column."""
        rows = -(-len(texts) // count)
        for index, text in enumerate(texts):
            column, row = divmod(index, rows)
            baseline = self.bottom - (row + 1) * size * 1.35
            self.text(1 + column * self.width / count, baseline, text, size)
        self.bottom -= rows * size * 1.35 + size

    def figure(self, margin: float = _MARGIN) -> Figure:
        figure = Figure(((self.width + 2 * margin) / 72, (2 * margin - self.bottom) / 72))
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.set(xlim=(-margin, self.width + margin), ylim=(self.bottom - margin, margin))
        for shape in self._shapes:
            axes.add_artist(PathPatch(shape.path, joinstyle="round", clip_on=False, **shape.style))
        for text in self._texts:
            axes.text(text.x, text.y, text.text, **text.style)
        return figure

    def svg(self) -> bytes:
        """With live text. It is written and typeset several times as fast as matplotlib's."""
        if any(shape.style.get("hatch") for shape in self._shapes):
            return figure_bytes(self.figure(), "svg", live_text=True)
        width, height = self.width + 2 * _MARGIN, 2 * _MARGIN - self.bottom
        shapes = sorted(self._shapes, key=lambda shape: shape.style.get("zorder", 1))
        marks = "".join([*(it.svg() for it in shapes), *(it.svg() for it in self._texts)])
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
            f'viewBox="{-_MARGIN} {-_MARGIN} {width:g} {height:g}" font-family="{FONT}" '
            f'stroke-linejoin="round">{marks}</svg>'
        ).encode()
