"""Plans as other redistricting tools write them, and plans that give no seats."""

import gzip
import json
import zipfile

import geopandas as gpd
import polars as pl
import pytest
from shapely import MultiPolygon, box
from support.cli import run_cli
from support.maps import grid_dataset
from support.plan_files import unit_squares

from cothrom import InputError, load_dataset, read_plan, save_dataset

GRID = grid_dataset(2, 2, enacted=(3, 4))
PAIRS = "u00000,1\nu00001,1\nu00002,2\nu00003,2\n"
ASSIGNMENT = dict(zip(GRID.unit_ids, (1, 1, 2, 2), strict=True))
DISTRICTR = {
    "assignment": {unit: [district - 1] for unit, district in ASSIGNMENT.items()},
    "parts": [{"id": 0, "displayNumber": 1}, {"id": 1, "displayNumber": 2}],
    "place": {"landmarks": {"data": {"type": "FeatureCollection", "features": []}}},
}
FILES = {
    "bare.csv": PAIRS,
    "floats.csv": PAIRS.replace(",1\n", ",1.0\n", 1).replace("\n", ",\n"),
    "spaced.txt": PAIRS.replace(",", " "),
    "reversed.csv": "1,u00000\n1,u00001\n2,u00002\n2,u00003\n",
    "census.txt": ("BLOCKID,DISTRICT\n" + PAIRS).replace(",", "|"),
    "equivalency.txt": "GEOID,CDFP\n" + PAIRS,
    "session.csv": "GEOID20,CD118\n" + PAIRS,
    "daves.csv": "GEOID20,District\n" + PAIRS,
    "districtr.csv": '"id-grid-squares-2-CityCouncilDistricts",assignment\n' + PAIRS,
    "districtr-blocks.csv": "Block, District\n" + PAIRS,
    "districtr-2.csv": "geo_id,zone\n" + PAIRS,
    "pandas.csv": ",0\n" + PAIRS,
    "districtr.json": json.dumps(DISTRICTR),
    "wrapped.json": json.dumps({"assignment": ASSIGNMENT}),
    "gerrychain.json": json.dumps(ASSIGNMENT),
    "pairs.json": json.dumps(list(ASSIGNMENT.items())),
    "parts.json": json.dumps({1: GRID.unit_ids[:2], 2: GRID.unit_ids[2:]}),
    "records.json": json.dumps([{"id": u, "district": n} for u, n in ASSIGNMENT.items()]),
}


def written(folder, name, text, packing=None):
    path = folder / ".".join(filter(None, (name, packing)))
    if packing == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"export/{name}", text)
            archive.writestr("README.txt", 'About "this\n')
    else:
        path.write_bytes(gzip.compress(text.encode()) if packing else text.encode())
    return path


@pytest.mark.parametrize("packing", [None, "zip", "gz"])
@pytest.mark.parametrize("name", FILES)
def test_every_tools_file_is_the_same_plan(tmp_path, name, packing):
    plan = read_plan(written(tmp_path, name, FILES[name], packing), GRID, magnitude=1)
    assert plan.assignment == {unit: str(district) for unit, district in ASSIGNMENT.items()}
    assert plan.seats == (1, 1)
    assert "Each was given 1, the only magnitude" in plan.notes[-1]


def test_a_dictionary_and_named_districts(tmp_path):
    assert read_plan(ASSIGNMENT, GRID, magnitude=3).seats == (3, 3)
    odd = read_plan(ASSIGNMENT | {"u00000": "about 1"}, GRID, magnitude=1)
    assert odd.notes[-1] == "Warning: the constituencies are numbers, except about 1."
    named = DISTRICTR | {"parts": [{"id": 0, "name": "Top (3)"}, {"id": 1, "name": "Low (4)"}]}
    assert read_plan(written(tmp_path, "p.json", json.dumps(named)), GRID) == GRID.plans["old"]
    for text in (
        PAIRS.replace(",1", ",Top,3").replace(",2", ",Low,4"),
        PAIRS.replace(",1", ",District 1 (3)").replace(",2", ",District 2 (4)"),
    ):
        assert read_plan(written(tmp_path, "p.csv", text), GRID) == GRID.plans["old"]


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n1,1\n2,0\n3,0\n",
        "0,1\n0,1\n1,1\n2,0\n3,0\n",
        "[1, 1, 0, 0]",
        '{"0":1,"1":1,"2":0,"3":0}',
        "GEOID20,District\n19001,1\n19003,1\n19005,0\n19007,0\n",
    ],
    ids=["no header", "numbers as header", "list", "dictionary", "geoid"],
)
def test_districts_that_look_like_node_numbers(tmp_path, text):
    nodes = [{"id": n, "TOTPOP": 5, "GEOID20": str(19001 + 2 * n)} for n in range(4)]
    links = [{"source": n, "target": n + 1} for n in range(3)]
    graph = load_dataset(written(tmp_path, "g.json", json.dumps({"nodes": nodes, "links": links})))
    plan = read_plan(written(tmp_path, "plan.txt", text), graph, magnitude=1)
    assert plan.assignment == {"0": "1", "1": "1", "2": "0", "3": "0"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILES["daves.csv"].replace("3,2", "3,"), "Square 3.* has no constituency"),
        (FILES["census.txt"].replace("3|2", "3|ZZ"), "Square 3.* has no constituency"),
        (PAIRS.replace("3,2", "3,#DIV/0!"), "Square 3.* has no constituency"),
        (json.dumps(ASSIGNMENT | {"u00003": -1}), "Square 3.* has no constituency"),
        (FILES["districtr.csv"].replace("3,2", "3,1_2"), "Square 3.* is assigned twice"),
        (json.dumps({"assignment": ASSIGNMENT | {"u00003": [1, 2]}}), "assigned twice"),
        ('{"u00000": 1, "u00000": 2}', "gives 'u00000' twice"),
        ('{"plan": {"a": 1}}', "JSON, but not a table"),
        ('{"u00000": 1', "not one valid JSON value"),
        ("BLOCKID,DISTRICT\n0101,1\n0102,1\n", "ids of Grid are like u00000"),
        ("<html><body>Sign in", "XML or a web page"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=f"(?s)plan.json.*{message}"):
        read_plan(written(tmp_path, "plan.json", text), GRID, magnitude=1)


def test_unassigned_units_may_lie_outside_the_region(tmp_path):
    frame = unit_squares(GRID).rename(columns={"key": "GEOID10"}).assign(districtr=[1, -1, 2, -1])
    with zipfile.ZipFile(path := tmp_path / "plan.geojsons.zip", "w") as archive:
        archive.writestr("tmp/export-1.geojson", frame.to_json())
        archive.writestr("tmp/landmarks-1.geojson", frame[:0].to_json())
    plan = read_plan(path, GRID, units=["u00000", "u00002"], magnitude=1)
    assert plan.assignment == {"u00000": "1", "u00002": "2"}


def test_districtbuilders_district_0(tmp_path):
    path = written(tmp_path, "plan.csv", "BLOCKID,DISTRICT\n" + PAIRS.replace(",2", ",0"))
    assert "its units are unassigned" in read_plan(path, GRID, magnitude=1).notes[0]
    shapes = [MultiPolygon(), box(0, 0, 2000, 1000), box(0, 1000, 2000, 2000)]
    columns = {"contiguity": ["", "contiguous", "contiguous"], "compactness": [0, 0.5, 0.5]}
    frame = gpd.GeoDataFrame(columns, geometry=shapes, crs=GRID.crs).to_crs(4326)
    plan = read_plan(written(tmp_path, "plan.geojson", frame.to_json()), GRID, magnitude=1)
    assert list(plan.assignment.values()) == ["1", "1", "2", "2"]


def test_one_of_several_files_in_an_archive_must_be_chosen(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "blocks.zip", "w") as archive:
        archive.writestr("CD.txt", FILES["census.txt"])
        archive.writestr("SLDU.txt", FILES["census.txt"].replace("|2", "|1"))
    with pytest.raises(InputError, match=r"'CD.txt', 'SLDU.txt'.*--sheet"):
        read_plan(path, GRID, magnitude=1)
    assert read_plan(path, GRID, magnitude=1, sheet="sldu").seats == (1,)


def test_seats_come_from_the_only_magnitude_or_the_baseline(tmp_path):
    save_dataset(GRID, folder := tmp_path / "grid")

    def seats(text, *flags):
        done = run_cli(
            "score", written(tmp_path, "p.csv", text), "--data", folder, "--json", *flags
        )
        return [row["seats"] for row in done.json["constituencies"]] if done.out else done.err

    assert seats(PAIRS, "--magnitudes", 1) == seats(PAIRS, "--seats", "1,1") == [1, 1]
    assert "no seats for 1, 2" in seats(PAIRS, "--magnitudes", "1,2")
    known = "ED_GUID,NEW CONSTITUENCY\n" + PAIRS.replace(",", ",band ")
    assert seats(known) == [3, 4]
    frame = pl.DataFrame({"id": GRID.unit_ids, "district": ["Band 2"] * 2 + ["New (5)"] * 2})
    plan = read_plan(frame, GRID)
    assert (plan.seats, plan.notes[0].endswith("baseline: Band 2 4.")) == ((4, 5), True)
