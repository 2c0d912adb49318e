import re

import pytest
from support.maps import grid_dataset
from support.reports import content_among, text_of

from cothrom.problem.problem import Problem
from cothrom.report.searches import describe_searches
from cothrom.study.optimise import optimise, pareto


@pytest.fixture(scope="module")
def problem():
    return Problem(grid_dataset())


@pytest.fixture(scope="module")
def annealed(problem):
    couplings = [(1, 2, 0.25, 0), (1, 3.5, 1, 2)]
    return pareto(problem, method="gibbs", couplings=couplings, sweeps=6, seed=77).manifest


def test_the_pages_give_every_seed_coupling_schedule_and_limit(problem, annealed):
    limits = {"max_variance": "41.25%", "cut_edges": 30}
    searched = optimise(problem, minimise="total_variance", limits=limits, effort=0.01).manifest
    content = content_among(problem.enacted, problem, [], studies=(annealed, searched))
    text = text_of(content)
    for run in (*annealed.runs, *searched.runs):
        assert re.search(rf"{run.run_id[:8]}(\w+ and seed)? {run.seed}", text)
    for setting in (
        "Seed: 77",
        "SHA-256 of the seed",
        "1, 2, 0.25, 0",
        "1, 3.5, 1, 2",
        "multiplied by 0.9",
        "6 sweeps at each temperature",
        "Cut edges 30; Largest variance 41.25%",
        "Effort: 0.01",
    ):
        assert setting in text


def test_answers_from_one_study_say_that_it_set_no_limit_on_disruption(problem, annealed):
    content = content_among(problem.enacted, problem, [], studies=(annealed,))
    assert "set no limit on people moved" in text_of(content, first_page_only=True)


def test_thousands_of_runs_are_given_by_their_rule(problem, annealed):
    described = describe_searches([annealed.model_copy(update={"repeats": 4000})], problem)
    assert described.parts[0].runs == []
    assert f"{4000 * len(annealed.runs):,}" in described.shared["Runs"]
    assert "manifest.json" in described.shared["Runs"]
    assert "D: 0.25, 1" in described.shared["Couplings"]


def test_what_the_parts_share_is_given_once(problem, annealed):
    studies = [annealed, annealed.model_copy(update={"seed": 5})]
    described = describe_searches(studies, problem)
    assert "Schedule" in described.shared
    assert [part.settings for part in described.parts] == [{"Seed": "77"}, {"Seed": "5"}]
