import polars as pl
import pytest
import shapely
from support.cli import run_cli
from support.polygons import drawn, frame_of, lines_of

from cothrom import InputError, Plan, Problem, build_dataset, load_dataset, score

MAP = drawn("AB CD")
LAKE = frame_of({"lake": shapely.box(0.6, 0.9, 1.4, 2.1)})
"""It has all of the border of A and B, the middle of the map, and a part of each other border."""
TOWNS = pl.DataFrame(
    {
        "town": ["Quay", "Quay", "Hill"],
        "unit_id": ["A", "Town B", "C"],
        "people": [60, 25, 10],
        "longitude": [-8.0, -8.0, None],
        "latitude": [53.5, 53.5, None],
    }
)
ROWS = Plan.from_assignment({"A": "N", "B": "N", "C": "S", "D": "S"}, {"N": 3, "S": 3})
COLUMNS = Plan.from_assignment({"A": "W", "B": "E", "C": "W", "D": "E"}, {"W": 3, "E": 3})


def wet(dataset):
    return [dataset.unit_ids[a] + dataset.unit_ids[b] for a, b in dataset.water.rows()]


def test_a_border_wholly_in_water_is_marked(tmp_path):
    MAP.to_file(tmp_path / "map.gpkg")
    LAKE.to_crs(4326).to_file(tmp_path / "lake.geojson")
    TOWNS.write_csv(tmp_path / "towns.csv")
    options = ["--water", tmp_path / "lake.geojson", "--towns", tmp_path / "towns.csv"]
    built = run_cli("data", "build", tmp_path / "map.gpkg", *options, "--out", tmp_path / "out")
    assert built.status == 0, built.err
    dataset = load_dataset(tmp_path / "out")
    assert wet(dataset) == ["AB"]
    names = ("fragments", "water_fragments", "town_cutoff")
    cards = [score(plan, Problem(dataset)).scores for plan in (ROWS, COLUMNS)]
    assert [[scores[name] for name in names] for scores in cards] == [[0, 1, 0], [0, 0, 25]]
    assert dataset.towns["x", "y"].rows() == [(None, None), *[(600_000, 750_000)] * 2]


def test_the_marks_follow_later_edits():
    marked = build_dataset(MAP, water=pl.DataFrame({"unit_a": ["B"], "unit_b": ["Town A"]}))
    assert wet(marked) == ["AB"]
    assert wet(build_dataset(marked, corner_contact=True)) == ["AB", "AD", "BC"]
    assert wet(build_dataset(marked, remove_links=[("A", "B")])) == []
    bridged = build_dataset(marked, links=[("A", "B", "bridge")])
    assert (wet(bridged), bridged.edges.height) == ([], 4)
    assert "Joined across open water: Town A and Town B." in bridged.notes


def test_a_split_unit_shares_its_water_and_its_towns():
    line = lines_of((-0.1, 1.5), (1.1, 1.5), unit="A", north=75, south=25)
    whole = build_dataset(MAP, water=LAKE, towns=TOWNS)
    split = build_dataset(whole, boundaries=MAP, splits=line)
    assert wet(split) == ["A-northB", "A-southB"]
    assert split.towns.filter(name="Quay")["unit", "people"].rows() == [(0, 45), (1, 15), (2, 25)]


def test_towns_keep_their_shares_under_new_counts():
    counts = pl.DataFrame({"id": list("ABCD"), "population": [150, 200, 100, 100]})
    recounted = build_dataset(build_dataset(MAP, towns=TOWNS), counts=counts)
    assert recounted.towns["people"].to_list() == [10, 90, 50]


def test_a_town_without_counts_has_its_units_whole_and_may_be_left_out():
    towns = TOWNS.select("town", "unit_id", counted=pl.Series(["yes", "", "no"]))
    assert build_dataset(MAP, towns=towns).towns["counted", "people"].rows() == [
        (False, 100),
        (True, 100),
        (True, 100),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"water": lines_of((0, 0), (1, 1))}, "has no polygons"),
        ({"water": pl.DataFrame({"a": ["A"], "b": ["D"]})}, "share no border"),
        ({"towns": TOWNS.drop("town")}, "needs the columns town and unit_id"),
        ({"towns": TOWNS.with_columns(unit_id=pl.lit("Z"))}, "row 1"),
        ({"towns": TOWNS.with_columns(people=-1)}, "people of Quay as a whole number"),
        ({"towns": pl.concat([TOWNS, TOWNS])}, "an earlier row has this unit for Quay"),
        ({"towns": TOWNS.with_columns(town_id=1)}, "give the town one name"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        build_dataset(MAP, **options)
