"""`cothrom find`."""

from pathlib import Path
from typing import Annotated

import typer

from cothrom.analysis.find import find
from cothrom.cli.options import Json, ProblemOptions, option
from cothrom.cli.output import print_json, say

commands = typer.Typer()


@commands.command("find")
def find_command(
    text: Annotated[
        list[str], typer.Argument(help='A name, an id or a code, such as Tuam or "Ballina, Mayo".')
    ],
    plan: Annotated[str | None, option("The constituencies. Default: enacted.", "PLAN")] = None,
    data: Annotated[Path | None, option("A dataset. Default: Ireland 2022.", "PATH")] = None,
    population: Annotated[str | None, option("A graph's population column.", "COLUMN")] = None,
    json: Json = False,
) -> None:
    """Look up a town, a division, an area or a constituency, in English or Irish.

    Gives its people, county, constituency and neighbours. Exits with 1 if nothing is like it.
    """
    asked = " ".join(text)
    found = find(asked, ProblemOptions(data=data, population=population).problem(), plan=plan)
    if json:
        print_json({"text": asked, "matches": [place.to_dict() for place in found]})
    else:
        if not any(place.is_exact for place in found):
            say(f"Nothing is called {asked!r}." + (" These are like it.\n" if found else ""))
        say("\n\n".join(map(repr, found)))
    if not found:
        raise typer.Exit(1)
