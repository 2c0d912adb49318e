"""Settles what a map's coordinates mean, and chooses the system in which to measure it."""

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS, Proj, Transformer
from pyproj.exceptions import ProjError

from cothrom.errors import InputError

CRS_ASSUMED = "crs_assumed"
"""The key in a frame's `attrs` of a sentence that says what was assumed, if anything."""
ASSUMED = "assumed"
"""The key in a frame's `attrs` of a list of sentences on what else its reader assumed."""

DEGREES, _IRISH_TRANSVERSE_MERCATOR = "EPSG:4326", "EPSG:2157"
_GLOBE = (-180.001, -90.001, 360.001, 90.001)
_IRELAND = (-11.0, 51.2, -5.3, 55.5)
_IRELAND_IN_ITM = (400_000, 500_000, 800_000, 1_000_000)
_REMEDY = (
    "Give the right one with --crs: EPSG:2157 for Irish Transverse Mercator, EPSG:29903 for the "
    "Irish Grid, or EPSG:4326 for longitude and latitude."
)
_MOST_AREA_DISTORTION = 0.01
_DEGREES_OF_GRACE = 1.0


def _within(bounds: tuple[float, ...], box: tuple[float, ...]) -> bool:
    return (
        bounds[0] >= box[0] and bounds[1] >= box[1] and bounds[2] <= box[2] and bounds[3] <= box[3]
    )


def fits_degrees(shapes: gpd.GeoSeries) -> bool:
    return _within(tuple(shapes.total_bounds), _GLOBE)


def with_crs(frame: gpd.GeoDataFrame, crs: str | None, source: str) -> gpd.GeoDataFrame:
    """The frame with `crs`, or else its own, or else the one that its coordinates make plain."""
    if frame.active_geometry_name is None or not shapely.get_num_coordinates(frame.geometry).any():
        raise InputError(f"{source} holds no shapes. Check that it is the right file and layer.")
    bounds = tuple(frame.total_bounds.tolist())
    if not (np.abs(bounds) < 1e12).all():
        raise InputError(f"{source} has coordinates that are not real positions. Export it again.")
    try:
        system = frame.crs if crs is None else CRS(crs)
    except ProjError:
        raise InputError(f"{crs!r} is not a known coordinate system. {_REMEDY}") from None
    assumed = None
    if crs is None and (system is None or (system.is_geographic and not _within(bounds, _GLOBE))):
        system, assumed = _guessed(bounds, system, source)
    if fault := _misfit(frame, system, bounds):
        raise InputError(f"{source} is said to be in {system.name}, but {fault}. {_REMEDY}")
    frame = frame.set_crs(system, allow_override=True)
    frame.attrs = {
        CRS_ASSUMED: assumed or frame.attrs.get(CRS_ASSUMED),
        ASSUMED: frame.attrs.get(ASSUMED, []),
    }
    return frame


def _guessed(bounds: tuple[float, ...], stated: CRS | None, source: str) -> tuple[CRS, str]:
    fault = "states no coordinate system"
    if stated is not None:
        fault = f"is said to be in {stated.name}, but its coordinates are not degrees"
    for box, code in ((_GLOBE, DEGREES), (_IRELAND_IN_ITM, _IRISH_TRANSVERSE_MERCATOR)):
        if _within(bounds, box):
            return CRS(code), f"The map {fault}. Its coordinates fit {code}, which was assumed."
    extent = "x from {0:,.0f} to {2:,.0f}, y from {1:,.0f} to {3:,.0f}".format(*bounds)
    raise InputError(f"{source} {fault} ({extent}). {_REMEDY}")


def _misfit(frame: gpd.GeoDataFrame, system: CRS, bounds: tuple[float, ...]) -> str | None:
    west, south, east, north = bounds
    if system.is_geographic:
        if _within((south, west, north, east), _IRELAND):
            return "it looks like Ireland with x and y swapped: export it with longitude first"
        return None if _within(bounds, _GLOBE) else "its coordinates are not degrees"
    if not system.is_projected:
        return "that does not say where on Earth it lies"
    areas = np.nan_to_num(shapely.area(np.asarray(frame.geometry)))
    if _within(bounds, _GLOBE) and (0 < np.median(areas) < 1 or _within(bounds, _IRELAND)):
        return "its coordinates look like degrees"
    return None if np.isfinite(_centre(system, bounds)).all() else "it lies outside that system"


def _centre(system: CRS, bounds: tuple[float, ...]) -> tuple[float, float]:
    """Longitude and latitude."""
    try:
        to_degrees = Transformer.from_crs(system, DEGREES, always_xy=True)
    except ProjError:
        return np.inf, np.inf
    x, y = to_degrees.transform((bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2)
    return x, y


def crs_doubt(shapes: gpd.GeoSeries) -> str | None:
    """A warning, if the map lies far from where its coordinate system is meant for."""
    code = shapes.crs.to_epsg()
    area = CRS(code).area_of_use if code else None
    if area is None or area.west > area.east or shapes.crs.is_geographic:
        return None
    x, y = _centre(shapes.crs, tuple(shapes.total_bounds))
    box = np.array(area.bounds) + _DEGREES_OF_GRACE * np.array([-1, -1, 1, 1])
    if _within((x, y, x, y), tuple(box)):
        return None
    return (
        f"The map lies at longitude {x:.1f}, latitude {y:.1f}, outside the area for which "
        f"{shapes.crs.name} is meant. If that system is wrong, so are areas and lengths. {_REMEDY}"
    )


def metric_crs(shapes: gpd.GeoSeries) -> CRS:
    """For Ireland, its own system. Elsewhere the map's, if that is true to area in metres, or
    else an equal-area projection centred on the map."""
    system: CRS = shapes.crs
    x, y = _centre(system, tuple(shapes.total_bounds))
    if _within((x, y, x, y), _IRELAND):
        return CRS(_IRISH_TRANSVERSE_MERCATOR)
    if system.is_projected and system.axis_info[0].unit_conversion_factor == 1:
        distortion = abs(Proj(system).get_factors(x, y).areal_scale - 1)
        if distortion < _MOST_AREA_DISTORTION:
            return system
    return CRS(f"+proj=laea +lat_0={round(y)} +lon_0={round(x)} +datum=WGS84 +units=m")
