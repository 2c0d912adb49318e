"""Tells a map file from a table, without loading the libraries that read maps."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from cothrom.files import read_bytes
from cothrom.tables.archives import entries_of, packed_tables
from cothrom.tables.grid import MAX_TABLE_BYTES

MAP_ENDINGS = (
    ".shp", ".gpkg", ".geojson", ".topojson", ".parquet", ".geoparquet", ".feather", ".arrow",
    ".kml", ".kmz",
)  # fmt: skip
"""A map may also end in .json or .zip, as a table may."""
_MAP_KEY = re.compile(rb'"(?:coordinates|arcs|features)"\s*:')
_TABLE_KEY = re.compile(rb'"(?:assignment|nodes)"\s*:\s*[{\[]')


def is_map_file(path: Path) -> bool:
    ending = path.suffix.lower()
    if ending not in (".json", ".zip") or not path.is_file():
        return ending in MAP_ENDINGS
    if path.stat().st_size > MAX_TABLE_BYTES:
        return True
    if ending == ".json":
        return _is_json_map(read_bytes(path, MAX_TABLE_BYTES))
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        if any(name.suffix.lower() in MAP_ENDINGS for name in entries_of(archive, str(path))):
            return True
    tables = packed_tables(read_bytes(path, MAX_TABLE_BYTES), str(path))
    return any(_is_json_map(tables[name]) for name in tables if name.lower().endswith(".json"))


def _is_json_map(content: bytes) -> bool:
    """Districtr's plans and GerryChain's graphs can have shapes inside them too."""
    text = content.replace(b"\0", b"")  # UTF-16 then reads as ASCII.
    return bool(_MAP_KEY.search(text)) and not _TABLE_KEY.search(text)
