"""`cothrom reproduce`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cothrom.cli.options import (
    Json,
    Threads,
    option,
)
from cothrom.cli.output import print_json, say
from cothrom.cli.signing import Trust

if TYPE_CHECKING:
    pass

commands = typer.Typer()


@commands.command("reproduce")
def reproduce_command(
    path: Annotated[
        Path, typer.Argument(metavar="PDF_OR_MANIFEST", help="A report, a study or a manifest.")
    ],
    all_runs: Annotated[
        bool, option("Replay every run, not only those behind the plans shown.", None, "--all")
    ] = False,
    trust: Trust = None,
    extract: Annotated[Path | None, option("Also write the attachments here.", "DIR")] = None,
    max_work: Annotated[
        float | None, option("Raise the limit on the work that a file may ask for.", "STEPS")
    ] = None,
    threads: Threads = 0,
    json: Json = False,
) -> None:
    """Work out a report's figures again, and replay its runs."""
    from cothrom.reproducing.reproduce import reproduce

    result = reproduce(
        path,
        all_runs=all_runs,
        trust=trust or (),
        extract=extract,
        max_work=max_work,
        threads=threads,
        progress=True,
    )
    if json:
        print_json(asdict(result))
    else:
        say(result.summary)
        for heading, lines in (("Checked", result.checked), ("Not checked", result.not_checked)):
            if result and lines:
                say("\n- ".join([f"\n{heading}:", *lines]))
    raise typer.Exit(0 if result else 1)
