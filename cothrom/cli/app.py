"""Gathers the commands, and turns errors into messages and exit statuses."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from typing import Annotated

import typer

from cothrom import _core
from cothrom.cli import output
from cothrom.cli.help import group_options
from cothrom.errors import CothromError, CothromWarning, NoPlanError

NEGATIVE_VERDICT, BAD_INPUT = 1, 2

COMMANDS = {
    "demo": ("demo", "Run a whole study and its signed audit."),
    "find": ("find", "Look up a town, a division or a constituency."),
    "score": ("score", "Score a plan, and check it against the law."),
    "compare": ("compare", "Say how two plans differ."),
    "explore": ("explore", "Write a map that anyone can click on."),
    "optimise": ("studies", "Look for the best contiguous plan within the limits."),
    "pareto": ("studies", "Map the trade-offs between scores."),
    "bound": ("bound", "Prove how far any plan can go."),
    "dail-size": ("dail_size", "Compare sizes of the Dáil."),
    "export": ("export", "Write a plan for other tools."),
    "keygen": ("signing", "Make a signing key and a self-signed certificate."),
    "audit": ("audit", "Write a signed PDF audit of a plan."),
    "verify": ("signing", "Check that a report is intact, and who signed it."),
    "reproduce": ("reproduce", "Work out a report's figures again, and replay its runs."),
    "data": ("data", "Fetch, build and check datasets."),
}
"""Each command's module in this package, and its line in `--help`."""


def _app_for(arguments: Sequence[str]) -> typer.Typer:
    """Imports only the command that is asked for, since its libraries take seconds to load."""
    app = typer.Typer(
        help="Draws and audits Ireland's Dáil constituencies.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_main_options)
    asked = arguments[1:] if arguments[:1] == ["--"] else arguments
    if asked and asked[0] in COMMANDS:
        app.add_typer(import_module(f"cothrom.cli.{COMMANDS[asked[0]][0]}").commands)
        group_options(app)
    else:
        for name, (_, summary) in COMMANDS.items():
            app.command(name, help=summary)(lambda: None)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"cothrom {_core.VERSION}")
        raise typer.Exit


def _main_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def _show_own_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Libraries' warnings are for their programmers. `python -W default` shows them."""
    if isinstance(message, CothromWarning):
        output.warn(f"Warning: {message}")


@contextmanager
def _starting() -> Iterator[None]:
    """Libraries make many objects that never die. Sweeping them costs a fifth of a short run."""
    # Otherwise numpy starts threads that nothing uses, and pydantic reads the metadata of every
    # installed package.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.disable()
    yield
    gc.freeze()
    gc.set_threshold(700_000)
    gc.enable()
    atexit.register(gc.freeze)


def main(arguments: Sequence[str] | None = None) -> None:
    owns_the_process = arguments is None
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    output.survive_narrow_encodings()
    try:
        with warnings.catch_warnings():
            if not sys.warnoptions:
                warnings.showwarning = _show_own_warning
            with _starting() if owns_the_process else nullcontext():
                app = _app_for(arguments)
            app(args=arguments, prog_name="cothrom")
    except NoPlanError as error:
        if "--json" in arguments:
            output.print_json({"error": str(error)})
        output.warn(str(error))
        sys.exit(NEGATIVE_VERDICT)
    except (CothromError, OSError) as error:
        output.warn(f"Error: {error}")
        sys.exit(BAD_INPUT)
