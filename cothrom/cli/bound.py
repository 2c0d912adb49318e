"""`cothrom bound`."""

from pathlib import Path
from typing import Annotated

import typer

from cothrom.bounds.bound import STEPS, bound
from cothrom.cli.options import Json, Overwrite, ProblemOptions, assignments, grouped, option
from cothrom.cli.output import print_json, say

commands = typer.Typer()


@commands.command("bound")
@grouped
def bound_command(
    options: ProblemOptions,
    minimise: Annotated[str, option("The score to bound.", "SCORE")],
    limit: Annotated[list[str] | None, option("An upper limit.", "SCORE=VALUE")] = None,
    steps: Annotated[int, typer.Option(help="The most work to do.", metavar="N")] = STEPS,
    model: Annotated[
        Path | None, option("Write the relaxation for any solver: .lp or .mps.", "FILE")
    ] = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Prove a value that no plan can beat."""
    problem = options.problem()
    limits = assignments(limit, "--limit")
    floor = bound(
        problem, minimise=minimise, limits=limits, steps=steps, model=model, overwrite=overwrite
    )
    rule = problem.seat_rule
    average = problem.average(rule.total_seats)
    if json:
        print_json(floor.to_dict() | {"seat_rule": rule.description, "average": average.to_dict()})
    else:
        say(f"{problem.description}: {rule.description}; {average.description}.")
        say(floor.summary)
        if model is not None:
            say(f"The model is in {model}")
    if floor.value is None:
        raise typer.Exit(1)
