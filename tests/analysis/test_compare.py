from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support.cli import run_cli
from support.maps import grid_dataset, stripes

from cothrom.analysis.compare import compare
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.study.optimise import pareto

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
    assert text.index("Worse: ") < text.index("Wicklow goes from 120,143") < text.index("cut_edges")
    assert f"to {120_143 + people:,} people for 4 seats" in text


@given(st.lists(st.integers(0, 3), min_size=9, max_size=9))
def test_the_verdict_follows_the_scores_and_names_every_changed_constituency(labels):
    used, labels = np.unique(labels, return_inverse=True)
    plan = Plan(GRID.unit_ids, labels, tuple(f"C{n}" for n in used), (3,) * len(used))
    comparison = compare(OLD, plan, PROBLEM)
    change = plan_cuts(plan) - plan_cuts(OLD)
    assert ("cut_edges" in comparison.better, "cut_edges" in comparison.worse) == (
        change < 0,
        change > 0,
    )
    assert ("cut edges (6 to" in comparison.verdict) == (change != 0)
    assert ("not like for like" in comparison.verdict) == (len(used) != 3)
    old_groups = [set(np.flatnonzero(OLD.labels == label)) for label in range(3)]
    changed = {
        name
        for label, name in enumerate(plan.names)
        if set(np.flatnonzero(plan.labels == label)) not in old_groups
    }
    assert set(comparison.affected["b"].drop_nulls()) == changed


def plan_cuts(plan):
    return sum(plan.labels[a] != plan.labels[b] for a, b in GRID.edges.select("a", "b").rows())


def test_continuity_counts_between_plans_that_are_not_the_baseline():
    near, far = (replace(OLD, labels=[0, 0, 0, n, 1, 1, 2, 2, m]) for n, m in ((0, 2), (0, 1)))
    assert "moved_population" in compare(near, far, PROBLEM).worse
    assert "moved_population" not in compare(OLD, far, PROBLEM).worse


def test_a_study_stands_for_its_plans_and_gives_the_problem(tmp_path):
    study = pareto(PROBLEM, objectives="total_variance,cut_edges", effort=0.1, out=tmp_path / "s")
    assert compare("enacted", study).b.plan == study.best
    last = study.outcome.result[-1]
    assert last != study.best.id
    result = run_cli("compare", study.folder, study.folder / last[:8], "--json").json
    assert (result["a"]["plan_id"], result["b"]["plan_id"]) == (study.best.id, last)
    assert "least total_variance" in result["a"]["notes"][-1]
    assert "no plan whose id begins" in run_cli("compare", "enacted", study.folder / "zz").err
