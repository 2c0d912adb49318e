from dataclasses import replace

import geopandas as gpd
import polars as pl
import pytest
from shapely import Point, box
from support.cli import run_cli
from support.maps import grid_dataset
from support.plan_files import unit_squares

from cothrom.errors import InputError
from cothrom.model.stored_dataset import save_dataset
from cothrom.problem.problem import Problem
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
    ("reach", "rows", "warned"),
    [(940, 1, True), (1000, 1, False), (940, 2, False)],
    ids=["lone and split", "whole unit", "two units"],
)
def test_a_unit_drawn_across_a_county_line_is_a_breach(reach, rows, warned):
    grid = grid_dataset(20, 20, enacted=None)
    west = box(0, 0, 10_000, 20_000).union(box(10_000, 0, 10_000 + reach, rows * 1000))
    shapes = [west, box(0, 0, 20_000, 20_000).difference(west)]
    frame = gpd.GeoDataFrame({"name": ["West (3)", "East (3)"]}, geometry=shapes, crs=2157)
    plan = read_plan(frame, grid, boundaries=unit_squares(grid))
    assert plan.assignment[grid.unit_ids[10]] == "West"
    assert score(plan, Problem(grid)).scores["breaches"] == 1
    warning = "Square 10, County B, is all that West has of County B, and the polygons split it"
    assert (warning in plan.notes[-1]) == warned


@pytest.mark.parametrize("boundaries", ["eds-2022.topojson", None])
def test_the_2017_polygons_give_eleven_breaches_and_a_warning(shared_data, ireland, boundaries):
    polygons = shared_data / "ireland" / "constituencies-2017.geojson"
    plan = read_plan(polygons, boundaries=boundaries and polygons.with_name(boundaries))
    assert score(plan).scores["breaches"] == 11
    warning = "Warning: Rathmichael (Bray), Wicklow, is all that Dun Laoghaire has of Wicklow"
    assert any(note.startswith(warning) for note in plan.notes)
    if boundaries:
        assert len(plan.assignment.items() - ireland.plans["2017"].assignment.items()) == 1
        assert "Blanchardstown-Abbotstown, Dublin: 55% Dublin West, 45%" in plan.notes[0]


def test_boundaries_need_cover_only_the_region():
    west = SQUARES[SQUARES.centroid.x < 2000]
    problem = Problem(GRID, counties="County A", boundaries=west)
    plan = problem.plan(halves(1300, 2000))
    assert (top_row(plan), "70% East, 30% West" in plan.notes[0]) == ("WEWE", True)
    with pytest.raises(InputError, match="part of the constituency East"):
        problem.plan(halves(1000))
    with pytest.raises(InputError, match="no polygon for 4 of the units"):
        read_plan(halves(), GRID, boundaries=west)


@pytest.mark.parametrize("boundaries", [None, SQUARES], ids=["points", "overlap"])
@pytest.mark.parametrize(
    ("frame", "row", "assumed"),
    [
        (with_third(box(0, 0, 990, 1000)), "TWEE", "smaller: Square 0, County A, in Third."),
        (halves(end=3000), "WWEE", "Square 3, County B, in East; Square 7, County B, in East."),
    ],
    ids=["overlap", "gap"],
)
def test_repair_is_offered_and_lists_what_it_assumed(frame, boundaries, row, assumed):
    with pytest.raises(InputError, match="--repair"):
        read_plan(frame, GRID, boundaries=boundaries)
    plan = read_plan(frame, GRID, boundaries=boundaries, repair=True)
    assert (top_row(plan), plan.notes[1].endswith(assumed)) == (row, True)


def test_repair_on_the_command_line(tmp_path):
    save_dataset(GRID, tmp_path / "grid")
    halves(end=3000).to_file(path := tmp_path / "plan.gpkg")
    done = run_cli("score", path, "--data", tmp_path / "grid", "--repair")
    assert (done.status, "Square 7, County B, in East." in done.out) == (0, True)


def test_repair_does_not_make_a_plan_from_a_corner_of_the_map():
    with pytest.raises(InputError, match="leaves 6 of the units"):
        read_plan(halves(600, 1000), GRID, repair=True)


def test_an_island_that_is_left_out_follows_its_ferry(ireland):
    units = ireland.units.hstack(ireland.plans["2023"].to_frame().drop("unit_id"))
    west = units.filter(pl.col("constituency").is_in(["Clare", "Galway West"]))
    drawn = west.filter(pl.col("name") != "Inishmore")
    dots = gpd.points_from_xy(drawn["x"], drawn["y"]).buffer(10, 1)
    frame = gpd.GeoDataFrame(drawn["constituency", "seats"].to_pandas(), geometry=dots, crs=2157)
    plan = read_plan(frame, units=west["unit_id"], repair=True)
    assert plan == ireland.plans["2023"].restricted(west["unit_id"])
    assert plan.notes[1].endswith("Inishmore, Galway, in Galway West.")
