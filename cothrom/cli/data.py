"""`cothrom data build` and `cothrom data check`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cothrom.cli import fetch, output
from cothrom.cli.options import Boundaries, Json, Overwrite, grouped, option
from cothrom.errors import InputError
from cothrom.geometry.faults import SEVERITIES, Fault, summary

if TYPE_CHECKING:
    from cothrom.builder.options import BuildOptions

data_commands = typer.Typer(help="Fetch, build and check datasets.", no_args_is_help=True)
data_commands.add_typer(fetch.commands)
commands = typer.Typer()
commands.add_typer(data_commands, name="data")

_SHOWN_OF_A_KIND = {"error": 10, "warning": 5, "repaired": 1, "note": 1}

SourceArgument = Annotated[
    Path | None,
    typer.Argument(
        metavar="[SOURCE]",
        help="A map file, a table of units (with --edges), a dataset folder or a GerryChain "
        "graph. Default: Ireland 2022.",
        show_default=False,
    ),
]


@dataclass(frozen=True)
class SourceOptions:
    counts: Annotated[Path | None, option("A separate table of counts.", "FILE")] = None
    population: Annotated[str | None, option("The counts' column or statistic.", "COLUMN")] = None
    select: Annotated[list[str] | None, option("Which rows of the counts.", "COLUMN=VALUE")] = None
    id_column: Annotated[str | None, option("The units' ids.", "COLUMN")] = None
    name_column: Annotated[str | None, option('Their names; "" for none.', "COLUMN")] = None
    county_column: Annotated[str | None, option('Their counties; "" for none.', "COLUMN")] = None
    no_fold_counties: Annotated[
        bool, option("Count each Irish council area as a county.", None, "--no-fold-counties")
    ] = False
    keep: Annotated[list[str] | None, option("A further column to keep.", "COLUMN")] = None
    crs: Annotated[str | None, option("The true coordinate system.", "EPSG:N", "--crs")] = None
    layer: Annotated[str | None, option("One of several layers in the file.", "NAME")] = None
    tolerance: Annotated[float | None, option("Join borders this close (0.05).", "METRES")] = None
    edges: Annotated[Path | None, option("The borders of a table of units.", "FILE")] = None
    boundaries: Boundaries = None
    split: Annotated[Path | None, option("Lines along which to split units.", "FILE")] = None
    water: Annotated[
        Path | None, option("Sea and lakes, to mark the borders in them. Or a table.", "POLYGONS")
    ] = None
    towns: Annotated[Path | None, option("A table of town, unit_id and people.", "FILE")] = None
    min_border: Annotated[float | None, option("Ignore shorter borders.", "METRES")] = None
    corner_contact: Annotated[
        bool, option("Units that touch at a point are adjacent.", None, "--corner-contact")
    ] = False
    links: Annotated[Path | None, option("A table of unit_a, unit_b and kind.", "FILE")] = None
    link: Annotated[list[str] | None, option("Join two units, by id or name.", "A=B")] = None
    remove_link: Annotated[list[str] | None, option("Make two units not adjacent.", "A=B")] = None
    plan: Annotated[
        list[str] | None, option("Attach a plan file, or a bundled plan's year.", "[KEY=]FILE")
    ] = None
    plan_name_column: Annotated[str | None, option("A plan's constituencies.", "COLUMN")] = None
    plan_seats_column: Annotated[str | None, option("A plan's seats.", "COLUMN")] = None
    enacted: Annotated[str | None, option("Which plan is in force.", "KEY")] = None

    def build_options(self, **more: object) -> "BuildOptions":
        from cothrom.builder.options import checked_options

        given: dict[str, Any] = asdict(self)
        links = [*filter(None, [self.links]), *_pairs(given.pop("link"), "--link", "A=B")]
        converted = {
            "select": dict(_pairs(self.select, "--select", "COLUMN=VALUE")),
            "corner_contact": self.corner_contact,
            "splits": given.pop("split"),
            "links": links,
            "remove_links": _pairs(given.pop("remove_link"), "--remove-link", "A=B"),
            "plans": _plans(given.pop("plan") or ()),
        }
        given["fold_counties"] = False if given.pop("no_fold_counties") else None
        return checked_options(given | {key: v or None for key, v in converted.items()} | more)


def _pairs(texts: Sequence[str] | None, flag: str, form: str) -> list[tuple[str, str]]:
    pairs = []
    for text in texts or ():
        first, _, second = (part.strip() for part in text.partition("="))
        if not (first and second):
            raise InputError(f"{flag} {text!r} is not valid. Write it as {form}.")
        pairs.append((first, second))
    return pairs


def _plans(texts: Iterable[str]) -> dict[str, str]:
    plans: dict[str, str] = {}
    for text in texts:
        keyed = "=" in text and not Path(text).exists()
        key, file = _pairs([text], "--plan", "KEY=FILE")[0] if keyed else (Path(text).stem, text)
        if plans.setdefault(key, file) != file:
            raise InputError(f"Two plans are called {key}. Name each one: --plan KEY=FILE.")
    return plans


@data_commands.command()
@grouped
def build(
    out: Annotated[Path, option("A new folder, or a GerryChain graph ending in .json.", "PATH")],
    options: SourceOptions,
    source: SourceArgument = None,
    name: Annotated[str | None, option("The dataset's name in reports.", "TEXT")] = None,
    credit: Annotated[list[str] | None, option("A source to credit in reports.", "TEXT")] = None,
    note: Annotated[list[str] | None, option("A caveat to print in reports.", "TEXT")] = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Build a dataset from polygons and counts, or edit one."""
    from cothrom.builder.build import build_with_faults

    given = options.build_options(name=name, credits=credit, notes=note)
    dataset, faults = build_with_faults(source, out, overwrite, given)
    if json:
        output.print_json({"out": str(out), **summary(dataset, faults)})
        return
    pressing = [
        fault for fault in faults if fault.severity == "warning" or fault.kind == "no_names"
    ]
    for line in _by_kind(pressing, _SHOWN_OF_A_KIND):
        output.warn(line[0].upper() + line[1:])
    _print_summary(summary(dataset, faults), faults)
    output.say(
        f"Wrote {out}." + (" `cothrom data check --all` lists each fault." if faults else "")
    )


@data_commands.command()
@grouped
def check(
    options: SourceOptions,
    source: SourceArgument = None,
    against: Annotated[Path | None, option("List differences from this graph.", "SOURCE")] = None,
    picture: Annotated[Path | None, option("Draw the faults: PNG or SVG.", "FILE", "--map")] = None,
    every: Annotated[
        bool, option("List every fault, not a few of each kind.", None, "--all")
    ] = False,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Say what is wrong with a map or a dataset, and what a build repairs."""
    from cothrom.builder.check import check_dataset

    if picture is not None:
        from cothrom.builder.fault_map import map_format

        map_format(picture, overwrite=overwrite)
    result = check_dataset(source, against=against, **options.build_options())
    if picture is not None:
        result.save_map(picture, overwrite=overwrite)
    if json:
        output.print_json(result.to_dict())
    else:
        for line in _by_kind(result.faults, None if every else _SHOWN_OF_A_KIND):
            output.say(line)
        _print_summary(result.to_dict(), result.faults)
        output.say("No errors." if result.passed else "It cannot be built until the errors go.")
    if not result.passed:
        raise typer.Exit(1)


def _by_kind(faults: Sequence[Fault], most: Mapping[str, int] | None) -> Iterator[str]:
    """The gravest come last, where they stay on the screen."""
    kinds = defaultdict(list)
    for fault in sorted(faults, key=lambda fault: -SEVERITIES.index(fault.severity)):
        kinds[fault.severity, fault.kind].append(fault.message)
    for (severity, kind), messages in kinds.items():
        shown = messages if most is None else messages[: most[severity]]
        yield from (f"{severity}: {message}" for message in shown)
        if hidden := len(messages) - len(shown):
            yield f"  and {hidden:,} more of this kind ({kind}), which `data check --all` lists."


def _print_summary(facts: dict[str, Any], faults: Sequence[Fault]) -> None:
    counts = Counter((SEVERITIES.index(fault.severity), fault.kind) for fault in faults)
    if counts:
        output.say()
        rows = ((SEVERITIES[rank], kind, f"{n:,}") for (rank, kind), n in sorted(counts.items()))
        output.print_table(["severity", "fault", "count"], rows, left=2)
    for note in facts["notes"]:
        output.say(note)
    people = "" if facts["population"] is None else f", {facts['population']:,} people"
    output.say(f"{facts['name']}: {facts['units']:,} units, {facts['edges']:,} edges{people}.")
