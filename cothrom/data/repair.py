"""Makes polygons into a coverage: valid, without overlaps, and with borders that match exactly."""

from collections.abc import Sequence

import numpy as np
import shapely
from geopandas import GeoSeries
from pyproj import CRS

from cothrom.data.adjacency import Geometries
from cothrom.data.faults import FaultLog

_METRES_A_DEGREE = 111_320
_MINOR_OVERLAP, _MAJOR_OVERLAP, _WHOLLY_INSIDE = 0.01, 0.5, 0.99
"""Shares of the smaller of two units."""


def valid_polygons(shapes: Geometries) -> Geometries:
    """Flat, valid and polygonal. A shape with no area comes back empty."""
    shapes = np.where(shapely.is_missing(shapes), shapely.Polygon(), shapely.force_2d(shapes))
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    polygonal = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    for row in np.flatnonzero(~np.isin(shapely.get_type_id(shapes), polygonal)):
        areas = [part for part in shapely.get_parts(shapes[row]) if part.area > 0]
        shapes[row] = shapely.union_all(areas) if areas else shapely.Polygon()
    return shapes


def snapped(polygons: Geometries, tolerance: float) -> Geometries:
    """Joins borders within `tolerance` of each other, and gives an overlap to the smaller unit."""
    coverage = shapely.coverage_clean(
        shapely.normalize(polygons),
        snapping_distance=tolerance,
        gap_width=2 * tolerance,
        merge_strategy="min_area",
    )
    return valid_polygons(coverage)


def repair(
    source: GeoSeries, ids: Sequence[str], crs: CRS, tolerance: float, log: FaultLog
) -> tuple[Geometries, Geometries]:
    """The polygons in `crs`: made valid one by one, and then made into a coverage."""

    def projected(shapes: Geometries) -> Geometries:
        return np.asarray(GeoSeries(shapes, crs=source.crs).to_crs(crs))

    given = np.asarray(source)
    moved = projected(given)
    _log_invalid(given, moved, ids, log)
    valid = valid_polygons(moved)
    _log_overlaps(valid, ids, log)
    matched = valid
    if source.crs != crs:
        # Projection bends a long side, away from any vertex that only its neighbour has.
        metres = source.crs.axis_info[0].unit_conversion_factor
        unit = _METRES_A_DEGREE if source.crs.is_geographic else metres
        matched = valid_polygons(projected(snapped(valid_polygons(given), tolerance / unit)))
    coverage = snapped(matched, tolerance)
    for row in np.flatnonzero(shapely.is_empty(coverage)):
        detail = (
            "it has no polygon with an area. Draw one, or delete the row."
            if valid[row].is_empty
            else "nothing is left of it, as other units cover it or it is narrower than "
            f"{tolerance:g} m. Correct or delete it, or lower --tolerance."
        )
        log.add("no_polygon", "error", detail, [ids[row]])
    return valid, coverage


def point_in(shape: shapely.Geometry) -> tuple[float, float]:
    x, y = shape.point_on_surface().coords[0]
    return round(x, 2), round(y, 2)


def _log_invalid(given: Geometries, moved: Geometries, ids: Sequence[str], log: FaultLog) -> None:
    was_valid = shapely.is_valid(given)
    for row in np.flatnonzero(~(was_valid & shapely.is_valid(moved)) & (shapely.area(moved) >= 0)):
        when = " after reprojection" if was_valid[row] else ""
        reason = shapely.is_valid_reason(moved[row] if when else given[row]).partition("[")[0]
        detail = f"the polygon was invalid{when} ({reason.lower()}), and was made valid."
        log.add("invalid_polygon", "repaired", detail, [ids[row]])


def _log_overlaps(polygons: Geometries, ids: Sequence[str], log: FaultLog) -> None:
    pairs = shapely.STRtree(polygons).query(polygons)
    pairs = pairs[:, pairs[0] < pairs[1]]
    pairs = pairs[:, shapely.relate_pattern(*polygons[pairs], "T********")]
    areas = shapely.area(polygons)
    for pair in sorted(pairs.T.tolist()):
        small, large = sorted(pair, key=lambda row: areas[row])
        overlap = shapely.intersection(polygons[small], polygons[large])
        if not overlap.area:
            continue
        share, units, point = (
            overlap.area / areas[small],
            [ids[small], ids[large]],
            point_in(overlap),
        )
        size = f"{overlap.area:,.2f} m²" if overlap.area >= 0.01 else "under 0.01 m²"
        if share >= _WHOLLY_INSIDE and overlap.area < _WHOLLY_INSIDE * areas[large]:
            detail = "the first was drawn on top of the second, and was cut out of it."
            log.add("overlap", "warning", detail, units, point)
        elif share > _MAJOR_OVERLAP:
            detail = f"they overlap by {size}, {share:.0%} of the first. Correct or delete one."
            log.add("overlap", "error", detail, units, point)
        else:
            detail = f"they overlapped by {size}, which went to the first, the smaller."
            severity = "warning" if share > _MINOR_OVERLAP else "repaired"
            log.add("overlap", severity, detail, units, point)
