"""The chart of a study, and the command."""

from pathlib import Path

import pytest
from support.cli import run_cli

from cothrom.bounds.bound import staircase
from cothrom.errors import InputError
from cothrom.explorer.page import explore
from cothrom.problem.problem import Problem
from cothrom.study.optimise import pareto

RELEASED_STUDY = Path(__file__).parents[1] / "released" / "study-0.1.0"


@pytest.fixture(scope="module")
def study(grid, tmp_path_factory):
    out = tmp_path_factory.mktemp("explorer") / "study"
    return pareto(grid, objectives=("max_variance", "crossings"), effort=0.02, threads=1, out=out)


def middle(reader, selector):
    box = reader.page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_point_loads_its_plan_and_the_readers_own_moves(visit, grid, study, tmp_path):
    reader = visit(explore(study, out=tmp_path / "map.html"))
    assert reader.plan_id == grid.enacted.id
    assert middle(reader, "#chart-own circle") == pytest.approx(
        middle(reader, "#chart-enacted path"), abs=1
    )
    plan_ids = study.front.sort("max_variance")["plan_id"].to_list()
    assert len(plan_ids) == reader.page.locator("#chart-found circle").count() > 1
    for position, plan_id in enumerate(plan_ids):
        point = f"#chart-found circle >> nth={position}"
        reader.page.mouse.click(*middle(reader, point))
        assert reader.plan_id == plan_id
        assert middle(reader, "#chart-own circle") == pytest.approx(middle(reader, point), abs=1)

    reader.page.press("#front-step", "Home")
    assert reader.plan_id == plan_ids[0]
    before = reader.page.get_attribute("#chart-own", "transform")
    reader.find("Square 0")
    reader.press("#place-move")
    assert reader.page.get_attribute("#chart-own", "transform") != before
    assert reader.text("#front-caption").startswith("This plan")


def test_the_shading_is_what_the_staircase_rules_out(visit, grid, study, tmp_path):
    reader = visit(explore(study, out=tmp_path / "map.html"))
    assert "with 9 seats in constituencies of 3, 4 or 5" in reader.text("#front-floor")
    floors = staircase(grid, down_to=0).variances
    rows = study.front.sort("max_variance").select("max_variance", "crossings").rows()
    pixels = reader.page.eval_on_selector_all(
        "#chart-found circle",
        "dots => dots.map(dot => [dot.cx.baseVal.value, dot.cy.baseVal.value])",
    )

    def is_shaded(*values):
        pixel = [
            low + (high - low) * (value - first) / (last - first)
            for value, first, last, low, high in zip(
                values, rows[0], rows[-1], pixels[0], pixels[-1], strict=True
            )
        ]
        return reader.page.eval_on_selector(
            "#chart-floor path", "(path, [x, y]) => path.isPointInFill(new DOMPoint(x, y))", pixel
        )

    crossings = rows[-1][1]
    assert is_shaded(floors[crossings] * 0.9, crossings + 0.1)
    assert not is_shaded(floors[crossings] * 1.1, crossings + 0.1)


def test_the_command_takes_a_plan_of_a_study_from_an_old_release(visit, tmp_path):
    out = tmp_path / "map.html"
    done = run_cli("explore", RELEASED_STUDY / "best", "--out", out, "--title", "Ours", "--json")
    assert done.json == {"path": str(out), "bytes": out.stat().st_size}
    reader = visit(out)
    assert reader.text("h1") == "Ours"
    assert reader.text("#front-caption").startswith("Plan 1 of")


def test_the_same_input_gives_the_same_page(grid, grid_page, tmp_path):
    assert explore(None, grid, out=tmp_path / "map.html").read_bytes() == grid_page.read_bytes()


def test_bad_input_is_named_and_nothing_is_lost(study, tmp_path):
    kept = tmp_path / "kept.html"
    kept.write_text("mine")
    out = ("--out", tmp_path / "map.html")
    for arguments, cause in [
        (("--out", kept), "already exists"),
        (("--out", tmp_path / "map.png"), "End its name in .html"),
        ((tmp_path / "none.csv", *out), "none.csv"),
        ((study.folder, "--county", "Cork", *out), "Leave out --county"),
        ((study.folder / "ffff", *out), "no plan whose id begins"),
    ]:
        done = run_cli("explore", *arguments)
        assert done.status == 2
        assert cause in done.err
    with pytest.raises(InputError, match="Leave the problem out"):
        explore(study, Problem(), out=tmp_path / "map.html")
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(kept, "mine")]
