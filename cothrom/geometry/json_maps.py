"""Reads GeoJSON and TopoJSON. GDAL would do it, but follows an address in a `crs` member."""

import json
import re
from collections.abc import Callable
from itertools import chain
from operator import itemgetter
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.geometry.projection import DEGREES, fits_degrees

MAX_VERTICES = 50_000_000
FEATURE_ID = "feature_id"
"""The column for the `id` that a feature may have outside its properties."""

_Object = dict[str, Any]
_DAMAGE = (
    ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError,
    shapely.errors.ShapelyError,
)  # fmt: skip


def choose_layer(layers: list[str], layer: str | None, source: str) -> str:
    if layer in layers or (layer is None and len(layers) == 1):
        return layer or layers[0]
    if not layers:
        raise InputError(f"{source} holds no map. Check that it is the right file.")
    fault = "has several layers" if layer is None else f"has no layer {layer!r}"
    raise InputError(
        f"{source} {fault}. Choose one with --layer (for a plan, --sheet), or save it alone: "
        f"{listing(layers, 20)}."
    )


def read_json_map(content: bytes, source: str, layer: str | None) -> gpd.GeoDataFrame:
    """The frame has the CRS that the file names, or else degrees if they fit (RFC 7946)."""
    try:
        top = json.loads(_decoded(content), object_hook=_with_shape)
        features = _features(top, source, layer)
        # An escape such as \ud800 is half a character, which no table can hold.
        json.dumps([item.get("properties") for item in features], ensure_ascii=False).encode()
        table = pd.DataFrame([item.get("properties") or {} for item in features], dtype=object)
        if any("id" in item for item in features):
            table[FEATURE_ID] = pd.Series([item.get("id") for item in features], dtype=object)
        shapes = gpd.GeoSeries([item["geometry"] for item in features])
        code = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d+)", json.dumps(top.get("crs")), re.IGNORECASE)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{source} is damaged, or is not GeoJSON or TopoJSON ({error}). Export it again."
        ) from None
    is_standard = not top.get("crs") or "CRS84" in json.dumps(top["crs"])
    default = DEGREES if is_standard and fits_degrees(shapes) else None
    return gpd.GeoDataFrame(table, geometry=shapes, crs=f"EPSG:{code[1]}" if code else default)


def _decoded(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        # One stray byte in UTF-8 must not garble every fada.
        if not content.decode(errors="ignore").isascii():
            raise
        return content.decode("cp1252")


def _with_shape(item: _Object) -> _Object:
    """Converts each feature as it is parsed, since lists of floats take ten times the memory."""
    if item.get("type") == "Feature":
        item["geometry"] = _shape(item.get("geometry"))
    return item


def _features(top: _Object, source: str, layer: str | None) -> list[_Object]:
    match top.get("type"):
        case "Topology":
            chosen = top["objects"][choose_layer(list(top["objects"]), layer, source)]
            return _topology_features(top, chosen.get("geometries", [chosen]), source)
        case "FeatureCollection":
            return list(top["features"])
        case "Feature":
            return [top]
        case None:
            raise ValueError("it has no type")
    return [{"geometry": _shape(top)}]


def _shape(geometry: _Object | None) -> shapely.Geometry | None:
    if not geometry:
        return None
    if geometry["type"] == "Polygon":
        return polygon_of(geometry["coordinates"])
    if geometry["type"] == "MultiPolygon":
        return shapely.MultiPolygon([polygon_of(rings) for rings in geometry["coordinates"]])
    return shapely.geometry.shape(geometry)


def _enclosing(rings: list[Any], size: Callable[[Any], int] = len) -> list[Any]:
    """Simplifying a map can leave rings too short to enclose anything."""
    return [ring for ring in rings if size(ring) >= 3] if rings and size(rings[0]) >= 3 else []


def _finite(points: NDArray[np.float64]) -> NDArray[np.float64]:
    if not np.isfinite(points).all():
        raise ValueError("a coordinate is not a number")
    return points


def polygon_of(rings: list[Any]) -> shapely.Polygon:
    kept = [_finite(np.asarray(ring, float)[:, :2]) for ring in _enclosing(rings)]
    return shapely.Polygon(kept[0], kept[1:]) if kept else shapely.Polygon()


def _topology_features(top: _Object, items: list[_Object], source: str) -> list[_Object]:
    # An arc taken backwards has a negative number, which counts from the end of this list.
    added = [max(len(arc) - 1, 0) for arc in top["arcs"]]
    added += reversed(added)

    def size_of(ring: list[int]) -> int:
        return sum(map(added.__getitem__, ring))

    polygons: list[Any] = [
        {"Polygon": [item.get("arcs")], "MultiPolygon": item.get("arcs")}.get(item["type"]) or []
        for item in items
    ]
    if sum(size_of(ring) for parts in polygons for part in parts for ring in part) > MAX_VERTICES:
        raise InputError(f"{source} has over {MAX_VERTICES:,} vertices. Simplify it.")

    # One call for all the rings is several times as fast as a call for each.
    rings: list[list[int]] = []
    polygon_of_ring: list[int] = []
    item_of_polygon: list[int] = []
    for position, parts in enumerate(polygons):
        for part in parts:
            if kept := _enclosing(part, size_of):
                rings += kept
                polygon_of_ring += [len(item_of_polygon)] * len(kept)
                item_of_polygon.append(position)
    shapes = np.full(len(items), shapely.MultiPolygon())
    if rings:
        ring_of_point = np.repeat(np.arange(len(rings)), list(map(size_of, rings)))
        outlines = shapely.linearrings(_finite(_along(top, rings)), indices=ring_of_point)
        pieces = shapely.polygons(outlines, indices=polygon_of_ring)
        shapely.multipolygons(pieces, indices=item_of_polygon, out=shapes)
    return [item | {"geometry": shape} for item, shape in zip(items, shapes, strict=True)]


def _along(top: _Object, rings: list[list[int]]) -> NDArray[np.float64]:
    """The points of one ring after another. Each arc's first is the last of the arc before."""
    sizes = np.array(list(map(len, top["arcs"])))
    starts = sizes.cumsum() - sizes
    pairs = list(chain.from_iterable(top["arcs"]))
    if set(map(len, pairs)) != {2}:
        pairs = list(map(itemgetter(0, 1), pairs))
    points = np.fromiter(chain.from_iterable(pairs), float).reshape(-1, 2)
    if transform := top.get("transform"):
        totals = points.cumsum(axis=0)
        before = np.repeat((totals - points)[starts], sizes, axis=0)
        points = (totals - before) * transform["scale"] + transform["translate"]
    signed = np.fromiter(chain.from_iterable(rings), np.int64)
    arcs, is_forward = np.maximum(signed, ~signed), signed >= 0
    counts = sizes[arcs] - 1
    steps = np.arange(1, counts.sum() + 1) - np.repeat(counts.cumsum() - counts, counts)
    firsts = starts[arcs] + np.where(is_forward, 0, counts)
    steps[np.repeat(~is_forward, counts)] *= -1
    return np.asarray(points[np.repeat(firsts, counts) + steps])
