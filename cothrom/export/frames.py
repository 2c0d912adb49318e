"""A plan's figures as a table, by unit or by constituency."""

from typing import Literal

import polars as pl

from cothrom.errors import InputError
from cothrom.problem.problem import PlanSource, Problem
from cothrom.scores.scorecard import score

Level = Literal["unit", "constituency"]


def plan_frame(
    plan: PlanSource, problem: Problem | None = None, *, by: Level = "unit"
) -> pl.DataFrame:
    """A row for each unit with its name, county and people, or a scorecard's constituencies."""
    problem = problem or Problem()
    if by == "constituency":
        return score(plan, problem).constituencies
    if by != "unit":
        raise InputError(f"`by` is 'unit' or 'constituency', not {by!r}.")
    units = problem.region.units.select("unit_id", "name", "county", "population")
    return units.hstack(problem.plan(plan).to_frame().drop("unit_id"))
