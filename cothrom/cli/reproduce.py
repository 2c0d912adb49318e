"""`cothrom reproduce`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import typer

from cothrom.cli.options import Json, Threads, grouped, option
from cothrom.cli.output import print_json, say
from cothrom.cli.signing import Trust, TrustTimestamp

commands = typer.Typer()


@dataclass(frozen=True, kw_only=True)
class ReproduceOptions:
    all_runs: Annotated[
        bool, option("Refuse to go on if --max-work would leave any run out.", None, "--all")
    ] = False
    extract: Annotated[Path | None, option("Also write the attachments here.", "DIR")] = None
    pages: Annotated[
        bool, option("Typeset it again, and compare the pages as images.", None, "--pages")
    ] = False
    boundaries: Annotated[
        Path | None, option("For --pages: the polygons that the report's maps have.", "FILE")
    ] = None
    differences: Annotated[
        Path | None, option("For the pages that differ. Default: NAME-differences.", "DIR")
    ] = None
    max_work: Annotated[
        float | None, option("Raise the limit on the work that a file may ask for.", "STEPS")
    ] = None
    threads: Threads = 0


@commands.command("reproduce")
@grouped
def reproduce_command(
    path: Annotated[
        Path, typer.Argument(metavar="PDF_OR_MANIFEST", help="A report, a study or a manifest.")
    ],
    options: ReproduceOptions,
    trust: Trust = None,
    trust_timestamp: TrustTimestamp = None,
    json: Json = False,
) -> None:
    """Work out a report's figures again, and replay its runs.

    The exit status is 0 if it is reproduced, 1 if it is not, and 3 if it was checked only in part.
    """
    from cothrom.reproducing.reproduce import reproduce

    result = reproduce(
        path,
        trust=trust or (),
        trust_timestamp=trust_timestamp or (),
        progress=True,
        **vars(options),
    )
    if json:
        print_json(asdict(result) | {"summary": result.summary})
    else:
        say(result.summary)
        for heading, lines in (("Checked", result.checked), ("Not checked", result.not_checked)):
            if result.difference is None and lines:
                say("\n- ".join([f"\n{heading}:", *lines]))
    raise typer.Exit(result.status)
