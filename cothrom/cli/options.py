"""Groups of options that several commands share."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from cothrom.cli import output
from cothrom.errors import InputError
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.readers.dataset import load_dataset
from cothrom.tables.cells import unaccented

_Number = TypeVar("_Number", int, float)

Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an existing result.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same plans.")]
Threads = Annotated[int, typer.Option(help="Cores to use; 0 for all. The plans are the same.")]
Boundaries = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The units' polygons, for real maps.")
]
PLAN_HELP = 'A plan file, "enacted", "european", or the year of a bundled plan, such as 2023.'


def option(help: str, metavar: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar, show_default=False)


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command one option for each field of each of its dataclass parameters."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        members = [parameter]
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            members = list(inspect.signature(groups[parameter.name]).parameters.values())
        parameters += [member.replace(kind=member.KEYWORD_ONLY) for member in members]

    @wraps(command)
    def regrouped(**values: Any) -> None:
        built = {
            name: group(**{field.name: values.pop(field.name) for field in fields(group)})
            for name, group in groups.items()
        }
        command(**values, **built)

    regrouped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    regrouped.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return regrouped


def numbers(text: str | None, kind: type[_Number], flag: str) -> list[_Number] | None:
    """Reads "3,4,5"."""
    if text is None:
        return None
    try:
        return [kind(part) for part in text.split(",")]
    except ValueError:
        whole = "whole " if kind is int else ""
        raise InputError(
            f"{flag} {text!r} is not valid. Give {whole}numbers separated by commas."
        ) from None


def assignments(texts: Sequence[str] | None, flag: str) -> dict[str, str] | None:
    """Reads repeated SCORE=VALUE."""
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(f"{flag} {text!r} is not valid. Write it as SCORE=VALUE.")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{flag} gives {name} two values. Give one.")
    return pairs or None


@dataclass(frozen=True)
class ProblemOptions:
    data: Annotated[
        Path | None, option("A dataset folder or GerryChain JSON. Default: Ireland 2022.", "PATH")
    ] = None
    population: Annotated[str | None, option("A graph's population column.", "COLUMN")] = None
    county: Annotated[list[str] | None, option("The counties of a region.", "A,B")] = None
    constituency: Annotated[
        list[str] | None, option("A region, as constituencies of the baseline.", "A,B")
    ] = None
    election: Annotated[str | None, option("Whose checks. Default: dail.", "dail|european")] = None
    seat_range: Annotated[
        str | None, option("The State's fewest and most seats, in place of the Act's.", "171,181")
    ] = None
    seats: Annotated[str | None, option("Exact magnitudes.", "3,3,4,5,5")] = None
    total_seats: Annotated[int | None, option("Default: the region's enacted total.", "N")] = None
    constituencies: Annotated[int | None, option("How many. Default: free.", "Q")] = None
    magnitudes: Annotated[str | None, option("The seats allowed. Default: 3,4,5.", "3,4,5")] = None
    average: Annotated[str | None, option("Default: national.", "national|regional")] = None
    national_seats: Annotated[
        int | None, option("The seats behind a region's national average. Default: 174.", "N")
    ] = None
    breach_thresholds: Annotated[
        str | None, option("Shares of the constituency's and county's area.", "0.65,0.5")
    ] = None
    corner_contact: Annotated[
        bool, option("Count units that touch at a point as adjacent.", None, "--corner-contact")
    ] = False
    allow_water: Annotated[
        bool, option("Let a constituency hang together across open water.", None, "--allow-water")
    ] = False
    split_county: Annotated[
        list[str] | None, option("Count a county's local areas as counties.", "COUNTY")
    ] = None
    baseline: Annotated[
        str | None, option("The plan that people move from. Default: enacted.", "PLAN")
    ] = None
    pin: Annotated[
        list[str] | None,
        option("A unit, town, area or county, or a table of them, to keep in place.", "UNIT|FILE"),
    ] = None
    features: Annotated[
        Path | None, option("Lines such as rivers, with an optional weight column.", "FILE")
    ] = None
    communities: Annotated[
        str | None, option("A table of groups, or a column of the dataset: lea.", "FILE|COLUMN")
    ] = None
    scenarios: Annotated[
        str | None, option("A table of other populations, or dataset columns.", "FILE|A,B")
    ] = None
    report: Annotated[
        Path | None, option("Take the dataset and all these settings from a report.", "PDF")
    ] = None

    @property
    def given(self) -> list[str]:
        """The flags that the user gave."""
        return [
            f"--{name.replace('_', '-')}"
            for name, value in vars(self).items()
            if value is not None and value is not False and value != []
        ]

    def dataset(self) -> Dataset:
        dataset = load_dataset(self.data, population=self.population)
        for county in self.split_county or ():
            dataset = dataset.with_county_split(county)
        return dataset.with_corner_contact() if self.corner_contact else dataset

    def problem(self, boundaries: Path | None = None) -> Problem:
        if self.report is not None:
            from cothrom.reproducing.report_problem import report_problem

            if others := [flag for flag in self.given if flag != "--report"]:
                raise InputError(f"--report fixes every setting. Leave out {', '.join(others)}.")
            return report_problem(self.report).with_boundaries(boundaries)
        settings: dict[str, Any] = {
            "counties": self.county and ",".join(self.county),
            "constituency": self.constituency and ",".join(self.constituency),
            "election": self.election and unaccented(self.election),
            "seat_range": numbers(
                self.seat_range and self.seat_range.replace("-", ","), int, "--seat-range"
            ),
            "seats": numbers(self.seats, int, "--seats"),
            "total_seats": self.total_seats,
            "constituencies": self.constituencies,
            "magnitudes": numbers(self.magnitudes, int, "--magnitudes"),
            "average": self.average and self.average.lower(),
            "national_seats": self.national_seats,
            "breach_thresholds": numbers(self.breach_thresholds, float, "--breach-thresholds"),
            "baseline": self.baseline,
            "pinned": self.pin,
            "features": self.features,
            "communities": self.communities,
            "scenarios": self.scenarios,
            "allow_water": self.allow_water,
        }
        given = {name: value for name, value in settings.items() if value is not None}
        problem = Problem(self.dataset(), boundaries=boundaries, **given)
        for note in problem.notes:
            output.warn(f"Note: {note}")
        return problem


@dataclass(frozen=True)
class PlanOptions:
    """How to read a plan file."""

    boundaries: Boundaries = None
    name_column: Annotated[str | None, option("A plan's constituency column.", "COLUMN")] = None
    seats_column: Annotated[str | None, option("A plan's seats column.", "COLUMN")] = None
    sheet: Annotated[
        str | None, option("A plan's sheet, layer, or file in an archive.", "NAME")
    ] = None
    repair: Annotated[
        bool,
        option(
            "Settle a polygon plan's overlaps and gaps, and list what was assumed.",
            None,
            "--repair",
        ),
    ] = False
    transfers: Annotated[
        bool | None,
        option(
            "Whether a table lists moves from the baseline. Default: its header decides.",
            None,
            "--transfers/--no-transfers",
        ),
    ] = None

    def read(self, source: str, problem: Problem) -> Plan:
        """`problem` has the boundaries already."""
        return problem.plan(source, **vars(self) | {"boundaries": None})
