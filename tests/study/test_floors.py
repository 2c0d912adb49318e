"""Studies beside the bounds: floors, gaps, refusals and county-level starts."""

import pytest
from support.cli import run_cli
from support.maps import grid_dataset

from cothrom import InputError, Problem, optimise, pareto, save_dataset
from cothrom.errors import CothromWarning
from cothrom.methods.runner import Runner
from cothrom.study.replay import planned_work, replay

COUNTIES = Problem(grid_dataset(10, 6, counties=5, enacted=(4, 4, 4)), total_seats=17)
AIM = {"minimise": "crossings", "limits": {"max_variance": "4%"}, "effort": 0.005}


@pytest.fixture(scope="module")
def study():
    return optimise(COUNTIES, **AIM)


def test_ireland_needs_two_crossings_where_the_act_has_eight(ireland):
    problem = Problem(ireland, baseline=None)
    study = optimise(problem, minimise="crossings", limits={"max_variance": "8.12%"}, effort=0.1)
    (gap,) = study.gaps(study.best.id)
    assert (gap.found, gap.floor, gap.gap_in_words) == (2, 2, "proved the least")
    assert study.traces["steps"][-1] < planned_work(study.manifest, ireland) / 10


def test_limits_under_a_floor_are_refused(study):
    (floor,) = study.manifest.floors
    with pytest.raises(InputError, match=f"at least {floor.shown}"):
        optimise(COUNTIES, limits={"max_variance": "4%", "crossings": floor.value - 1})


def test_a_run_replays_without_asking_the_bounds(study, monkeypatch):
    monkeypatch.delattr("cothrom._core.Prover")
    assert study.manifest.outlines
    ((_, result),) = replay(study.manifest, COUNTIES.dataset)
    assert result.plans[0].plan_id == study.best.id


def test_a_plan_under_a_floor_stops_the_run(study):
    (floor,) = study.manifest.floors
    false = study.manifest.model_copy(update={"floors": (floor.model_copy(update={"value": 99}),)})
    with pytest.raises(RuntimeError, match="A bug"):
        Runner(study.problem, false).run(list(false.run_specs()), print)


def test_each_plan_of_a_front_stands_beside_its_stair():
    study = pareto(COUNTIES, objectives="crossings,max_variance", effort=0.005)
    for plan_id in study.outcome.result[:2]:
        gap = study.gaps(plan_id)[1]
        stair = study.manifest.staircase.least_variance(study.scores(plan_id)["crossings"])
        assert gap.found >= gap.floor == stair > 0


def test_the_command_prints_counts_floors_and_pictures(tmp_path):
    save_dataset(COUNTIES.dataset, tmp_path / "grid")
    common = ["--data", tmp_path / "grid", "--total-seats", 17, "--effort", 0.005, "--overwrite"]
    common += ["--out", tmp_path / "study"]
    out = run_cli("optimise", *common, "--minimise=crossings", "--limit=max_variance=4%").out
    assert all(words in out for words in ("3 constituencies", "proved the least", "plan.png"))
    out = run_cli("pareto", *common, "--objectives=crossings,max_variance").out
    assert all(words in out for words in ("constituencies", "Largest variance", "gap"))
    assert [path.name for path in (tmp_path / "study").glob("*.png")] == ["front.png"]


def test_a_bare_limit_of_five_is_queried():
    with pytest.warns(CothromWarning, match=r"read as 500%.*max_variance=5%"):
        optimise(Problem(grid_dataset()), limits={"max_variance": 5}, effort=0.001)
    optimise(Problem(grid_dataset()), limits={"total_variance": 5}, effort=0.001)
