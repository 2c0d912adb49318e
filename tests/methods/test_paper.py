"""The paper's results, on Census 2022."""

import polars as pl
import pytest

from cothrom import Problem, optimise, pareto, score

MIDLANDS = ["Longford", "Westmeath", "Offaly", "Laois"]


@pytest.fixture(scope="module")
def midlands():
    return Problem(counties=MIDLANDS, seats=[3, 3, 5])


def test_the_cork_front_dominates_the_enacted_plan():
    cork = Problem(counties=["Cork"], total_seats=20, constituencies=5)
    couplings = [(1, 1 + d, d, 0) for d in (0, 0.5, 1, 1.5, 2, 2.5)]
    study = pareto(cork, method="gibbs", couplings=couplings, sweeps=150, max_temperatures=130)
    enacted = score(cork.enacted, cork).scores
    assert study.runs["seats"].n_unique() == 3
    assert 0.2 < study.outcome.plans_dropped / study.runs.height < 0.8
    better = study.front.filter(
        pl.col("total_variance") < enacted["total_variance"],
        pl.col("cut_edges") < enacted["cut_edges"],
    )
    assert better.height > 0
    assert score(study.plan(better["plan_id"][0]), cork).lawful


def test_the_midlands_often_return_the_enacted_plan(midlands):
    # Above 0.02 the map is molten, so starting there only saves time.
    couplings = (1, 4.5, 1, 2.5)
    study = optimise(
        midlands, method="gibbs", couplings=couplings, repeats=30, start_temperature=0.02
    )
    assert study.best.id == midlands.enacted.id
    assert 5 <= (study.runs["plan_id"] == midlands.enacted.id).sum() <= 19


def test_the_midlands_ignore_counties_without_their_coupling(midlands):
    study = optimise(midlands, method="gibbs", couplings=(1, 2, 1, 0), repeats=4)
    found, enacted = (score(plan, midlands).scores for plan in (study.best, midlands.enacted))
    assert found["total_variance"] < enacted["total_variance"]
    assert found["off_county_units"] > enacted["off_county_units"]
    assert found["crossings"] > enacted["crossings"]


@pytest.mark.parametrize("method", ["gibbs", "metropolis"])
def test_a_trace_goes_from_molten_to_the_scores_of_its_plan(midlands, method):
    extra = {"max_variance": 0.2}
    study = optimise(midlands, method=method, extra_couplings=extra, sweeps=4, measured_sweeps=1)
    first, last, run = (
        study.traces.row(0, named=True),
        study.traces.row(-1, named=True),
        study.runs.row(0, named=True),
    )
    assert first["acceptance"] == pytest.approx(2 / 3 if method == "gibbs" else 1, abs=0.04)
    for term in ("total_variance", "fragments", "cut_edges", "off_county_units", "max_variance"):
        assert last[term] == pytest.approx(run[term], abs=1e-9)
        assert last[f"{term}_error"] == 0
