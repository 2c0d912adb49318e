"""`contiguity="strict"`: its starts, its seats, water, and the whole State."""

import pytest
from support.maps import grid_dataset, stripes, with_water_and_towns

from cothrom import InputError, Problem, optimise, pareto, score

STRICT = {"method": "gibbs", "contiguity": "strict"}
BRIEF = STRICT | {"sweeps": 2, "max_temperatures": 2}
FROZEN = [
    "aa1358107958b66e7d0c",
    "6d086371816d93927df4",
    "48a7e6602962b2ea5d91",
    "caf1c595b330d4af9218",
]


@pytest.fixture(scope="module")
def lough():
    """Water parts the left half of the top band from its right half."""
    return with_water_and_towns(grid_dataset(), water=[(2, 3), (8, 9)])


@pytest.mark.parametrize("method", ["gibbs", "metropolis"])
def test_a_national_run_is_lawful_and_more_equal_than_the_enacted_plan(method):
    problem = Problem()
    study = optimise(problem, method=method, contiguity="strict", sweeps=15, max_temperatures=35)
    card = score(study.best, problem)
    assert card.lawful
    assert card.scores["water_fragments"] == 0
    assert card.scores["total_variance"] < score("enacted", problem).scores["total_variance"]
    assert study.traces["fragments"].max() == 0
    assert sorted(study.best.seats) == sorted(problem.enacted.seats)


def test_water_joins_nothing_unless_it_is_allowed(lough):
    def most_water_fragments(**allowed):
        study = optimise(Problem(lough, **allowed), **BRIEF, start_temperature=9, repeats=80)
        assert study.runs["fragments"].max() == 0
        return study.runs["water_fragments"].max()

    assert most_water_fragments() == 0 < most_water_fragments(allow_water=True)


def test_a_start_must_be_contiguous(lough):
    with pytest.raises(InputError, match=r"across open water.*--allow-water"):
        optimise(Problem(lough), **BRIEF, start="enacted")
    assert optimise(Problem(lough, allow_water=True), **BRIEF, start="enacted").succeeded
    bands = stripes(6, 6, (3, 3, 3))
    labels = bands.labels.copy()
    labels[-1] = 0
    broken = type(bands)(bands.unit_ids, labels, bands.names, bands.seats)
    with pytest.raises(InputError, match=r"1 piece cut off\. Band 1\. Cut off"):
        optimise(Problem(grid_dataset()), **BRIEF, start=broken)


def test_a_national_front_takes_three_seat_lists():
    problem = Problem()
    study = pareto(problem, **BRIEF, couplings=(1, 0, 1, 0))
    fewest, enacted, most = study.runs["seats"].to_list()
    assert (fewest, most) == ([4] + [5] * 34, [3] * 58)
    assert enacted == sorted(problem.enacted.seats)


def test_plans_are_frozen(lough):
    """To change one, or the blank start that it grows from, raise `anneal::VERSION`."""
    midlands = Problem(counties=["Longford", "Westmeath", "Offaly", "Laois"], allow_water=True)
    options = {"contiguity": "strict", "sweeps": 4, "max_temperatures": 20, "seed": 7}
    found = [
        optimise(problem, method=method, **options).best.id
        for problem in (midlands, Problem(lough))
        for method in ("gibbs", "metropolis")
    ]
    assert found == FROZEN
