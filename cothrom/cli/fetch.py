"""`cothrom data fetch`."""

from typing import Annotated

import typer

from cothrom.cli.options import Json, Overwrite, option
from cothrom.cli.output import print_json, print_table, say
from cothrom.errors import InputError

commands = typer.Typer()

_MOST_SHOWN = 50


@commands.command("fetch")
def fetch_command(
    boundaries_url: Annotated[
        list[str] | None,
        option("GeoJSON, or an ArcGIS layer's /query. Repeat it for fallbacks.", "URL"),
    ] = None,
    counts_url: Annotated[str | None, option("Table F1060 as CSV or JSON-stat.", "URL")] = None,
    boundaries_only: Annotated[
        bool, option("Do not fetch the counts.", None, "--boundaries-only")
    ] = False,
    attempts: Annotated[int, typer.Option(min=1, help="Tries for each request.")] = 6,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Download the official boundaries and counts, and compare them with the bundled figures."""
    from cothrom.builder.official.fetch import BOUNDARIES_URLS, COUNTS_URL, fetch_official_data

    if boundaries_only and counts_url is not None:
        raise InputError("Give --counts-url or --boundaries-only, not both.")
    counts_url = COUNTS_URL if counts_url is None else counts_url
    official = fetch_official_data(
        boundaries_urls=boundaries_url or BOUNDARIES_URLS,
        counts_url=None if boundaries_only else counts_url,
        attempts=attempts,
        overwrite=overwrite,
        progress=True,
    )
    if json:
        print_json(official.to_dict())
        return
    for note in official.notes:
        say(f"Note: {note}")
    people = "no counts" if official.population is None else f"{official.population:,} people"
    say(f"{official.path} has {official.divisions:,} divisions and {people}.")
    if not official.downloaded:
        say("It was fetched earlier. Pass --overwrite to download it again.")
    differences = official.differences
    if differences.is_empty():
        say("No id, name, county or count in it differs from the bundled dataset.")
        return
    print_table(differences.columns, differences.head(_MOST_SHOWN).rows(), left=3)
    say(
        f"Differences from the bundled dataset: {differences.height:,} (--json lists them all). "
        "The bundled figures are unchanged, and still in use. To use the official ones, give "
        "that file to `cothrom data build`."
    )
