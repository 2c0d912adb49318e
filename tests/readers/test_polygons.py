from dataclasses import replace

import geopandas as gpd
import polars as pl
import pytest
from shapely import Point, box
from support.maps import grid_dataset
from support.plan_files import unit_squares

from cothrom.errors import InputError
from cothrom.readers.plan import read_plan
from cothrom.scores.scorecard import score

GRID = grid_dataset(4, 2, enacted=None)
SQUARES = unit_squares(GRID)


def halves(cut=2000, end=4000, **columns):
    shapes = [box(0, 0, cut, 2000), box(cut, 0, end, 2000)]
    return gpd.GeoDataFrame(columns or {"CON": ["West (3)", "East (4)"]}, geometry=shapes, crs=2157)


def top_row(plan):
    return "".join(name[0] for name in plan.assignment.values())[:4]


@pytest.mark.parametrize(
    ("cut", "row", "split"),
    [
        (2020, "WWEE", "second one: none."),
        (2400, "WWEE", "Square 2, County B: 60% East, 40% West."),
        (2700, "WWWE", "Square 6, County B: 70% West, 30% East."),
    ],
)
def test_largest_overlap_with_the_splits_listed(cut, row, split):
    plan = read_plan(halves(cut).to_crs(4326), GRID, boundaries=SQUARES)
    assert (top_row(plan), plan.seats) == (row, (3, 4))
    assert split in plan.notes[0]


def test_area_decides_where_the_interior_point_would_not():
    strip = box(2450, 0, 2550, 2000)
    frame = halves()
    frame.geometry = [frame.geometry[0].union(strip), frame.geometry[1].difference(strip)]
    assert top_row(read_plan(frame, GRID, boundaries=SQUARES)) == "WWEE"
    by_points = read_plan(frame, GRID)
    assert top_row(by_points) == "WWWE"
    assert "not by largest overlap" in by_points.notes[0]


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"OBJECTID": [1, 2], "GUID": ["a", "b"], "label": ["West (3)", "East (4)"]}, {}),
        ({"NAME": ["West", "East"], "note": ["a", "b"], "TDs": [3, 4]}, {}),
        ({"p": ["West", "East"], "q": ["a", "b"], "n": [3.0, 4.0]},
         {"name_column": "p", "seats_column": "n"}),
    ],
)  # fmt: skip
def test_columns(tmp_path, columns, options):
    halves(**columns).to_file(path := tmp_path / "drawn.gpkg")
    plan = read_plan(path, GRID, **options)
    assert (plan.title, plan.names, plan.seats) == ("drawn", ("West", "East"), (3, 4))


def with_third(shape, name="Third (3)"):
    frame = halves()
    return gpd.GeoDataFrame(
        {"CON": [*frame["CON"], name]}, geometry=[*frame.geometry, shape], crs=2157
    )


@pytest.mark.parametrize("boundaries", [None, SQUARES], ids=["points", "overlap"])
@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (halves(end=3050), "leaves 2 of the units.*Square 3"),
        (with_third(box(0, 0, 1000, 1000)), r"twice: Square 0.* in Third and West|West and Third"),
        (with_third(box(1900, 900, 2100, 1100)), "no unit lies mostly in Third"),
        (with_third(Point(1, 1)), "feature 3: Third .3. has no polygon"),
        (with_third(box(0, 0, 1, 1), None), "feature 3: its CON is blank"),
        (with_third(box(0, 0, 1, 1), "West (5)"), "West different seat counts"),
        (halves(p=["West", "East"], q=["a", "b"]), "p, q.*--name-column"),
        (halves(name=["West", "East"]), "no seats for East, West"),
    ],
)
def test_refusals(frame, boundaries, message):
    with pytest.raises(InputError, match=message):
        read_plan(frame, GRID, boundaries=boundaries)


def test_a_sliver_does_not_bring_in_a_unit_outside_the_region():
    west = [unit for row, unit in enumerate(GRID.unit_ids) if row % 4 < 2]
    plan = read_plan(halves(1000, 2100), GRID, units=west, boundaries=SQUARES)
    assert list(plan.unit_ids) == west


def test_a_constituency_beyond_the_dataset_is_noted():
    plan = read_plan(with_third(box(9000, 0, 9900, 900)), GRID)
    assert "left out: Third." in plan.notes[1]


def test_units_need_a_place():
    graph = replace(GRID, units=GRID.units.with_columns(x=pl.lit(None, pl.Float64)))
    with pytest.raises(InputError, match="--boundaries"):
        read_plan(halves(), graph)


@pytest.mark.parametrize(
    ("size", "reach", "rows", "crosses"),
    [(20, 900, 1, False), (20, 1000, 1, True), (20, 900, 2, True), (6, 900, 1, True)],
    ids=["split speck", "whole unit", "two units", "no speck"],
)
def test_only_a_lone_split_speck_stays_with_its_county(size, reach, rows, crosses):
    grid, middle = grid_dataset(size, size, enacted=None), size * 500
    west = box(0, 0, middle, 2 * middle).union(box(middle, 0, middle + reach, rows * 1000))
    shapes = [west, box(0, 0, 2 * middle, 2 * middle).difference(west)]
    frame = gpd.GeoDataFrame({"name": ["West (3)", "East (3)"]}, geometry=shapes, crs=2157)
    plan = read_plan(frame, grid, boundaries=unit_squares(grid))
    assert plan.assignment[grid.unit_ids[size // 2]] == ("West" if crosses else "East")
    assert ("against the largest overlap" in plan.notes[-1]) != crosses


def test_the_2017_polygons_give_its_ten_breaches(shared_data, ireland):
    polygons = shared_data / "ireland" / "constituencies-2017.geojson"
    plan = read_plan(polygons, boundaries=polygons.with_name("eds-2022.topojson"))
    assert (plan, score(plan).scores["breaches"]) == (ireland.plans["2017"], 10)
    assert "Blanchardstown-Abbotstown, Dublin: 55% Dublin West, 45%" in plan.notes[0]
    # The polygons put this division of Wicklow in Dún Laoghaire, and points cannot show a split.
    assert len(plan.notes) == 2 and plan.notes[1].startswith("Rathmichael (Bray)")
    with pytest.raises(InputError, match=r"Rathmichael \(Bray\).*--boundaries"):
        read_plan(polygons)
