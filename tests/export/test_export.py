import csv
import io
import json
from dataclasses import replace

import geopandas as gpd
import openpyxl
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.cli import run_cli
from support.maps import grid_dataset
from support.plan_files import unit_squares

from cothrom.errors import InputError
from cothrom.export.geoframes import plan_geodataframe
from cothrom.export.plan_files import export_plan, plan_to_csv
from cothrom.problem.problem import Problem
from cothrom.readers.plan import read_plan
from cothrom.study.front_frame import front_geodataframe
from cothrom.study.optimise import pareto

GRID = grid_dataset(4, 4, enacted=(3, 4, 5, 3))
PROBLEM, SQUARES = Problem(GRID), unit_squares(GRID)
NAMES = ("=1+1", 'Dún "Mór", Co. <b>', "Cork (2)", "007")
PLAN = replace(GRID.plans["old"], names=NAMES, notes=("A caveat.",))


@pytest.mark.parametrize("boundaries", [None, SQUARES], ids=["schematic", "real"])
@pytest.mark.parametrize(
    ("name", "by"),
    [("p.csv", "unit"), ("p.XLSX", "unit")]
    + [(name, by) for name in ("p.gpkg", "p.geojson") for by in ("unit", "constituency")],
)
def test_every_file_reads_back_as_the_same_plan(tmp_path, name, by, boundaries):
    export_plan(PLAN, path := tmp_path / name, PROBLEM, by=by, boundaries=boundaries)
    for known in (None, SQUARES):
        back = read_plan(path, GRID, boundaries=known)
        assert (back, back.names) == (PLAN, NAMES)
    with pytest.raises(InputError, match="already exists"):
        export_plan(PLAN, path, PROBLEM, by=by)
    export_plan("old", path, PROBLEM, by=by, overwrite=True)
    assert read_plan(path, GRID).names[0] == "Band 1"
    assert list(tmp_path.iterdir()) == [path]


@given(st.text("=+-@'\",;()3 aá", min_size=1, max_size=7).map(lambda s: " ".join(s.split())))
def test_any_name_stays_text_and_comes_back(tmp_path_factory, name):
    plan = replace(PLAN, names=(name or "a", "B", "C", "D"))
    content = plan_to_csv(plan, GRID)
    header, *rows = csv.reader(io.StringIO(content.decode()))
    assert header == ["unit_id", "constituency", "seats", "name", "county"]
    assert rows[5][3:] == list(GRID.units.select("name", "county").row(5))
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    (path := tmp_path_factory.getbasetemp() / "named.csv").write_bytes(content)
    back = read_plan(path, GRID)
    assert (back, back.names) == (plan, plan.names)


def test_names_that_a_reader_would_merge_are_numbered(tmp_path):
    export_plan(replace(PLAN, names=("a", "A", "a 2", " ")), path := tmp_path / "p.csv")
    back = read_plan(path, GRID)
    assert (back, back.names) == (PLAN, ("a", "A 3", "a 2", "2"))


def test_a_workbook_has_no_formula_and_carries_the_figures(tmp_path):
    export_plan(PLAN, path := tmp_path / "p.xlsx", PROBLEM)
    book = openpyxl.load_workbook(path)
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} <= {"s", "n"}
    figures = {row[0]: row[3] for row in book["Constituencies"].values}
    assert figures["=1+1"] == GRID.units["population"][:4].sum()
    assert {row[0]: row[1] for row in book["Scores"].values}["cut_edges"] == 12
    assert dict(book["About"].values)["notes"] == "A caveat."


def test_geojson_is_in_degrees_and_says_when_it_is_schematic(tmp_path):
    export_plan(PLAN, path := tmp_path / "p.geojson", PROBLEM)
    collection = json.loads(path.read_bytes())
    assert collection["about"]["notes"] == "A caveat."
    assert all("Schematic" in f["properties"]["shapes"] for f in collection["features"])
    assert abs(gpd.read_file(path).total_bounds).max() < 90


def test_constituency_outlines_are_the_unions_of_their_units():
    frame = plan_geodataframe("old", PROBLEM, by="constituency", boundaries=SQUARES)
    assert frame.bounds.to_numpy().tolist() == [
        [0, y, 4000, y + 1000] for y in range(0, 4000, 1000)
    ]
    assert (list(frame["seats"]), set(frame["shapes"])) == ([3, 4, 5, 3], {"Real boundaries"})


@pytest.mark.parametrize(("name", "start"), [("p.png", b"\x89PNG"), ("p.svg", b"<svg")])
def test_pictures(tmp_path, name, start):
    export_plan(PLAN, tmp_path / name, PROBLEM)
    assert start in (tmp_path / name).read_bytes()[:400]


def test_refusals_leave_no_file(tmp_path):
    graph = replace(GRID, units=GRID.units.with_columns(x=pl.lit(None, pl.Float64)))
    with pytest.raises(InputError, match="does not say where its units are"):
        export_plan(PLAN, tmp_path / "p.gpkg", Problem(graph))
    with pytest.raises(InputError, match=r"End its name in \.csv"):
        export_plan(PLAN, tmp_path / "p.doc", PROBLEM)
    with pytest.raises(InputError, match="--by constituency is for"):
        export_plan(PLAN, tmp_path / "p.csv", PROBLEM, by="constituency")
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    out = tmp_path_factory.mktemp("export") / "study"
    problem = Problem(GRID, seats=(3, 3, 4))
    return pareto(problem, objectives="total_variance,cut_edges", method="gibbs", sweeps=5, out=out)


def test_a_front_has_a_row_for_each_constituency_of_each_plan(study):
    frame = front_geodataframe(study, boundaries=SQUARES)
    assert list(frame["plan_id"][::3]) == study.front["plan_id"].to_list()
    for _, plan in frame.groupby("plan_id"):
        assert plan.union_all().area == plan.area.sum() == 16e6
        assert plan["variance"].abs().sum() == pytest.approx(plan["total_variance"].iloc[0])


def test_the_command_exports_from_a_study(study, tmp_path):
    plan_id, path = study.front["plan_id"][-1], tmp_path / "out.csv"
    assert run_cli("export", study.folder, plan_id[:10], path, "--json").json["plan_id"] == plan_id
    assert read_plan(path, GRID).id == plan_id
    assert run_cli("export", study.folder, "best", path, "--overwrite").status == 0
    assert read_plan(path, GRID) == study.best
    for arguments, message in [
        ((study.folder, plan_id, path), "already exists"),
        ((study.folder, "zz", path), "no plan whose id begins"),
        ((study.folder, path), "STUDY PLAN_ID FILE"),
        ((study.folder, plan_id, path, "--county", "Cork"), "its own dataset"),
    ]:
        finished = run_cli("export", *arguments)
        assert finished.status == 2 and message in finished.err


def test_the_command_converts_a_plan_and_prints_its_caveats(tmp_path, ireland):
    finished = run_cli("export", "enacted", path := tmp_path / "cork.xlsx", "--county", "cork")
    assert ireland.plans["2023"].notes[0] in finished.out
    cork = Problem(counties="Cork")
    assert cork.plan(path) == cork.enacted
