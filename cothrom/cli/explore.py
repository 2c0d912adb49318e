"""`cothrom explore`."""

from pathlib import Path
from typing import Annotated

import typer

from cothrom.cli.options import Json, Overwrite, PlanOptions, ProblemOptions, grouped, option
from cothrom.cli.output import print_json, say
from cothrom.errors import InputError
from cothrom.explorer.page import explore
from cothrom.study.named import named_study

commands = typer.Typer()


@commands.command("explore")
@grouped
def explore_command(
    options: ProblemOptions,
    reading: PlanOptions,
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[PLAN_OR_STUDY]",
            help="A plan to open on, a study's folder, or STUDY/PLAN_ID. Default: the baseline.",
        ),
    ] = None,
    out: Annotated[Path, option("The page to write. Default: map.html.", "FILE")] = Path(
        "map.html"
    ),
    title: Annotated[str | None, option("The page's headline.", "TEXT")] = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Write a map that anyone can click on: one web page, for use with no server or network."""
    if named_study(source) is None:
        problem = options.problem(reading.boundaries).for_plans(source)
        plan = None if source is None else reading.read(source, problem)
        explore(plan, problem, out=out, title=title, overwrite=overwrite)
    elif options.given:
        raise InputError(f"A study has its own settings. Leave out {', '.join(options.given)}.")
    else:
        explore(source, out=out, title=title, boundaries=reading.boundaries, overwrite=overwrite)
    size = out.stat().st_size
    if json:
        print_json({"path": str(out), "bytes": size})
    else:
        say(f"Wrote {out} ({size / 1e6:.1f} MB). Open it in a browser, or publish it as it is.")
