from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support.cli import run_cli
from support.maps import grid_dataset, stripes

from cothrom.analysis.compare import compare
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem

GRID = grid_dataset(3, 3)
PROBLEM, OLD = Problem(GRID), GRID.plans["old"]


def test_renaming_moves_nobody():
    comparison = compare(OLD, replace(OLD, names=("Band 2", "Band 1", "<i>")), PROBLEM)
    assert comparison.moved.is_empty() and set(comparison.scores["change"]) == {0}
    assert comparison.matches.row(0) == ("Band 1", "Band 2", 3, 3)
    assert "No unit moved" in repr(comparison)


def test_a_constituency_without_a_successor_has_moved():
    merged = replace(stripes(3, 3, (6, 3)), title="<script>")
    comparison = compare("enacted", merged, PROBLEM)
    bands = GRID.units["population"].to_numpy().reshape(3, 3).sum(axis=1)
    assert comparison.moved_population == min(bands[:2])
    assert comparison.matches["b"].null_count() == 1
    assert comparison.scores.filter(score="cut_edges").row(0) == ("cut_edges", 6, 3, -3)
    assert "&lt;script&gt;" in comparison._repr_html_()


@given(st.lists(st.integers(0, 3), min_size=9, max_size=9))
def test_the_units_moved_add_up_to_the_score(labels):
    used, labels = np.unique(labels, return_inverse=True)
    plan = Plan(GRID.unit_ids, labels, tuple(f"C{n}" for n in used), (3,) * len(used))
    comparison = compare(OLD, plan, PROBLEM)
    assert comparison.moved_population == comparison.b.scores["moved_population"]


def test_the_command_on_a_submission(tmp_path, ireland):
    path = tmp_path / "submission.csv"
    path.write_text("Division,County,To\nHacketstown,Carlow,Wicklow\n")
    people = ireland.units.filter(name="Hacketstown")["population"].item()
    result = run_cli("compare", "enacted", path, "--json").json
    (move,) = result["moved"]
    assert (move["name"], move["from"], move["to"]) == ("Hacketstown", "Carlow-Kilkenny", "Wicklow")
    assert result["moved_population"] == result["b"]["scores"]["moved_population"] == people
    assert result["a"]["scores"]["cut_edges"] == 1250
    text = run_cli("compare", "2023", path).out
    assert "1,250" in text and "Hacketstown" in text and f"with {people:,} people" in text
