"""Paints a picture's marks on one of WeasyPrint's pages. Import it after `load_weasyprint`."""

from collections.abc import Callable
from math import cos, inf, radians, sin
from typing import Any

from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg.text import Style, TextBox
from weasyprint.text.line_break import split_first_line

from cothrom.maps.glyphs import FONT
from cothrom.report.parts import HATCH_TILE, Ink, Lettering, Picture, Size

_PIXELS_A_POINT = 4 / 3


class PaintedImage:
    """It has the two methods that WeasyPrint calls on an image."""

    picture: Picture
    """Needed only once the pages are laid out."""

    def __init__(self, size: Callable[[], Size], fonts: Any) -> None:
        """The size is first needed once the text has been read and styled."""
        self._size, self._fonts = size, fonts

    def get_intrinsic_size(self, resolution: float, font_size: float) -> tuple[float, float, float]:
        width, height = self._size()
        return width * _PIXELS_A_POINT, height * _PIXELS_A_POINT, width / height

    def draw(self, stream: Any, width: float, height: float, style: object) -> None:
        scale, (left, top) = width / self._size()[0], self.picture.top_left
        stream.transform(a=scale, d=-scale, e=-left * scale, f=top * scale)
        for mark in self.picture.marks:
            with stream.stacked():
                if isinstance(mark, Ink):
                    _paint(stream, mark)
                else:
                    self._write(stream, mark)

    def _write(self, stream: Any, line: Lettering) -> None:
        style = Style(
            INITIAL_VALUES,
            font_family=[FONT],
            font_size=line.size,
            font_style="italic" if line.is_italic else "normal",
            font_weight=700 if line.is_bold else 400,
            font_variant_ligatures="none",
        )
        style.font_config = self._fonts
        layout, _, _, width, _, _ = split_first_line(line.text, style, None, inf, 0)
        layout.reactivate(style)
        along, up = cos(radians(line.degrees)), sin(radians(line.degrees))
        place = Matrix(e=-width * line.share_before) @ Matrix(along, up, -up, along, line.x, line.y)
        stream.set_color_rgb(*line.colour)
        stream.begin_text()
        draw_first_line(stream, TextBox(layout, style), "clip", "none", place)
        stream.end_text()


def _paint(stream: Any, ink: Ink) -> None:
    if ink.opacity < 1:
        stream.set_alpha(ink.opacity, stroke=True, fill=True)
    if ink.hatch:
        tile = stream.add_pattern(0, 0, *[HATCH_TILE] * 4, stream.ctm)
        tile.stream.append(ink.hatch)
        stream.set_color_space("Pattern")
        stream.set_color_special(tile.id)
    stream.stream.append(ink.operators)
