"""What makes a search's plans fit to adopt: land, towns, no needless change, firm breaches."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from support.maps import grid_dataset, with_water_and_towns

from cothrom import InputError, Plan, Problem, optimise, pareto, score

# A lough between the two left columns, but for a strip of land at the bottom.
LOUGH = [(row, row + 1) for row in range(0, 30, 6)]
TOWNS = {"Mid": {14: 400, 15: 300, 20: 200}, "Top": {2: 100, 3: 450}}
LAKELAND = with_water_and_towns(grid_dataset(6, 6), LOUGH, TOWNS)


def test_a_start_that_depends_on_water_is_mended_unless_water_is_allowed():
    assert score("enacted", Problem(LAKELAND)).scores["water_fragments"] == 2
    options = {"minimise": "moved_population", "effort": 0.01}
    wet = optimise(Problem(LAKELAND, allow_water=True), **options)
    assert wet.best == wet.problem.enacted
    assert optimise(Problem(LAKELAND), **options).front["water_fragments"].to_list() == [0]


def test_water_can_be_traded_only_where_it_is_allowed():
    options = {"objectives": "water_fragments,moved_population", "effort": 0.02}
    front = pareto(Problem(LAKELAND, allow_water=True), **options).front
    assert front["water_fragments"].to_list() == [0, 1, 2]
    with pytest.raises(InputError, match="--allow-water"):
        pareto(Problem(LAKELAND), **options)


@pytest.mark.parametrize("name", ["water_fragments", "town_cutoff"])
def test_a_sampler_takes_a_coupling_for_either_score(name):
    options = {"method": "gibbs", "sweeps": 10, "repeats": 4, "couplings": (1, 0, 0, 0)}
    free = optimise(Problem(LAKELAND), **options).runs[name]
    coupled = optimise(Problem(LAKELAND), extra_couplings={name: 50}, **options).runs[name]
    assert coupled.max() < free.min() or coupled.max() == 0 < free.max()


@pytest.mark.parametrize("options", [{}, {"beat": "enacted"}])
def test_towns_are_held(options):
    towns = {f"Town {row}": {row: 500, row + 1: 400} for row in (0, 8, 16, 20, 26, 34)}
    problem = Problem(with_water_and_towns(grid_dataset(6, 6), towns=towns))
    study = optimise(problem, effort=0.02, **options)
    assert study.manifest.goal.limits["town_cutoff"] == 0
    assert study.best != problem.enacted
    assert score(study.best, problem).scores["town_cutoff"] == 0


def plans_gone_back(plan, baseline):
    """Every plan in which some of the baseline's constituencies take the place of new ones."""
    old = range(len(baseline.seats))
    for group in (group for size in old for group in combinations(old, size + 1)):
        inside = np.isin(baseline.labels, group)
        if set(plan.labels[inside]).isdisjoint(plan.labels[~inside]):
            labels = np.where(inside, baseline.labels + len(plan.seats), plan.labels)
            used, labels = np.unique(labels, return_inverse=True)
            seats = tuple((plan.seats + baseline.seats)[label] for label in used)
            back = Plan(plan.unit_ids, labels, tuple(map(str, used)), seats)
            if back != plan and back.total_seats == plan.total_seats:
                yield back


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("aims", ["max_variance", "crossings", "max_variance,off_county_units"])
def test_no_group_could_go_back_to_the_baseline_for_nothing(aims, seed):
    problem = Problem(grid_dataset(4, 16, counties=2, seed=seed, enacted=(3, 4, 3, 3, 4, 3, 3, 3)))
    limits = {"total_variance": 0.7}
    options = {"limits": limits, "effort": 0.003, "seed": seed}
    if "," in aims:
        study = pareto(problem, objectives=aims, **options)
    else:
        study = optimise(problem, minimise=aims, **options)
    tried = 0
    for plan_id in study.outcome.result[:4]:
        found = study.scores(plan_id)
        for back in plans_gone_back(study.plan(plan_id), problem.baseline):
            scores, tried = score(back, problem).scores, tried + 1
            is_worse = any(scores[name] > found[name] for name in aims.split(","))
            assert is_worse or scores["total_variance"] > limits["total_variance"]
    assert tried > 0


def test_an_aim_that_the_baseline_meets_changes_nothing_unless_it_must_be_beaten():
    problem = Problem(grid_dataset(6, 6, counties=1))
    options = {"minimise": "crossings", "effort": 0.01}
    assert optimise(problem, start="blank", **options).best == problem.enacted
    assert optimise(problem, beat="enacted", **options).succeeded


def test_a_search_counts_breaches_at_the_strictest_thresholds_unless_some_are_given():
    """Square 2 is 55% of its county, and just under 65% of the constituency that it must be in."""
    grid = grid_dataset(6, 1, enacted=None)
    areas = pl.Series("area_m2", [600, 300, 1100, 600, 100, 100])
    grid = replace(grid, units=grid.units.with_columns(areas, population=pl.lit(9, pl.Int64)))
    options = {"minimise": "breaches", "limits": {"max_variance": 0}, "effort": 0.01}
    study = optimise(Problem(grid, seats=(3, 3, 3)), **options)
    assert study.scores(study.best.id)["breaches"] == 0
    assert study.judged_scores(study.best.id)["breaches"] == study.traces["breaches"][-1] == 1
    options["limits"] |= {"breaches": 0}
    assert not optimise(Problem(grid, seats=(3, 3, 3)), **options).succeeded
    given = Problem(grid, seats=(3, 3, 3), breach_thresholds=(0.65, 0.5))
    assert optimise(given, **options).succeeded


def test_repeats_that_tie_on_the_aim_are_told_apart():
    for baseline, breaker in ((None, "cut_edges"), ("enacted", "moved_population")):
        problem = Problem(grid_dataset(12, 12, counties=1, enacted=(3, 5, 4, 3)), baseline=baseline)
        options = {"limits": {"max_variance": 0.02}, "start": "blank", "effort": 0.0003}
        study = optimise(problem, minimise="crossings", repeats=6, **options)
        tied = study.plans.filter(pl.col("max_variance") <= 0.02)[breaker]
        assert study.front[breaker][0] == tied.min() < tied.max()


def test_weak_couplings_do_not_win_by_their_low_energy():
    couplings = [(0.0001, 0.03, 0.01, 0), (1, 3, 1, 0)]
    study = optimise(Problem(grid_dataset()), method="gibbs", couplings=couplings, sweeps=20)
    weak, strong = study.runs.sort("coupling_p").iter_rows(named=True)
    assert weak["fragments"] == 0 and weak["total_variance"] > strong["total_variance"]
    assert study.best.id == strong["plan_id"]
