"""A plan's map as a picture file."""

from pathlib import Path

from matplotlib.figure import Figure

from cothrom.errors import InputError
from cothrom.files import PathLike, refuse_existing, write_bytes
from cothrom.geometry.boundaries import Boundaries
from cothrom.maps.atlas import Atlas
from cothrom.maps.drawing import Drawing, add_key
from cothrom.maps.figures import INK, figure_bytes, figure_style, shortened
from cothrom.maps.insets import find_views
from cothrom.maps.shapes import unit_shapes
from cothrom.maps.themes import Theme, plan_theme
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan

_WIDTHS = (640.0, 1020.0, 1240.0)
"""With no inset, with one, and with more."""
_HEIGHT = 740.0


def save_plan_map(
    plan: Plan,
    dataset: Dataset,
    path: PathLike,
    *,
    boundaries: Boundaries | None = None,
    overwrite: bool = False,
) -> None:
    """Writes a PNG or an SVG, by the ending of `path`. `dataset` has exactly the plan's units."""
    file_format = Path(path).suffix.lower().removeprefix(".")
    if file_format not in ("png", "svg"):
        raise InputError(f"Cannot draw a map as {path}. End the name with .png or .svg.")
    if plan.unit_ids != dataset.unit_ids:
        raise InputError(
            f"{plan.title} and {dataset.name} have different units. "
            "For a plan of some counties, pass the `region` of its problem."
        )
    refuse_existing(path, overwrite=overwrite)
    atlas = Atlas(dataset, unit_shapes(dataset, boundaries))
    with figure_style():
        content = figure_bytes(plan_figure(atlas, plan), file_format)
    write_bytes(path, content, overwrite=overwrite)


def plan_figure(atlas: Atlas, plan: Plan, theme: Theme | None = None, caption: str = "") -> Figure:
    """The map with all that it needs to stand alone: title, key, notes and credits."""
    views = find_views(atlas, plan)
    width = _WIDTHS[min(len(views), len(_WIDTHS)) - 1]
    drawing = Drawing(atlas, theme or plan_theme(atlas, plan), views, width=width, size=7.5)
    sheet = drawing.sheet
    sheet.paragraph(shortened(plan.title, 2 * width, 14), 14, INK)
    caption = caption or f"Seats, {plan.total_seats:,} in all, are in brackets."
    sheet.paragraph(f"{caption} Plan {plan.id}.", 8)
    sheet.bottom -= 6
    drawing.add_panels(views[:2], views[2:], _HEIGHT)
    drawing.add_legend()
    drawing.draw_panels()
    add_key(sheet, drawing.key)
    for note in (*plan.notes, *atlas.dataset.credits):
        sheet.paragraph(note, 6.5)
    return sheet.figure(margin=16)
