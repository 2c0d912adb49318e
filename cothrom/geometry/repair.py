"""Makes polygons into a coverage: valid, without overlaps, and with borders that match exactly."""

from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import shapely
from geopandas import GeoSeries
from numpy.typing import NDArray
from pyproj import CRS

from cothrom.errors import InputError
from cothrom.geometry.adjacency import Geometries, Indices, Mesh
from cothrom.geometry.faults import FaultLog, Severity

_METRES_A_DEGREE = 111_320
_MINOR_OVERLAP, _MAJOR_OVERLAP, _WHOLLY_INSIDE = 0.01, 0.5, 0.99
"""Shares of the smaller of two units."""
_REPAIRS = {
    "invalid_polygon": "made valid",
    "overlap": "overlaps given to the smaller unit",
    "mismatched_border": "borders made to match",
}


def valid_polygons(shapes: Geometries) -> Geometries:
    """Flat, valid and polygonal. A shape with no area comes back empty."""
    shapes = np.array(shapes)
    is_raised = shapely.get_coordinate_dimension(shapes) > 2
    shapes[is_raised] = shapely.force_2d(shapes[is_raised])
    shapes[shapely.is_missing(shapes)] = shapely.Polygon()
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
    source: GeoSeries, ids: list[str], crs: CRS, tolerance: float, log: FaultLog
) -> Geometries:
    """The polygons in `crs`, as a coverage. One that is left empty is logged as an error."""

    def projected(shapes: Geometries) -> Geometries:
        return np.asarray(GeoSeries(shapes, crs=source.crs).to_crs(crs))

    copies = _copies(np.asarray(source), ids, log)
    source = source.mask(copies)
    given = np.asarray(source)
    moved = projected(given)
    if np.isinf(shapely.bounds(moved)).any():
        raise InputError(f"{log.source} cannot be projected. Give its true system with --crs.")
    valid = valid_polygons(moved)
    matched = valid.copy()
    if source.crs != crs:
        rows, shapes = _matched_before_projection(source, tolerance)
        matched[rows] = valid_polygons(projected(shapes))
    # GEOS releases the GIL, so the faults are listed during the slowest step.
    with ThreadPoolExecutor(1) as pool:
        snapping = pool.submit(snapped, matched, tolerance)
        _log_invalid(given, moved, ids, log)
        _log_overlaps(valid, ids, log)
        borders_before = None if shapely.is_empty(valid).all() else Mesh.of(valid).borders
    coverage = snapping.result()
    for row in np.flatnonzero(shapely.is_empty(coverage) & ~copies):
        detail = (
            "it has no polygon with an area. Draw one, or delete the row."
            if valid[row].is_empty
            else "nothing is left of it, as other units cover it or it is narrower than "
            f"{tolerance:g} m. Correct or delete it, or lower --tolerance."
        )
        log.add("no_polygon", "error", detail, [ids[row]])
    if borders_before is not None:
        _log_mismatches(borders_before, coverage, ids, tolerance, log)
    counts = Counter(fault.kind for fault in log.faults)
    if done := [f"{text}: {counts[kind]:,}" for kind, text in _REPAIRS.items() if counts[kind]]:
        log.notes.append(
            f"The polygons were repaired to within {tolerance:g} m ({'; '.join(done)})."
        )
    return coverage


def _copies(shapes: Geometries, ids: list[str], log: FaultLog) -> NDArray[np.bool_]:
    """Repeats of an earlier shape. A bad join makes thousands, too many to compare in pairs."""
    rows_of = defaultdict(list)
    for row in np.flatnonzero(shapely.area(shapes) > 0).tolist():
        rows_of[shapes[row].wkb].append(row)
    copies = np.zeros(len(shapes), dtype=bool)
    for rows in rows_of.values():
        if len(rows) > 1:
            detail = "they have the same polygon. Give each its own, or keep one."
            log.add("duplicate_polygon", "error", detail, (ids[row] for row in rows))
            copies[rows[1:]] = True
    return copies


def _matched_before_projection(source: GeoSeries, tolerance: float) -> tuple[Indices, Geometries]:
    """Projection bends a long side away from any vertex that only its neighbour has, so the
    polygons whose borders do not match are first snapped where they are."""
    metres = source.crs.axis_info[0].unit_conversion_factor
    reach = tolerance / (_METRES_A_DEGREE if source.crs.is_geographic else metres)
    shapes = valid_polygons(np.asarray(source))
    rows = np.flatnonzero(~shapely.is_empty(shapes))
    rows = rows[~shapely.is_empty(shapely.coverage_invalid_edges(shapes[rows], 2 * reach))]
    return rows, snapped(shapes[rows], reach)


def point_in(shape: shapely.Geometry) -> tuple[float, float]:
    x, y = shape.point_on_surface().coords[0]
    return round(x, 2), round(y, 2)


def _log_invalid(given: Geometries, moved: Geometries, ids: list[str], log: FaultLog) -> None:
    was_valid = shapely.is_valid(given)
    for row in np.flatnonzero(~(was_valid & shapely.is_valid(moved)) & (shapely.area(moved) >= 0)):
        when = " after reprojection" if was_valid[row] else ""
        reason = shapely.is_valid_reason(moved[row] if when else given[row]).partition("[")[0]
        detail = f"the polygon was invalid{when} ({reason.lower()}), and was made valid."
        log.add("invalid_polygon", "repaired", detail, [ids[row]])


def _log_mismatches(
    before: pl.DataFrame, after: Geometries, ids: list[str], tolerance: float, log: FaultLog
) -> None:
    """Borders that now run where the two units had no segment in common."""
    if shapely.is_empty(after).all():
        return
    gains = (
        Mesh.of(after)
        .borders.join(before, on=["a", "b"], how="left", maintain_order="left")
        .select("a", "b", gain=(pl.col("length_mm") - pl.col("length_mm_right").fill_null(0)) / 1e3)
        .filter(pl.col("gain") > 2 * tolerance)
    )
    for a, b, metres in gains.iter_rows():
        detail = (
            f"{metres:,.1f} m of their border had a gap, an overlap or unshared vertices, "
            "and was made to match."
        )
        log.add("mismatched_border", "repaired", detail, [ids[a], ids[b]])


def _log_overlaps(polygons: Geometries, ids: list[str], log: FaultLog) -> None:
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
            severity: Severity = "warning" if share > _MINOR_OVERLAP else "repaired"
            log.add("overlap", severity, detail, units, point)
