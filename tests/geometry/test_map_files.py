import json
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas as gpd
import pytest
import shapely
from support.polygons import EAST, NORTH, borders, drawn

from cothrom import InputError, build_dataset
from cothrom.geometry import json_maps, map_files
from cothrom.geometry.boundaries import Boundaries
from cothrom.geometry.cache import CACHE_FILE
from cothrom.geometry.map_files import read_geofile

NAMES = ["Dún Mór", "Cill Áirne", "Baile"]


@pytest.fixture
def frame():
    return drawn("AB CC", name=NAMES)


def zipped(frame, folder):
    (folder / "inner").mkdir()
    frame.to_file(folder / "inner" / "map.shp")
    return shutil.make_archive(folder / "map", "zip", folder, "inner")


def topology(**more):
    arcs = [[[1, 0], [0, 1]], [[1, 1], [-1, 0], [0, -1], [1, 0]], [[1, 0], [1, 0], [0, 1], [-1, 0]]]
    shapes = [
        {"type": "Polygon", "arcs": [[0, 1]], "id": "A", "properties": {"pop": 1}},
        {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "B", "properties": {"pop": 2}},
    ]
    return {
        "type": "Topology",
        "transform": {"scale": [1000, 1000], "translate": [EAST, NORTH]},
        "arcs": arcs,
        "objects": {"units": {"type": "GeometryCollection", "geometries": shapes}},
        **more,
    }


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp", "parquet", "zip"])
def test_every_format_gives_the_same_dataset(frame, tmp_path, ending):
    path = tmp_path / f"map.{ending}"
    if ending == "zip":
        zipped(frame, tmp_path)
    else:
        frame.to_parquet(path) if ending == "parquet" else frame.to_file(path)
    dataset = build_dataset(path)
    assert dataset.hash == build_dataset(frame).hash
    assert dataset.units["name"].to_list() == NAMES


def test_topojson(tmp_path):
    (tmp_path / "map.json").write_text(json.dumps(topology()))
    dataset = build_dataset(tmp_path / "map.json")
    assert borders(dataset) == {"AB": 1000}
    assert dataset.units["population", "area_m2"].rows() == [(1, 10**6), (2, 10**6)]


@pytest.mark.parametrize("encoding", ["utf-8", "ISO-8859-1"])
def test_fadas_survive_a_shapefile_that_names_no_encoding(frame, tmp_path, encoding):
    frame.to_file(tmp_path / "map.shp", encoding=encoding)
    (tmp_path / "map.cpg").unlink()
    assert list(read_geofile(tmp_path / "map.shp")["name"]) == NAMES


def test_geojson_is_utf8_or_wholly_windows_text(frame, tmp_path):
    path, text = tmp_path / "map.geojson", frame.to_json(ensure_ascii=False)
    path.write_text(text, encoding="cp1252")
    assert list(read_geofile(path)["name"]) == NAMES
    for stray in (b"\xff", rb"\ud800"):
        path.write_bytes(text.replace("Á", "Ú").encode().replace(b"Baile", stray))
        with pytest.raises(InputError, match="damaged"):
            read_geofile(path)


def test_several_layers_need_a_choice(frame, tmp_path):
    path = tmp_path / "map.gpkg"
    frame.to_file(path, layer="all")
    frame[:2].to_file(path, layer="some")
    with pytest.raises(InputError, match=r"--layer.*all, some"):
        read_geofile(path)
    assert len(read_geofile(path, layer="some")) == 2


@pytest.mark.parametrize(
    "content",
    [b"", b"id,pop\n", b"{", b'{"type": "FeatureCollection"}', b'{"a": [' + b"[" * 10**5,
     b'{"type": "FeatureCollection", "features": []}', b"PK\x03\x04junk", b"PAR1junk",
     b"SQLite format 3\x00" + b"x" * 200, b"\x00\x00\x27\x0a",
     b'{"type": "Polygon", "coordinates": [[[0, 0], [1, NaN], [1, 1]]]}'],
    ids=lambda content: repr(content[:24]),
)  # fmt: skip
def test_a_damaged_file_is_refused_by_name(tmp_path, content):
    (tmp_path / "broken.shp").write_bytes(content)
    with pytest.raises(InputError, match=r"broken\.shp"):
        read_geofile(tmp_path / "broken.shp")


@pytest.fixture
def server():
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/map.geojson", asked
        listener.shutdown()


def test_no_file_reaches_the_network_or_another_file(frame, tmp_path, server):
    address, asked = server
    linked = json.loads(frame.to_crs(4326).to_json())
    linked["crs"] = {"type": "link", "properties": {"href": address, "type": "proj4"}}
    (tmp_path / "linked.geojson").write_text(json.dumps(linked))
    assert len(read_geofile(tmp_path / "linked.geojson")) == 3
    for target in (address, tmp_path / "linked.geojson"):
        (tmp_path / "virtual.geojson").write_text(
            f'<OGRVRTDataSource><OGRVRTLayer name="linked"><SrcDataSource>{target}'
            "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
        )
        with pytest.raises(InputError, match="is not GeoJSON"):
            read_geofile(tmp_path / "virtual.geojson")
    for path in (address, f"/vsicurl/{address}"):
        with pytest.raises(InputError, match="does not exist"):
            read_geofile(path)
    assert not asked


def test_a_geopackage_may_not_run_a_view(frame, tmp_path):
    frame.to_file(tmp_path / "map.gpkg")
    with closing(sqlite3.connect(tmp_path / "map.gpkg")) as database:
        database.execute("CREATE VIEW other AS SELECT * FROM map")
    with pytest.raises(InputError, match="view or virtual table 'other'"):
        read_geofile(tmp_path / "map.gpkg")


def test_an_archive_writes_nothing_outside(frame, tmp_path):
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        archive.writestr(str(tmp_path / "escaped.geojson"), frame.to_json())
    assert len(read_geofile(tmp_path / "map.zip")) == 3
    assert not (tmp_path / "escaped.geojson").exists()


def test_limits(frame, tmp_path, monkeypatch):
    with (tmp_path / "huge.gpkg").open("wb") as file:
        file.truncate(map_files.MAX_MAP_BYTES + 1)
    with pytest.raises(InputError, match="bytes, over the limit"):
        read_geofile(tmp_path / "huge.gpkg")
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("map.geojson", " " * 2_000_000)
    monkeypatch.setattr(map_files, "MAX_MAP_BYTES", 1_000_000)
    with pytest.raises(InputError, match="2,000,000 bytes unpacked"):
        read_geofile(tmp_path / "bomb.zip")
    frame.assign(name="x" * 400_000).to_parquet(tmp_path / "repeats.parquet")
    with pytest.raises(InputError, match=r"1,200,\d+ bytes unpacked"):
        read_geofile(tmp_path / "repeats.parquet")
    monkeypatch.setattr(json_maps, "MAX_VERTICES", 5)
    (tmp_path / "arcs.json").write_text(json.dumps(topology()))
    with pytest.raises(InputError, match="over 5 vertices"):
        read_geofile(tmp_path / "arcs.json")
    monkeypatch.setattr(map_files, "MAX_UNITS", 2)
    frame.to_file(tmp_path / "map.geojson")
    frame.to_parquet(tmp_path / "map.parquet")
    for path in (tmp_path / "map.geojson", tmp_path / "map.parquet", zipped(frame, tmp_path)):
        with pytest.raises(InputError, match="3 units, over the limit of 2"):
            read_geofile(path)


def test_boundaries_come_in_the_order_and_system_of_the_dataset(frame):
    dataset = build_dataset(frame[:2])
    other = frame.to_crs(4326)[::-1].rename(columns={"id": "anything"})
    found = Boundaries.of(dataset, other.assign(anything=other["anything"].str.lower())).polygons()
    assert found.crs == "EPSG:2157"
    assert shapely.hausdorff_distance(found.values, frame.geometry.values[:2]).max() < 0.01
    with pytest.raises(InputError, match=r"no polygon for 1 .* Dún Mór \(A\)"):
        Boundaries.of(dataset, frame[1:]).polygons()
    with pytest.raises(InputError, match="No column"):
        Boundaries.of(dataset, frame.drop(columns="id")).polygons()


def test_points_decide_between_two_columns_of_serial_numbers(frame):
    dataset = build_dataset(frame.assign(id=[1, 2, 3]))
    rivals = gpd.GeoDataFrame({"fid": [2, 3, 1], "key": [1, 2, 3]}, geometry=frame.geometry)
    assert Boundaries.of(dataset, rivals).polygons().geom_equals(frame.geometry).all()


def test_the_cache_serves_only_the_units_that_it_has(frame, tmp_path, monkeypatch):
    dataset = build_dataset(frame)
    assert Boundaries.of(dataset).polygons() is None
    monkeypatch.setenv("COTHROM_CACHE", str(tmp_path))
    frame.rename(columns={"id": "unit_id"}).to_file(tmp_path / CACHE_FILE)
    assert len(Boundaries.of(dataset).polygons()) == 3
    assert Boundaries.of(build_dataset(drawn("AZ"))).polygons() is None
