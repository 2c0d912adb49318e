"""KML, Feather, and shapefiles as they arrive."""

import zipfile

import pytest
import shapely
from support.cli import run_cli
from support.polygons import drawn

from cothrom import InputError, build_dataset, check_dataset, read_plan
from cothrom.geometry.map_files import read_geofile

NAMES = ["Dún Mór", "Áth Í", "An Clár"]
FRAME = drawn("ABC", name=NAMES)


def ring(tag, points):
    text = " ".join(f"{x},{y},0" for x, y in points.coords)
    return f"<{tag}><LinearRing><coordinates>\n{text}\n</coordinates></LinearRing></{tag}>"


def placemark(name, shape, more=""):
    rings = ring("outerBoundaryIs", shape.exterior)
    rings += "".join(ring("innerBoundaryIs", hole) for hole in shape.interiors)
    return f"<Placemark><name>{name}</name>{more}<Polygon>{rings}</Polygon></Placemark>"


def kml(*placemarks):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
        f"<Document><Folder><name>Plan</name>{''.join(placemarks)}</Folder></Document></kml>"
    )


@pytest.mark.parametrize("ending", ["kml", "kmz"])
def test_a_plan_drawn_in_google_earth(tmp_path, ending):
    frame = drawn("ABC DEF GHI")
    whole, middle = frame.to_crs(4326).union_all(), frame.to_crs(4326).geometry[4]
    seats = '<ExtendedData><Data name="seats"><value>4</value></Data></ExtendedData>'
    text = kml(
        placemark("Ring (3)", shapely.Polygon(whole.exterior, [middle.exterior])),
        placemark("Lár", middle, seats),
        "<Placemark><name>Home</name><Point><coordinates>-8,53</coordinates></Point></Placemark>",
    )
    (path := tmp_path / f"plan.{ending}").write_text(text, encoding="utf-8")
    if ending == "kmz":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("doc.kml", text)
    plan = read_plan(path, build_dataset(frame), boundaries=frame)
    assert ("".join(name[0] for name in plan.assignment.values()), plan.seats) == (
        "RRRRLRRRR",
        (3, 4),
    )
    assert plan.notes[-1].endswith("left out: 1.")


def test_kml_that_covers_little_of_ireland(tmp_path):
    triangle = shapely.Polygon([(-7, 53), (-6, 53), (-6, 54)])
    (path := tmp_path / "plan.kml").write_text(kml(placemark("North (3)", triangle)))
    with pytest.raises(InputError, match=r"leaves [23],\d+ of the units without a constituency"):
        read_plan(path, repair=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml/>', "document type"),
        (kml("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"), "links to a map"),
        (kml()[:-9], "damaged"),
        (kml(placemark("A", shapely.box(0, 0, 1, 1))).replace("1.0,0.0", "x"), "damaged"),
    ],
)
def test_bad_kml(tmp_path, text, message):
    (path := tmp_path / "map.kml").write_text(text)
    with pytest.raises(InputError, match=f"map.kml.*{message}"):
        read_geofile(path)


@pytest.mark.parametrize("ending", ["feather", "kml"])
def test_the_same_units_in_other_formats(tmp_path, ending):
    path = tmp_path / f"map.{ending}"
    FRAME.to_feather(path) if ending == "feather" else FRAME.to_file(path, driver="KML")
    units = build_dataset(path).units
    assert units["name"].to_list() == NAMES
    assert units["area_m2"].to_list() == pytest.approx([10**6] * 3, abs=10)


@pytest.mark.parametrize(("actual", "stated"), [("utf-8", "1252"), ("cp1252", "UTF-8")])
def test_a_wrong_code_page_is_corrected_and_noted(tmp_path, actual, stated):
    FRAME.to_file(path := tmp_path / "map.shp", encoding=actual)
    path.with_suffix(".cpg").write_text(stated)
    dataset = build_dataset(path)
    assert dataset.units["name"].to_list() == NAMES
    assert any(f".cpg says {stated}" in note for note in dataset.notes)


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_shapefiles_parts_may_differ_in_case(tmp_path, is_zipped):
    FRAME.to_file(path := tmp_path / "Map.shp")
    (tmp_path / "Map.dbf").rename(tmp_path / "map.DBF")
    if is_zipped:
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path := tmp_path / "map.zip", "w") as archive:
            for part in parts:
                archive.write(part, part.name)
    assert list(read_geofile(path)["name"]) == NAMES


@pytest.mark.parametrize("title", ["ENG_NAME_VALUE", "ENG_NAME_V", "LEA_ENGLISH"])
def test_tailtes_name_column(title):
    frame = FRAME.rename(columns={"name": title}).assign(GLE_NAME_VALUE=list("xyz"))
    units = build_dataset(frame).units
    assert (units["name"].to_list(), units["name_irish"].to_list()) == (NAMES, list("xyz"))


def test_a_map_without_names_says_so(tmp_path):
    FRAME.rename(columns={"name": "what"}).to_file(path := tmp_path / "map.gpkg")
    done = run_cli("data", "build", path, "--out", tmp_path / "built")
    assert "ids serve as names" in done.out + done.err


def test_standard_geojson_needs_no_warning(tmp_path):
    (path := tmp_path / "map.geojson").write_text(FRAME.to_crs(4326).to_json())
    assert "crs" not in [fault.kind for fault in check_dataset(path).faults]
    path.write_text(FRAME.set_crs(None, allow_override=True).to_json())
    assert "crs" in [fault.kind for fault in check_dataset(path).faults]
