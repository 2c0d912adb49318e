"""`cothrom bound`."""

from typing import Annotated

import typer

from cothrom.bounds.bound import STEPS, bound
from cothrom.cli.options import Json, ProblemOptions, assignments, grouped, option
from cothrom.cli.output import print_json, say

commands = typer.Typer()


@commands.command("bound")
@grouped
def bound_command(
    options: ProblemOptions,
    minimise: Annotated[str, option("The score to bound.", "SCORE")],
    limit: Annotated[list[str] | None, option("An upper limit.", "SCORE=VALUE")] = None,
    steps: Annotated[int, typer.Option(help="The most work to do.", metavar="N")] = STEPS,
    json: Json = False,
) -> None:
    """Prove a value that no plan can beat."""
    problem = options.problem()
    floor = bound(problem, minimise=minimise, limits=assignments(limit, "--limit"), steps=steps)
    print_json(floor.to_dict()) if json else say(floor.summary)
    if floor.value is None:
        raise typer.Exit(1)
