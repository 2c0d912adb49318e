"""A map of the faults that `check_dataset` finds: a small panel for each kind."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from cothrom.builder.steps import Survey
from cothrom.errors import InputError, listing
from cothrom.files import PathLike, refuse_existing, write_bytes
from cothrom.geometry.adjacency import Geometries
from cothrom.geometry.faults import Fault
from cothrom.maps.figures import BLUE, INK, MUTED, RED, figure_bytes, figure_style, shortened
from cothrom.maps.shapes import unit_shapes
from cothrom.maps.sheet import Sheet

_COLOURS = {"error": RED, "warning": "#d95f02", "repaired": BLUE, "note": MUTED}
_PANEL, _GUTTER, _COLUMNS = 300.0, 16.0, 3
_NAMED = 10
"""The faults of each kind that are numbered on the map and named below it."""
_TEXT = 7.0
_LINE = 1.35 * _TEXT


def map_format(path: PathLike, *, overwrite: bool) -> str:
    """Refuses a name that cannot be written, before any work is done."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in ("png", "svg"):
        raise InputError(f"Cannot draw a map as {path}. End the name with .png or .svg.")
    refuse_existing(path, overwrite=overwrite)
    return ending


def save_fault_map(
    found: Survey, faults: Sequence[Fault], path: PathLike, *, overwrite: bool
) -> None:
    ending = map_format(path, overwrite=overwrite)
    polygons, caveat = found.polygons, ""
    if polygons is None:
        shapes = unit_shapes(found.dataset)
        polygons, caveat = shapes.polygons, shapes.caveat
    groups = defaultdict(list)
    for fault in faults:
        if fault.point or any(unit in found.dataset.row_of for unit in fault.unit_ids):
            groups[fault.severity, fault.kind].append(fault)
    panels = list(groups.values()) or [[]]
    unplaced = len(faults) - sum(map(len, panels))
    with figure_style():
        sheet = Sheet(min(len(panels), _COLUMNS) * (_PANEL + _GUTTER) - _GUTTER)
        sheet.paragraph(f"Faults of {found.dataset.name}", 13, INK)
        sheet.paragraph(f"Found: {len(faults):,}. With no place on the map: {unplaced:,}.", 8)
        sheet.paragraph(caveat, 8)
        for first in range(0, len(panels), _COLUMNS):
            top = sheet.bottom - _GUTTER
            for column, group in enumerate(panels[first : first + _COLUMNS]):
                corner = (column * (_PANEL + _GUTTER), top)
                _draw_panel(sheet, corner, np.asarray(polygons), found, group)
        content = figure_bytes(sheet.figure(margin=_GUTTER), ending)
    write_bytes(path, content, overwrite=overwrite)


def _draw_panel(
    sheet: Sheet,
    corner: tuple[float, float],
    polygons: Geometries,
    found: Survey,
    faults: list[Fault],
) -> None:
    left, top = corner
    west, south, east, north = shapely.total_bounds(polygons)
    scale = _PANEL / max(east - west, north - south)

    def placed(shapes: Geometries) -> Geometries:
        origin = (left, top - _LINE)
        return np.asarray(
            shapely.transform(shapes, lambda xy: (xy - (west, north)) * scale + origin)
        )

    on_sheet = shapely.simplify(placed(polygons), 0.15)
    sheet.polygons(shapely.geometrycollections(on_sheet), fc="#eeeeee", ec="white", lw=0.15)
    baseline = top - _LINE - (north - south) * scale - _LINE
    sheet.bottom = min(sheet.bottom, baseline - min(len(faults), _NAMED + 1) * _LINE)
    if not faults:
        return
    severity, kind = faults[0].severity, faults[0].kind.replace("_", " ")
    colour, row_of = _COLOURS[severity], found.dataset.row_of
    sheet.text(left, top, f"{kind} ({severity}): {len(faults):,}", 9, color=colour, weight="bold")
    rows_of = [[row_of[unit] for unit in fault.unit_ids if unit in row_of] for fault in faults]
    affected = shapely.geometrycollections(on_sheet[sorted(set().union(*rows_of))])
    sheet.polygons(affected, fc=colour, lw=0, alpha=0.45)
    spots = placed(
        np.array(
            [
                shapely.Point(fault.point) if fault.point else polygons[rows[0]].point_on_surface()
                for fault, rows in zip(faults, rows_of, strict=True)
            ]
        )
    )
    rings = shapely.boundary(shapely.buffer(spots, 2.5, quad_segs=4))
    sheet.lines(shapely.multilinestrings(rings), ec=colour, lw=0.5)
    names = found.dataset.units["name"]
    for number, (spot, rows) in enumerate(zip(spots[:_NAMED], rows_of, strict=False), start=1):
        sheet.text(spot.x + 3, spot.y + 2, str(number), _TEXT)
        entry = f"{number}: {listing((names[row] for row in rows), 3)}"
        sheet.text(left, baseline - (number - 1) * _LINE, shortened(entry, _PANEL, _TEXT), _TEXT)
    if len(faults) > _NAMED:
        sheet.text(left, baseline - _NAMED * _LINE, f"and {len(faults) - _NAMED:,} more", _TEXT)
