"""The search through the public API, judged by the plain scorer and by published results."""

import csv

import numpy as np
import pytest
from support.maps import grid_dataset, stripes, unit_id

import cothrom
from cothrom import Plan, Problem, optimise, pareto, score


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_exact_front_of_fl25(shared_data):
    dataset = cothrom.load_dataset(shared_data / "benchmarks/fl25.json", population="pop")
    study = pareto(Problem(dataset, seats=[1, 1, 1]), objectives="cut_edges,max_variance")
    exact = rows_of(shared_data / "benchmarks/fl25-front.csv")
    front = study.front.sort("cut_edges")
    assert front["cut_edges"].to_list() == [int(row["cut_edges"]) for row in exact]
    variances = [float(row["max_variance"]) for row in exact]
    assert front["max_variance"].to_list() == pytest.approx(variances, abs=1e-12)


@pytest.mark.parametrize("state", ["ME", "NM", "AL", "OK", "IA", "NH", "WV", "NE"])
def test_proven_optima(shared_data, state):
    folder = shared_data / "benchmarks"
    (row,) = [row for row in rows_of(folder / "optima.csv") if row["state"] == state]
    dataset = cothrom.load_dataset(folder / row["graph"], population="TOTPOP")
    problem = Problem(dataset, seats=[1] * int(row["districts"]))
    effort = 0.5 if state == "ME" else 0.1
    study = optimise(problem, minimise="cut_edges", limits={"max_variance": "0.5%"}, effort=effort)
    card = score(study.best, problem)
    assert (card.scores["cut_edges"], card.scores["fragments"]) == (int(row["fewest_cut_edges"]), 0)
    people = card.constituencies["population"]
    assert people.is_between(int(row["min_population"]), int(row["max_population"])).all()


def test_corks_front_covers_the_known_points(ireland):
    problem = Problem(ireland, counties=["Cork"], average="regional")
    front = pareto(problem, objectives="total_variance,cut_edges", effort=0.1).front
    for variance, cut_edges in [(0.07, 60), (0.016, 63), (0.005, 64), (0.002, 69)]:
        assert ((front["total_variance"] <= variance) & (front["cut_edges"] <= cut_edges)).any()


def test_a_small_change_beats_the_enacted_plan(ireland):
    problem = Problem(ireland)
    enacted = score(problem.enacted, problem).scores
    held = ("max_variance", "cut_edges", "off_county_units", "breaches", "crossings")
    limits = {name: enacted[name] for name in held} | {"total_variance": 1.1}
    study = optimise(problem, minimise="moved_population", limits=limits, effort=0.1)
    card = score(study.best, problem)
    assert card.lawful
    assert card.scores["moved_population"] <= 200_000
    assert all(card.scores[name] <= limit for name, limit in limits.items())


@pytest.mark.parametrize(("start", "total_seats"), [("blank", 174), ("enacted", 181)])
def test_a_lawful_national_plan_from_an_unfitting_start(ireland, start, total_seats):
    problem = Problem(ireland, total_seats=total_seats)
    limits = {"max_variance": 0.05}
    study = optimise(problem, minimise="cut_edges", limits=limits, start=start, effort=0.02)
    card = score(study.best, problem)
    assert card.lawful
    assert study.best.total_seats == total_seats
    assert card.scores["max_variance"] <= 0.05
    assert card.scores["cut_edges"] < 1250


def test_unconnected_counties_share_the_seats(ireland):
    problem = Problem(ireland, counties=["Cork", "Donegal"], total_seats=26)
    study = optimise(problem, minimise="max_variance", effort=0.02)
    card = score(study.best, problem)
    assert card.scores["fragments"] == 0
    # Donegal deserves 5.65 seats, so its best is two even constituencies of 3.
    assert card.scores["max_variance"] == pytest.approx(1 - 167_084 / 6 / 29_592.75, abs=1e-3)


def test_a_start_in_fragments_with_unlawful_seats_is_repaired():
    problem = Problem(grid_dataset(8, 8))
    start = Plan(problem.region.unit_ids, np.arange(64) % 5, tuple("ABCDE"), (1, 2, 7, 9, 1))
    card = score(optimise(problem, start=start, effort=0.01).best, problem)
    assert card.lawful
    assert sum(card.plan.seats) == 9


def test_pinned_units_keep_their_company():
    pinned = [0, 7, 27, 36, 56, 63]
    problem = Problem(grid_dataset(8, 8), pinned=[unit_id(row) for row in pinned])
    best = optimise(problem, minimise="off_county_units", effort=0.02).best

    def company(plan):
        return np.equal.outer(plan.labels[pinned], plan.labels[pinned]).tolist()

    assert best != problem.enacted
    assert company(best) == company(stripes(8, 8, (3, 3, 3)))


def test_a_plan_exactly_on_every_limit_is_inside_them():
    problem = Problem(grid_dataset(7, 7))
    scores = score(problem.enacted, problem).scores
    limits = {name: value for name, value in scores.items() if value is not None}
    study = optimise(problem, minimise="cut_edges", limits=limits, effort=0.01)
    assert study.best == problem.enacted
    assert study.traces["limit_excess"].max() == 0
