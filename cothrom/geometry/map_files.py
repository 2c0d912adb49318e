"""Reads a map file of any supported format, within limits.

Formats are told apart by content. GDAL sees only private copies that start as a shapefile or a
GeoPackage does, so no file can lead it to another file or to the network.
"""

import os
import re
import shutil
import sqlite3
import warnings
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

import geopandas as gpd
import pyarrow
import pyarrow.compute
import pyarrow.ipc
import pyarrow.parquet
import shapely
from pyproj.exceptions import ProjError

from cothrom.errors import InputError
from cothrom.files import PathLike
from cothrom.geometry.formats import MAP_ENDINGS
from cothrom.geometry.json_maps import MAX_VERTICES, choose_layer, read_json_map
from cothrom.geometry.kml import read_kml
from cothrom.geometry.projection import ASSUMED, with_crs
from cothrom.geometry.shapefiles import SHAPEFILE_ENDINGS, parts_of, settle_encoding
from cothrom.model.dataset import MAX_UNITS
from cothrom.tables.archives import check_packing, entries_of

MAX_MAP_BYTES = 2_000_000_000
"""Of a file, and of what an archive or a Parquet file expands to."""

_SHAPEFILE, _GEOPACKAGE = b"\x00\x00\x27\x0a", b"SQLite format 3\x00"
_PARQUET, _FEATHER, _ZIP = b"PAR1", b"ARROW1", b"PK"
_XML = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\x00]*<")
_JSON = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\x00]*\{")
_GRAPH_HEADER_BYTES = 20_000_000
_FORMATS = "GeoJSON, TopoJSON, a GeoPackage, GeoParquet, Feather, KML or a shapefile"
_DAMAGE = (
    ProjError, pyarrow.ArrowException, sqlite3.Error,
    shapely.errors.ShapelyError, zipfile.BadZipFile, zlib.error,
    OSError, EOFError, RuntimeError, ValueError, LookupError, TypeError,
)  # fmt: skip


def read_geofile(
    path: PathLike, *, crs: str | None = None, layer: str | None = None
) -> gpd.GeoDataFrame:
    """Reads GeoJSON, TopoJSON, GeoPackage, GeoParquet, Feather, KML or a shapefile, zipped or not.

    The frame always has a CRS: `crs`, or the file's, or longitude and latitude or Irish
    Transverse Mercator where the coordinates fit. Its shapes are as given, perhaps invalid.
    """
    path, source = Path(path), str(path)
    if not path.is_file():
        fault = "is a folder, not a map file" if path.is_dir() else "does not exist"
        raise InputError(f"{source} {fault}. Check the path.")
    _limit(source, path.stat().st_size, MAX_MAP_BYTES, "bytes")
    try:
        with TemporaryDirectory(prefix="cothrom-") as scratch, warnings.catch_warnings():
            # The libraries remark on ring order and the like, which the builder reports itself.
            warnings.simplefilter("ignore")
            if _start(path).startswith(_ZIP):
                path, layer = _unzipped(path, layer, Path(scratch))
            frame = _read(path, source, layer, Path(scratch))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"Cannot read {source}: {error}. Export it again.") from None
    _check_size(frame, source)
    return with_crs(frame, crs, source)


def as_map(
    source: PathLike | gpd.GeoDataFrame, *, crs: str | None = None, layer: str | None = None
) -> gpd.GeoDataFrame:
    """`read_geofile`, or the same checks for a frame. A named index becomes a column."""
    if isinstance(source, str | os.PathLike):
        return read_geofile(source, crs=crs, layer=layer)
    if not isinstance(source, gpd.GeoDataFrame):
        raise InputError(
            f"A map is a file's path or a GeoDataFrame, not a {type(source).__name__}."
        )
    _check_size(source, "The frame")
    named = all(name is not None and name not in source.columns for name in source.index.names)
    return with_crs(source.reset_index(drop=not named), crs, "The frame")


def map_name(source: PathLike | gpd.GeoDataFrame) -> str:
    return "The frame" if isinstance(source, gpd.GeoDataFrame) else str(source)


def is_graph_json(path: Path) -> bool:
    """Whether it is a GerryChain graph, which shares the ending .json with maps."""
    if not path.is_file() or not _JSON.match(_start(path)):
        return False
    with path.open("rb") as file:
        top = file.read(_GRAPH_HEADER_BYTES)
    return b'"nodes"' in top and not re.search(rb'"(Feature|FeatureCollection|Topology)"', top)


def _check_size(frame: gpd.GeoDataFrame, source: str) -> None:
    _limit(source, len(frame), MAX_UNITS, "units")
    if frame.active_geometry_name is not None:
        _limit(source, shapely.get_num_coordinates(frame.geometry).sum(), MAX_VERTICES, "vertices")


def _limit(source: str, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"{source} has {count:,} {what}, over the limit of {most:,}. "
            "Use a smaller or simpler map."
        )


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)


def _read(path: Path, source: str, layer: str | None, scratch: Path) -> gpd.GeoDataFrame:
    start = _start(path)
    if _JSON.match(start):
        content = path.read_bytes()
        _limit(source, content.count(b'"Feature"'), MAX_UNITS, "units")
        return read_json_map(content, source, layer)
    if start.startswith(_PARQUET):
        return _read_parquet(path, source)
    if start.startswith(_FEATHER):
        return _read_feather(path, source)
    if _XML.match(start) and (path.suffix.lower() == ".kml" or b"<kml" in start):
        return read_kml(path.read_bytes(), source, layer)
    return _read_with_gdal(path, source, layer, scratch)


def _read_with_gdal(path: Path, source: str, layer: str | None, scratch: Path) -> gpd.GeoDataFrame:
    import pyogrio

    start, assumed = _start(path), []
    if start.startswith(_SHAPEFILE):
        copy, layer = _copy_shapefile(path, source, scratch), None
        assumed = settle_encoding(copy)
    elif start.startswith(_GEOPACKAGE):
        copy = _copy_geopackage(path, source, scratch)
        layers = [name for name, kind in pyogrio.list_layers(copy) if kind is not None]
        layer = choose_layer(layers, layer, source)
    else:
        raise InputError(f"{source} is not {_FORMATS}. Export it as one of those.")
    _limit(source, pyogrio.read_info(copy, layer=layer)["features"], MAX_UNITS, "units")
    frame = gpd.GeoDataFrame(pyogrio.read_dataframe(copy, layer=layer, on_invalid="fix"))
    frame.attrs[ASSUMED] = assumed
    return frame


def _read_feather(path: Path, source: str) -> gpd.GeoDataFrame:
    with path.open("rb") as file:
        batches, size = pyarrow.ipc.open_file(file), 0
        if b"geo" not in (batches.schema.metadata or {}):
            raise InputError(f"{source} is Feather without a map. Write it with geopandas.")
        for number in range(batches.num_record_batches):
            size += batches.get_batch(number).nbytes
            _limit(source, size, MAX_MAP_BYTES, "bytes unpacked")
        return _with_index_as_column(gpd.read_feather(file))


def _with_index_as_column(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return frame.reset_index(drop=frame.index.name in (None, *frame.columns))


def _read_parquet(path: Path, source: str) -> gpd.GeoDataFrame:
    with path.open("rb") as file:
        about = pyarrow.parquet.read_metadata(file)
        _limit(source, about.num_rows, MAX_UNITS, "units")
        groups = (about.row_group(group) for group in range(about.num_row_groups))
        _limit(source, sum(g.total_byte_size for g in groups), MAX_MAP_BYTES, "bytes unpacked")
        _limit(source, _text_bytes(file), MAX_MAP_BYTES, "bytes unpacked")
        if b"geo" not in (about.metadata or {}):
            raise InputError(f"{source} is Parquet without a map. Export it as GeoParquet.")
        return _with_index_as_column(gpd.read_parquet(file))


def _text_bytes(file: BinaryIO) -> int:
    """Parquet stores a repeated shape or text once, so its stated sizes leave the repeats out."""
    names = pyarrow.parquet.read_schema(file).names
    table = pyarrow.parquet.ParquetFile(file, read_dictionary=names).read()
    chunks = [chunk for column in table.columns for chunk in column.chunks]
    return sum(
        pyarrow.compute.binary_length(chunk.dictionary).take(chunk.indices).sum().as_py() or 0
        for chunk in chunks
        if isinstance(chunk, pyarrow.DictionaryArray)
    )


def _copy_shapefile(path: Path, source: str, scratch: Path) -> Path:
    copy = scratch / "map.shp"
    files = parts_of(path, filter(Path.is_file, path.parent.iterdir()))
    if missing := [ending for ending in SHAPEFILE_ENDINGS[:3] if ending not in files]:
        raise InputError(
            f"{source} lacks the shapefile's {' and '.join(missing)}. Keep its files together."
        )
    _limit(source, sum(file.stat().st_size for file in files.values()), MAX_MAP_BYTES, "bytes")
    for ending, file in files.items():
        shutil.copyfile(file, copy.with_suffix(ending))
    return copy


def _copy_geopackage(path: Path, source: str, scratch: Path) -> Path:
    copy = scratch / "map.gpkg"
    shutil.copyfile(path, copy)
    # While QGIS has the file open, its latest edits are in the write-ahead log.
    if (log := Path(f"{path}-wal")).is_file():
        _limit(source, log.stat().st_size, MAX_MAP_BYTES, "bytes")
        shutil.copyfile(log, f"{copy}-wal")
    with closing(sqlite3.connect(copy)) as database:
        statements = database.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL")
        for name, sql in statements.fetchall():
            # A virtual table can open another file, and a view can run for ever.
            plain = r"CREATE\s+(TABLE|TRIGGER|(UNIQUE\s+)?INDEX)\b"
            index = r"""CREATE VIRTUAL TABLE (\w+|"[^"]+"|'[^']+') USING rtree\s*\("""
            if not re.match(f"{plain}|{index}", sql, re.IGNORECASE):
                raise InputError(
                    f"{source} has the view or virtual table {name!r}, which cothrom does not "
                    "run. Export the layer to a GeoPackage of its own."
                )
    return copy


def _unzipped(path: Path, layer: str | None, scratch: Path) -> tuple[Path, str | None]:
    """Unpacks the archive's one map, or the one called `layer`, under names of our own."""
    with zipfile.ZipFile(path) as archive:
        entries = entries_of(archive, str(path))
        maps = [name for name in entries if name.suffix.lower() in MAP_ENDINGS]
        maps = maps or [name for name in entries if name.suffix.lower() == ".json"]
        if layer is None:
            # Districtr packs the landmarks that were drawn beside its units.
            shapefiles = {name.stem for name in maps if name.suffix.lower() == ".shp"}
            extra = (it for it in maps if it.suffix == ".geojson" and it.stem in shapefiles)
            landmarks = {*extra, *(name for name in maps if name.stem.startswith("landmarks-"))}
            maps = [name for name in maps if name not in landmarks] or maps
        if len(maps) != 1:
            stems = [name.stem for name in maps]
            names = stems if len(set(stems)) == len(maps) else list(map(str, maps))
            maps, layer = [maps[names.index(choose_layer(names, layer, str(path)))]], None
        (chosen,) = maps
        ending = chosen.suffix.lower()
        parts = parts_of(chosen, entries) if ending == ".shp" else {ending: chosen}
        wanted = {ending: entries[name] for ending, name in parts.items()}
        size = sum(entry.file_size for entry in wanted.values())
        _limit(str(path), size, MAX_MAP_BYTES, "bytes unpacked")
        for ending, entry in wanted.items():
            check_packing(entry, str(path))
            with archive.open(entry) as packed, (scratch / f"unzipped{ending}").open("wb") as file:
                shutil.copyfileobj(packed, file)
    return scratch / f"unzipped{chosen.suffix.lower()}", layer
