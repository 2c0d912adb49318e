"""Tailte Éireann's boundaries, from an ArcGIS Hub download or an ArcGIS layer's pages."""

from collections import Counter
from typing import Any

import geopandas as gpd
import shapely
from pyproj.exceptions import CRSError

from cothrom.builder.official.download import (
    Downloader,
    PassingError,
    ServiceError,
    excerpt,
    parse_json,
)
from cothrom.errors import InputError, listing
from cothrom.geometry.projection import with_crs
from cothrom.model.dataset import MAX_UNITS
from cothrom.model.unit_finder import canonical_id
from cothrom.tables.cells import clean

ID_FIELD = "ED_GUID"

_IRISH_TRANSVERSE_MERCATOR = "EPSG:2157"
_PAGE_SIZE = 500
_IRELAND = shapely.box(380_000, 480_000, 820_000, 1_010_000)
_DAMAGE = (
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    CRSError,
    shapely.errors.ShapelyError,
)
_LABEL = "Downloading the boundaries"


def download_divisions(downloader: Downloader, url: str, *, expected: int) -> gpd.GeoDataFrame:
    """The divisions in metres. An address that ends in /query is a layer, read page by page.

    A layer states its own count. A file states none, so it must have the `expected` number.
    """
    if url.partition("?")[0].rstrip("/").endswith("/query"):
        collection = _read_pages(downloader, url)
    else:
        collection = downloader.get(url, _parse_features, label=_LABEL)
        if (count := len(collection["features"])) < expected:
            raise ServiceError(f"it has {count:,} divisions, where {expected:,} are expected")
    try:
        declared = collection["crs"]["properties"]["name"] if collection.get("crs") else None
        divisions = gpd.GeoDataFrame.from_features(collection["features"], crs=declared)
        # GeoJSON should be in degrees, but this may be in Irish metres without saying so.
        divisions = with_crs(divisions, None, "it").to_crs(_IRISH_TRANSVERSE_MERCATOR)
    except InputError:
        raise ServiceError("its coordinates are not in Ireland") from None
    except _DAMAGE as error:
        raise ServiceError(f"its GeoJSON is damaged ({error!r})") from None
    _check_divisions(divisions)
    return divisions


def _parse_features(content: bytes) -> dict[str, Any]:
    reply = parse_json(content)
    if not isinstance(reply.get("features"), list):
        raise PassingError(f"the reply has no features ({excerpt(content)})")
    return reply


def _parse_count(content: bytes) -> int:
    count = parse_json(content).get("count")
    if not isinstance(count, int) or not 0 < count <= MAX_UNITS:
        raise PassingError(f"the layer gives no usable count ({excerpt(content)})")
    return count


def _read_pages(downloader: Downloader, url: str) -> dict[str, Any]:
    everything = {"where": "1=1"}
    total = downloader.get(
        url, _parse_count, query=everything | {"returnCountOnly": "true", "f": "json"}
    )
    # Without an order, pages may overlap. The layer may send fewer than a page asks for.
    query = everything | {"outFields": "*", "orderByFields": ID_FIELD, "f": "geojson"}
    features: list[Any] = []
    page: dict[str, Any] = {}
    while len(features) < total:
        downloader.progress(_LABEL, len(features), total)
        paging = {"resultOffset": len(features), "resultRecordCount": _PAGE_SIZE}
        page = downloader.get(url, _parse_features, query={**query, **paging})
        if not page["features"]:
            break
        features += page["features"]
    if len(features) != total:
        raise ServiceError(f"it sent {len(features):,} divisions, but says that it has {total:,}")
    downloader.progress(_LABEL, total, total)
    return {"features": features, "crs": page.get("crs")}


def _check_divisions(divisions: gpd.GeoDataFrame) -> None:
    if ID_FIELD not in divisions or divisions[ID_FIELD].isna().any():
        raise ServiceError(f"its divisions lack {ID_FIELD}, among {listing(divisions.columns)}")
    ids = Counter(canonical_id(clean(unit)) for unit in divisions[ID_FIELD])
    if repeated := [unit for unit, count in ids.items() if count > 1]:
        raise ServiceError(f"it repeats the divisions {listing(repeated, 3)}")
    is_polygon = divisions.geom_type.isin(["Polygon", "MultiPolygon"]) & ~divisions.is_empty
    if not is_polygon.all():
        raise ServiceError(f"it has no polygon for {listing(divisions[ID_FIELD][~is_polygon], 3)}")
    if not _IRELAND.contains(shapely.box(*divisions.total_bounds.clip(-1e9, 1e9))):
        raise ServiceError("its coordinates are not in Ireland")
