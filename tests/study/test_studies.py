"""What a study holds, and what it offers as its result."""

import json
import subprocess
import sys
from itertools import product

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.cli import run_cli
from support.maps import grid_dataset

import cothrom
from cothrom import InputError, NoPlanError, Problem, dominates, non_dominated, optimise, pareto
from cothrom.bounds.arithmetic import refuse_impossible

PROBLEM = Problem(grid_dataset(), total_seats=12)
PAIR = ("total_variance", "cut_edges")
QUICK = {"method": "gibbs", "sweeps": 6}
CORK = ["--county", "Cork"]


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), max_size=30))
def test_the_front_is_the_points_that_nothing_dominates(points):
    rows = [dict(zip("abc", point, strict=True)) for point in points]
    free = {
        p
        for p, row in zip(points, rows, strict=True)
        if not any(dominates(it, row, "abc") for it in rows)
    }
    assert non_dominated(rows, "abc") == [points.index(point) for point in sorted(free)]


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    weak = [(1, contiguity, d, 0) for contiguity in (0, 0.1, 3) for d in (0, 0.1, 1)]
    out = tmp_path_factory.mktemp("swept") / "a [b]*"
    return pareto(PROBLEM, objectives=PAIR, couplings=weak, repeats=2, out=out, **QUICK)


def test_a_sweep_covers_every_seat_list_and_drops_fragments(swept):
    runs = swept.runs
    assert {tuple(seats) for seats in runs["seats"]} == {(3, 4, 5), (4, 4, 4), (3, 3, 3, 3)}
    assert runs.height == runs["seed"].n_unique() == 3 * 9 * 2
    assert set(swept.traces["run_id"]) == set(runs["run_id"])
    broken = runs.filter(pl.col("fragments") > 0)
    assert 0 < broken.height == swept.outcome.plans_dropped
    assert f"{broken.height} dropped" in swept.summary
    with pytest.raises(InputError, match="has fragments"):
        swept.plan(broken["plan_id"][0])
    scored = [cothrom.score(swept.plan(it), PROBLEM).scores for it in swept.plans["plan_id"]]
    free = {
        (a[PAIR[0]], a[PAIR[1]]) for a in scored if not any(dominates(b, a, PAIR) for b in scored)
    }
    assert swept.front.select(PAIR).rows() == sorted(free)
    assert {row["fragments"] for row in scored} == {0}


def test_the_default_sweep_is_the_papers():
    runs = pareto(
        Problem(grid_dataset(counties=1)), **QUICK | {"sweeps": 1}, max_temperatures=1
    ).runs
    assert sorted(set(runs["coupling_d"])) == pytest.approx([step / 10 for step in range(26)])
    assert (runs["coupling_c"] - runs["coupling_d"]).to_list() == pytest.approx([1] * runs.height)
    assert (set(runs["coupling_p"]), set(runs["coupling_b"])) == ({1}, {0})


def test_a_run_does_not_depend_on_the_rest_of_its_study(swept):
    alone = optimise(
        PROBLEM.with_seats(seats=(5, 4, 3)), couplings=(1, 3, 1, 0), measured_sweeps=2, **QUICK
    )
    ((run_id, plan_id),) = alone.runs.select("run_id", "plan_id").rows()
    assert swept.runs.filter(run_id=run_id)["plan_id"].to_list() == [plan_id]


def test_a_copy_opens_whole(swept, tmp_path):
    swept.save(tmp_path / "copy")
    opened = cothrom.open_study(tmp_path / "copy")
    assert opened.manifest == swept.manifest
    assert opened.front.equals(swept.front)
    assert opened.plan(swept.best.id[:10]).assignment == swept.best.assignment


@pytest.mark.parametrize(
    "name", ["plans.parquet", "traces.parquet", "dataset/units.csv", "manifest.json"]
)
def test_a_damaged_file_is_named(swept, tmp_path, name):
    swept.save(tmp_path / "copy")
    path = tmp_path / "copy" / name
    content = bytearray(path.read_bytes())
    content[len(content) // 2 :] = bytes(len(content) - len(content) // 2)
    path.write_bytes(content)
    with pytest.raises(InputError, match=path.name):
        cothrom.open_study(tmp_path / "copy")


def test_a_newer_format_asks_for_an_upgrade(swept, tmp_path):
    manifest = json.loads((swept.folder / "manifest.json").read_text()) | {"format_version": 99}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="Upgrade cothrom"):
        cothrom.open_study(tmp_path)


def test_nothing_is_overwritten_unasked(tmp_path):
    first = optimise(PROBLEM, out=tmp_path, **QUICK).manifest
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="another seed"):
        optimise(PROBLEM, out=tmp_path, seed=1, **QUICK)
    assert optimise(PROBLEM, out=tmp_path, **QUICK).manifest == first
    assert optimise(PROBLEM, out=tmp_path, seed=1, overwrite=True, **QUICK).manifest.seed == 1
    assert (tmp_path / "notes.txt").read_text() == "mine"
    with pytest.raises(InputError, match="is not a study"):
        optimise(PROBLEM, out=tmp_path / "dataset", overwrite=True, **QUICK)


def test_optimise_prints_the_plan_that_it_stores(tmp_path):
    arguments = ["--beat", "enacted", "--effort", 0.05, "--out", tmp_path, "--json"]
    found = run_cli("optimise", *CORK, *arguments).json
    again = run_cli("score", tmp_path / "plan.csv", *CORK, "--json").json
    enacted = run_cli("score", "enacted", *CORK, "--json").json["scores"]
    assert (found["plan_id"], found["scores"]) == (again["plan_id"], again["scores"])
    assert found["updates"] > 0
    assert dominates(found["scores"], enacted, ["total_variance", "max_variance", "cut_edges"])
    assert all(not row["constituency"][-1].isdigit() for row in again["constituencies"])


def test_limits_not_reached_give_status_1_and_the_nearest_miss(tmp_path):
    limits = ["--limit", "cut_edges=12", "--limit", "max_variance=5%"]
    finished = run_cli("optimise", *CORK, *limits, "--effort", 0.02, "--out", tmp_path, "--json")
    assert (finished.status, finished.json["plan_id"]) == (1, None)
    assert finished.json["nearest_miss"]["scores"]["fragments"] == 0
    assert "no proof" in finished.err
    assert {path.name for path in tmp_path.glob("*.csv")} == {"nearest-miss.csv"}
    with pytest.raises(NoPlanError, match="limit"):
        _ = cothrom.open_study(tmp_path).best


def test_an_optimal_plan_is_not_beaten_by_itself():
    problem = Problem(grid_dataset(2, 1, counties=1, enacted=None), seats=(3, 3))
    only = optimise(problem, effort=0.01).best
    study = optimise(problem, beat=only, effort=0.01)
    assert not study.succeeded
    assert "only equals" in study.summary


@pytest.mark.parametrize(
    ("options", "limits", "words"),
    [
        ({"counties": "Cork"}, {"max_variance": "1%"}, "people for 19.74 seats"),
        ({}, {"max_variance": 0}, "no whole number of people"),
        ({}, {"cut_edges": 20}, "at least 35 constituencies"),
        ({}, {"off_county_units": 0, "max_variance": 0.05}, "Leitrim, kept to itself"),
    ],
)
def test_impossible_limits_are_refused_with_the_reason(options, limits, words):
    with pytest.raises(InputError, match=words):
        optimise(Problem(**options), limits=limits)


def test_no_plan_that_exists_is_called_impossible():
    grid = grid_dataset(3, 2, counties=3, enacted=None)
    problem, checked = (
        Problem(grid, counties="County A,County B", national_seats=9, total_seats=7),
        0,
    )
    for labels, seats in product(product((0, 1), repeat=4), [(3, 4), (4, 3)]):
        if len(set(labels)) == 2:
            plan = cothrom.Plan(problem.region.unit_ids, labels, ("A", "B"), seats)
            scores = cothrom.score(plan, problem).scores
            if not scores["fragments"]:
                refuse_impossible(
                    problem, {name: it for name, it in scores.items() if it is not None}
                )
                checked += 1
    assert checked == 24


def test_sizes_of_the_dail_are_tabulated_and_marked(tmp_path):
    arguments = ["--totals", "171-172", "--effort", 0.01, "--out", tmp_path, "--json"]
    rows = run_cli("dail-size", *arguments).json["table"]
    assert {(row["total_seats"], row["article_16_allows"]) for row in rows} == {
        (171, False),
        (172, True),
    }
    plan = cothrom.open_study(tmp_path / "171-seats").plan(rows[0]["plan_id"])
    assert (plan.total_seats, cothrom.score(plan).scores["max_variance"]) == (
        171,
        rows[0]["max_variance"],
    )
    assert "Article 16.2.2" in plan.notes[0]
    assert pl.read_csv(tmp_path / "dail-size.csv").height == len(rows)
    assert (tmp_path / "dail-size.png").read_bytes().startswith(b"\x89PNG")


def test_six_seaters_are_labelled(tmp_path):
    arguments = ["--total-seats", 18, "--constituencies", 3, "--magnitudes", "3,4,5,6"]
    finished = run_cli("optimise", *CORK, *arguments, "--effort", 0.01, "--out", tmp_path)
    assert "outside current Irish law" in finished.out
    assert cothrom.open_study(tmp_path).best.seats == (6, 6, 6)


def test_scoring_and_searching_load_no_map_or_pdf_library():
    script = (
        "import sys, cothrom.cli; cothrom.optimise(cothrom.Problem(counties='Cork'), effort=0.01);"
        "print(*{'geopandas', 'matplotlib', 'weasyprint', 'pyhanko', 'httpx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
