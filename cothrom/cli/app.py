"""Gathers the commands, and turns errors into messages and exit statuses."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from cothrom import _core
from cothrom.cli import dail_size, data, demo, fetch, output, plans, reports, score, studies
from cothrom.errors import CothromError, NoPlanError

NEGATIVE_VERDICT, BAD_INPUT = 1, 2

app = typer.Typer(
    help="Draws and audits Ireland's Dáil constituencies.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
data_app = typer.Typer(help="Fetch, build and check datasets.", no_args_is_help=True)
for module in (demo, score, studies, dail_size, plans, reports):
    app.add_typer(module.commands)
for module in (fetch, data):
    data_app.add_typer(module.commands)
app.add_typer(data_app, name="data")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"cothrom {_core.VERSION}")
        raise typer.Exit


@app.callback()
def _main_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    output.survive_narrow_encodings()
    try:
        app(args=arguments, prog_name="cothrom")
    except NoPlanError as error:
        if "--json" in arguments:
            output.print_json({"error": str(error)})
        output.warn(str(error))
        sys.exit(NEGATIVE_VERDICT)
    except (CothromError, OSError) as error:
        output.warn(f"Error: {error}")
        sys.exit(BAD_INPUT)
