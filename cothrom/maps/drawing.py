"""Arranges a map's panels, legend and key on a sheet."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import shapely

from cothrom.maps.atlas import Atlas, Box
from cothrom.maps.figures import MUTED, RED, shortened, text_width
from cothrom.maps.insets import View, whole_view
from cothrom.maps.panel import (
    BORDER,
    RING,
    SCALE_BAR_HEIGHT,
    TITLE_HEIGHT,
    Panel,
    county_style,
    draw_links,
    draw_town,
)
from cothrom.maps.sheet import Sheet
from cothrom.maps.themes import Theme

_GUTTER = 14.0
_LEGEND_SIZE = 6.5
_KEY_SIZE, _KEY_WIDTH, _KEY_ROWS = 7.0, 160.0, 60


class Drawing:
    """One map on one sheet. Use it inside `figure_style`.

    Add the panels and then the legend, which settles its size. Then draw the panels.
    """

    def __init__(
        self, atlas: Atlas, theme: Theme, views: Sequence[View], *, width: float, size: float
    ) -> None:
        self.sheet = Sheet(width)
        self._atlas = atlas
        self._theme = theme
        self._size = size
        self._views = views
        self.key: list[str] = []
        """The names for which the numbers 1, 2, ... stand."""
        self._panels: list[Panel] = []
        if caveat := atlas.shapes.caveat:
            self.sheet.text(1, -8, caveat, 7.5, color=RED, weight="bold")
            self.sheet.bottom = -14

    def add_panels(self, large: Sequence[View], small: Sequence[View], height: float) -> None:
        """The large views side by side, then the small ones in a column."""
        top, width = self.sheet.bottom, self.sheet.width
        shares = [1.3 if view.letter else 1.9 for view in large]
        column_share = 0 if not small else 0.9 if large[-1].letter else 1.12
        unit = (width + _GUTTER) / (sum(shares) + column_share)
        left = 0.0
        for view, share in zip(large, shares, strict=True):
            self._panel(view, (left, top - height, left + share * unit - _GUTTER, top))
            left += share * unit
        trim = TITLE_HEIGHT + SCALE_BAR_HEIGHT
        room = height - trim * len(small)
        column = width - left
        # Each wants the height that fills the column's width, or less if it has little to show.
        wants = [
            min(column * view.size[1] / view.size[0], column * 0.6 * len(view.members) ** 0.5)
            for view in small
        ]
        for view, want in zip(small, wants, strict=True):
            bottom = top - want * min(room / sum(wants), 1) - trim
            top = self._panel(view, (left, bottom, width, top))

    def add_legend(self) -> None:
        sheet, x = self.sheet, 0.0
        sheet.bottom -= 12
        for draw, meaning in self._legend():
            width = 16 + text_width(meaning, _LEGEND_SIZE)
            if x + width > sheet.width:
                x, sheet.bottom = 0.0, sheet.bottom - 12
            draw((x, sheet.bottom + 2.5, x + 13, sheet.bottom + 9.5))
            sheet.text(x + 16, sheet.bottom + 3.7, meaning, _LEGEND_SIZE)
            x += width + 8
        sheet.bottom -= 1.35 * _LEGEND_SIZE  # Room to say that labels are missing.

    def draw_panels(self) -> None:
        missing = sum(
            panel.draw(self._atlas, self._theme, self._views, self._size, self.key)
            for panel in self._panels
        )
        if missing:
            note = f"Constituencies too small to label at this scale: {missing:,}."
            self.sheet.text(1, self.sheet.bottom + 2, note, _LEGEND_SIZE, color=MUTED)

    def _panel(self, view: View, space: Box) -> float:
        self._panels.append(panel := Panel(self.sheet, view, space))
        return panel.bottom

    def _legend(self) -> Iterator[tuple[Callable[[Box], None], str]]:
        sheet = self.sheet

        def swatch(colour: str, box: Box) -> None:
            sheet.polygons(shapely.box(*box), facecolor=colour, **BORDER)

        def across(box: Box) -> shapely.LineString:
            middle = (box[1] + box[3]) / 2
            return shapely.LineString([(box[0] + 1, middle), (box[2] - 1, middle)])

        for colour, meaning in self._theme.swatches:
            yield partial(swatch, colour), meaning
        yield lambda box: sheet.lines(across(box), **BORDER), "Constituency boundary"
        if not self._atlas.county_lines.is_empty:
            yield (
                lambda box: sheet.lines(across(box), **county_style(self._theme)),
                "County boundary",
            )
        if not self._atlas.links.is_empty:
            yield lambda box: draw_links(sheet, across(box)), "Island link"
        if self._theme.has_towns and self._atlas.towns:
            yield lambda box: draw_town(sheet, across(box).centroid), "Town"
        if self._theme.fragments:
            yield (
                lambda box: sheet.polygons(across(box).centroid.buffer(3), **RING),
                "Detached piece",
            )


def add_key(sheet: Sheet, names: Sequence[str], first: int = 1) -> None:
    """What a map's numbers stand for."""
    columns = min(int(sheet.width / _KEY_WIDTH), 4)
    room = sheet.width / columns - 8
    texts = [
        shortened(f"{number}: {name}", room, _KEY_SIZE) for number, name in enumerate(names, first)
    ]
    sheet.columns(texts, _KEY_SIZE, columns)


def key_sheets(names: Sequence[str], width: float) -> Iterator[Sheet]:
    """A key in parts that each fit a page."""
    most = _KEY_ROWS * int(width / _KEY_WIDTH)
    for start in range(0, len(names), most):
        add_key(sheet := Sheet(width), names[start : start + most], start + 1)
        yield sheet


def thumbnail(atlas: Atlas, theme: Theme, width: float, height: float) -> Sheet:
    """The colours alone, over a strip of the theme's swatches with the first and last explained."""
    sheet = Sheet(width)
    panel = Panel(sheet, whole_view(atlas, len(theme.areas)), (0, -height, width, 0))
    panel.fill(theme, BORDER | {"linewidth": 0.25})
    (_, lowest), *_, (_, highest) = theme.swatches
    left, y = (width - 9 * len(theme.swatches)) / 2, panel.bottom + 7
    for index, (colour, _) in enumerate(theme.swatches):
        swatch = shapely.box(left + 9 * index, y, left + 9 * (index + 1), y + 5)
        sheet.polygons(swatch, facecolor=colour, **BORDER | {"linewidth": 0.25})
    sheet.text(left - 3, y + 0.3, lowest, 6, ha="right", color=MUTED)
    sheet.text(width - left + 3, y + 0.3, highest, 6, color=MUTED)
    if caveat := atlas.shapes.caveat:
        sheet.text(width / 2, y - 8, caveat, 6, ha="center", color=RED)
        sheet.bottom -= 4
    return sheet
