"""Downloads the official boundaries and counts, and compares them with the bundled figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import geopandas as gpd
import polars as pl
from pyogrio.errors import DataLayerError, DataSourceError

from cothrom.builder.official.arcgis import ID_FIELD, download_divisions
from cothrom.builder.official.download import Downloader, ServiceError, downloading
from cothrom.builder.official.pxstat import download_counts
from cothrom.errors import InputError
from cothrom.files import staged
from cothrom.geometry.cache import CACHE_FILE, cache_folder
from cothrom.model.dataset import Dataset
from cothrom.model.irish_names import traditional_counties
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.model.unit_finder import canonical_id
from cothrom.tables.cells import clean, fold

BOUNDARIES_URLS = (
    "https://data-osi.opendata.arcgis.com/api/download/v1/items/"
    "ed3d7b317e244a32b8eeba4d2bd9b9df/geojson?layers=5",
    "https://services-eu1.arcgis.com/BuS9rtTsYEV5C0xh/arcgis/rest/services/"
    "CSO_ELECTORAL_DIVISIONS_2022_Genralised_20m_view/FeatureServer/5/query",
)
COUNTS_URL = (
    "https://ws.cso.ie/public/api.restful/PxStat.Data.Cube_API.ReadDataset/F1060/CSV/1.0/en"
)

_FIELDS = {
    "name": "ED_ENGLISH",
    "name_irish": "ED_GAEILGE",
    "code": "ED_ID_STR",
    "local_area": "COUNTY_ENGLISH",
    "lea": "CSO_LEA",
}
_CREDIT = "Boundaries: Tailte Éireann and the CSO. Counts: the CSO, Census 2022. Both CC BY 4.0."
_DIFFERENCE_COLUMNS = ("unit_id", "name", "field", "bundled", "official")


@dataclass(frozen=True, eq=False, kw_only=True)
class OfficialData:
    path: Path
    """A GeoPackage of the divisions and their counts, which `build_dataset` can read."""
    downloaded: bool
    """False if the cache already had them."""
    divisions: int
    population: int | None
    differences: pl.DataFrame
    """From the bundled dataset: `unit_id`, `name`, `field`, `bundled`, `official`."""
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"path": str(self.path), "differences": self.differences.to_dicts()}


def fetch_official_data(
    *,
    boundaries_urls: Sequence[str] = BOUNDARIES_URLS,
    counts_url: str | None = COUNTS_URL,
    attempts: int = 6,
    overwrite: bool = False,
    progress: bool = False,
) -> OfficialData:
    """Fills the cache, from which maps then take their polygons. The bundled figures never change.

    The first of `boundaries_urls` that works is used. With `counts_url=None` only the boundaries
    are fetched. A filled cache is only compared again, unless `overwrite` is set.
    """
    path, bundled = cache_folder() / CACHE_FILE, bundled_dataset()
    urls = [boundaries_urls] if isinstance(boundaries_urls, str) else boundaries_urls
    notes: list[str] = []
    downloaded = overwrite or not path.exists()
    if downloaded:
        # Staging first finds a cache that cannot be written before anything is downloaded.
        with (
            staged(path, overwrite=overwrite) as draft,
            downloading(attempts=attempts, progress=progress) as downloader,
        ):
            url, divisions = _boundaries(downloader, urls, bundled, notes)
            if counts_url is not None:
                divisions["population"] = _counts(downloader, counts_url, divisions, notes)
            _write(divisions, draft, sources=" ".join(filter(None, (url, counts_url))))
    official = _read(path)
    return OfficialData(
        path=path,
        downloaded=downloaded,
        divisions=len(official),
        population=sum(row["population"] for row in official)
        if "population" in official[0]
        else None,
        differences=_differences(official, bundled),
        notes=tuple(notes),
    )


def _boundaries(
    downloader: Downloader, urls: Sequence[str], bundled: Dataset, notes: list[str]
) -> tuple[str, gpd.GeoDataFrame]:
    for url in urls:
        try:
            found = download_divisions(downloader, url, expected=bundled.units.height)
        except ServiceError as error:
            notes.append(f"{url} failed: {error}.")
        else:
            return url, _renamed(found, bundled)
    raise ServiceError(
        f"Cannot fetch the boundaries. {' '.join(notes)} The cache is unchanged. Try again later, "
        "give another address with --boundaries-url, or download a file for --boundaries."
    )


def _renamed(found: gpd.GeoDataFrame, bundled: Dataset) -> gpd.GeoDataFrame:
    """With the bundled dataset's column names, counties and spelling of ids."""
    spelling = {canonical_id(unit): unit for unit in bundled.unit_ids}
    ids = [spelling.get(canonical_id(unit), unit) for unit in map(clean, found[ID_FIELD])]
    columns = {"unit_id": ids} | {
        ours: list(map(clean, found[theirs])) for ours, theirs in _FIELDS.items() if theirs in found
    }
    if "local_area" in columns:
        county_of = traditional_counties(set(columns["local_area"]))
        columns["county"] = [county_of.get(area, area) for area in columns["local_area"]]
    return gpd.GeoDataFrame(columns, geometry=found.geometry).sort_values("unit_id")


def _counts(
    downloader: Downloader, url: str, divisions: gpd.GeoDataFrame, notes: list[str]
) -> list[int]:
    try:
        counts = download_counts(downloader, url, list(divisions["unit_id"]))
    except ServiceError as error:
        raise ServiceError(
            f"Cannot fetch the counts. {url} failed: {error}. The cache is unchanged. Try again "
            "later, give another address with --counts-url, or pass --boundaries-only."
        ) from None
    notes += [f"In the counts, {f.message}." for f in counts.findings if f.kind == "unmatched"]
    return [counts.values[unit] for unit in divisions["unit_id"]]


def _write(divisions: gpd.GeoDataFrame, path: Path, *, sources: str) -> None:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    about = {"credit": _CREDIT, "sources": sources, "fetched": now}
    try:
        divisions.to_file(path, layer="divisions", index=False, metadata=about)
    except (DataSourceError, DataLayerError) as error:
        raise InputError(f"Cannot write to {cache_folder()}: {error}. Set COTHROM_CACHE.") from None


def _read(path: Path) -> list[dict[str, Any]]:
    try:
        rows: list[dict[str, Any]] = gpd.read_file(path, ignore_geometry=True).to_dict("records")
    except (DataSourceError, DataLayerError):
        rows = []
    if not rows or "unit_id" not in rows[0]:
        raise InputError(f"{path} is damaged. Fetch it again with --overwrite.")
    return rows


def _differences(official: list[dict[str, Any]], bundled: Dataset) -> pl.DataFrame:
    ours = {row["unit_id"]: row for row in bundled.units.iter_rows(named=True)}
    theirs = {row["unit_id"]: row for row in official}
    rows = []
    for unit in sorted(ours | theirs):
        old, new = ours.get(unit), theirs.get(unit)
        name = (old or new or {}).get("name", "")
        if old is None or new is None:
            rows.append(
                (unit, name, "division", *("present" if r else "absent" for r in (old, new)))
            )
            continue
        rows += [
            (unit, name, field, str(old[field]), str(new[field]))
            for field in ("population", "name", "county")
            if field in new and fold(str(old[field])) != fold(str(new[field]))
        ]
    return pl.DataFrame(rows, dict.fromkeys(_DIFFERENCE_COLUMNS, pl.String), orient="row")
