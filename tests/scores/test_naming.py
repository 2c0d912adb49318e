import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.maps import grid_dataset

from cothrom import Plan, Problem
from cothrom.law import COUNTIES
from cothrom.scores.naming import with_readable_names

AXIS = "(North|South|East|West)"
POINT = f"{AXIS}|(North|South)-(East|West)|({AXIS}-)?Central|Mid-{AXIS}"
COUNTY = f"({'|'.join(COUNTIES)})"


def renamed(plan, problem):
    named = with_readable_names(plan, problem)
    assert named.id == plan.id
    return dict(zip(plan.names, named.names, strict=True))


@pytest.mark.parametrize("year", ["2009", "2017", "2023"])
def test_names_are_counties_hyphens_and_compass_points(ireland, year):
    names = renamed(ireland.plans[year], Problem(baseline=None))
    pattern = f"{COUNTY}(-{COUNTY})*( ({POINT}))?"
    assert [name for name in names.values() if not re.fullmatch(pattern, name)] == []
    for name in ("Carlow-Kilkenny", "Longford-Westmeath", "Galway West", "Cork South-West", "Mayo"):
        assert names[name] == name


def test_an_inherited_name_must_still_be_true(ireland):
    problem = Problem(constituency="Donegal,Sligo-Leitrim")
    county = problem.region.units["county"].to_numpy()
    plan = Plan(problem.region.unit_ids, county == "Sligo", ("rest", "Sligo alone"), (5, 3))
    assert renamed(plan, problem) == {"rest": "Donegal-Leitrim", "Sligo alone": "Sligo"}
    assert renamed(problem.enacted, problem) == {name: name for name in problem.enacted.names}
    as_released = Problem.from_spec(ireland, problem.spec.model_copy(update={"naming": None}))
    assert renamed(plan, as_released)["rest"] == "Donegal"


def test_a_part_of_a_county_is_placed_within_the_whole():
    problem = Problem(constituency="Dublin Fingal East,Dublin Fingal West")
    x = problem.region.units["x"].to_numpy()
    thirds = np.digitize(x, np.quantile(x, [0.33, 0.66]))
    plan = Plan(problem.region.unit_ids, thirds, ("a", "b", "c"), (3, 3, 3))
    names = renamed(plan, problem).values()
    assert all("North" in name or "Fingal" in name for name in names)


@given(st.lists(st.integers(0, 24), min_size=36, max_size=36), st.booleans())
def test_any_plan_gets_distinct_names_that_do_not_mislead(labels, has_points):
    grid = grid_dataset(counties=1, enacted=None)
    points = grid.units["x", "y"].to_numpy()
    if not has_points:
        grid = replace(grid, units=grid.units.with_columns(grid.units["x", "y"].clear(36)))
    seats = dict.fromkeys(map(str, labels), 3)
    plan = Plan.from_assignment(dict(zip(grid.unit_ids, map(str, labels), strict=True)), seats)
    names = list(renamed(plan, Problem(grid)).values())
    assert len(set(names)) == len(names)
    centres = np.array([np.median(points[plan.labels == it], axis=0) for it in range(len(names))])
    for name, (east, north) in zip(names, centres - centres.mean(axis=0), strict=True):
        along = {"North": north, "South": -north, "East": east, "West": -east}
        said = [along[word] for word in re.findall(AXIS, name)]
        assert not said or (has_points and sum(said) > 0)
