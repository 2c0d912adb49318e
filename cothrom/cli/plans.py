"""`cothrom export` and `cothrom compare`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cothrom.analysis.compare import Comparison, compare, headings, notes, score_rows, summary
from cothrom.cli.options import (
    PLAN_HELP,
    Json,
    Overwrite,
    PlanOptions,
    ProblemOptions,
    grouped,
    option,
)
from cothrom.cli.output import print_json, print_table, say
from cothrom.errors import InputError
from cothrom.plans.export import export_plan
from cothrom.plans.plan import Plan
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
    """Write a plan as .csv, .xlsx, .gpkg, .geojson, .png or .svg.

    PLAN_ID is the start of the id of one of a study's plans, or "best". PLAN is a plan file,
    "enacted", or the year of a bundled plan.
    """
    *source, path = arguments
    if len(source) == 2:
        plan, problem = _from_study(source[0], source[1], options)
    elif len(source) == 1 and not Path(source[0]).is_dir():
        problem = options.problem()
        plan = reading.read(source[0], problem)
    else:
        raise InputError("Give `cothrom export STUDY PLAN_ID FILE` or `cothrom export PLAN FILE`.")
    plan = problem.plan(plan)
    export_plan(
        plan,
        path,
        problem,
        by="unit" if by is Features.UNIT else "constituency",
        boundaries=reading.boundaries,
        overwrite=overwrite,
    )
    if json:
        print_json({"plan_id": plan.id, "path": path, "notes": plan.notes})
        return
    say(f"Wrote {plan.title} ({plan.id}) to {path}.")
    for note in plan.notes:
        say(f"Note: {note}")


def _from_study(folder: str, plan_id: str, options: ProblemOptions) -> tuple[Plan, Problem]:
    from cothrom.study.study import open_study

    if options.given:
        raise InputError("A study has its own dataset, region and seats. Leave those options out.")
    study = open_study(folder)
    return study.best if plan_id == "best" else study.plan(plan_id), study.problem


@commands.command("compare")
@grouped
def compare_command(
    a: Annotated[str, typer.Argument(help=PLAN_HELP)],
    b: Annotated[str, typer.Argument(help="Another plan.")],
    options: ProblemOptions,
    reading: PlanOptions,
    json: Json = False,
) -> None:
    """Show two plans' scores, and the divisions that moved from A to B."""
    problem = options.problem()
    comparison = compare(reading.read(a, problem), reading.read(b, problem), problem)
    if json:
        print_json(comparison.to_dict())
        return
    say("\n".join(headings(comparison)) + "\n")
    print_table(["score", "A", "B", "change"], score_rows(comparison))
    _print_changes(comparison)
    say("\n".join([summary(comparison), *notes(comparison)]))


def _print_changes(comparison: Comparison) -> None:
    constituencies = [
        (f"{old} ({old_seats})" if old else "none", f"{new} ({new_seats})" if new else "none")
        for old, new, old_seats, new_seats in comparison.matches.rows()
    ]
    if changed := [(old, new) for old, new in constituencies if old != new]:
        print_table(["constituency in A", "continued in B by"], changed, left=2)
    if comparison.moved.height:
        moves = comparison.moved.select("from", "to", "name", "county", "unit_id", "population")
        rows = ([*cells, f"{people:,}"] for *cells, people in moves.iter_rows())
        print_table(moves.columns, rows, left=5)
