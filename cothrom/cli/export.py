"""`cothrom export`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cothrom.cli.options import (
    Json,
    Overwrite,
    PlanOptions,
    ProblemOptions,
    grouped,
    option,
)
from cothrom.cli.output import print_json, print_notes, say
from cothrom.errors import InputError
from cothrom.export.plan_files import export_plan
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem

commands = typer.Typer()


class Features(StrEnum):
    UNIT = "unit"
    CONSTITUENCY = "constituency"


@commands.command("export")
@grouped
def export_command(
    arguments: Annotated[list[str], typer.Argument(metavar="STUDY PLAN_ID FILE | PLAN FILE")],
    options: ProblemOptions,
    reading: PlanOptions,
    by: Annotated[
        Features, option("The features of a GeoPackage or GeoJSON file. Default: unit.")
    ] = Features.UNIT,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Write a plan as .csv, .xlsx, .gpkg, .geojson, .png or .svg, or its Schedule as .txt
    or .docx.

    PLAN_ID is the start of the id of one of a study's plans, or "best". PLAN is a plan file,
    "enacted", or the year of a bundled plan.
    """
    *source, path = arguments
    if len(source) == 2:
        plan, problem = _from_study(source[0], source[1], options)
        problem = problem.with_boundaries(reading.boundaries)
    elif len(source) == 1 and not Path(source[0]).is_dir():
        problem = options.problem(reading.boundaries)
        plan = reading.read(source[0], problem)
    else:
        raise InputError("Give `cothrom export STUDY PLAN_ID FILE` or `cothrom export PLAN FILE`.")
    plan = problem.plan(plan)
    export_plan(
        plan,
        path,
        problem,
        by="unit" if by is Features.UNIT else "constituency",
        overwrite=overwrite,
    )
    if json:
        print_json({"plan_id": plan.id, "path": path, "notes": plan.notes})
        return
    say(f"Wrote {plan.title} ({plan.id}) to {path}.")
    print_notes(plan.notes)


def _from_study(folder: str, plan_id: str, options: ProblemOptions) -> tuple[Plan, Problem]:
    from cothrom.study.study import open_study

    if options.given:
        raise InputError("A study has its own dataset, region and seats. Leave those options out.")
    study = open_study(folder)
    return study.best if plan_id == "best" else study.plan(plan_id), study.problem
