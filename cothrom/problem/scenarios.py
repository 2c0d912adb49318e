"""Further populations for the units, such as projections."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import UNIT_SCHEMA, Dataset
from cothrom.model.selection import Selector
from cothrom.model.unit_finder import UnitFinder
from cothrom.problem.scenario_columns import other_content
from cothrom.problem.spec import Scenario
from cothrom.problem.unit_rows import find_units, is_table_name, read_unit_table, unit_rows
from cothrom.readers.unit_columns import UnitColumns
from cothrom.tables.cells import read_whole_number

Scenarios: TypeAlias = PathLike | pl.DataFrame | Sequence[str] | Mapping[str, Mapping[str, int]]
"""Columns of the dataset; a table of units with a column for each scenario; or
{name: {unit: people}}. Each must cover the whole dataset, whose total sets its average."""


def resolve_scenarios(
    source: Scenarios, dataset: Dataset, notes: list[str] | None = None
) -> tuple[Scenario, ...]:
    """Adds to `notes` which columns of a table it read."""
    passed_over: list[str] | None = None
    if isinstance(source, str) and not is_table_name(source):
        source = [name.strip() for name in source.split(",")]
    if isinstance(source, Mapping):
        counts = {name: _by_id(name, people, dataset) for name, people in source.items()}
    elif isinstance(source, Sequence) and not isinstance(source, str):
        counts = {name: _from_column(name, dataset) for name in source}
    else:
        counts, passed_over = _from_table(source, dataset)
    scenarios = tuple(_scenario(name, counts[name], dataset) for name in sorted(counts))
    if notes is not None and passed_over is not None:
        read = ", ".join(f"{it.name} ({sum(it.population):,} people)" for it in scenarios)
        rest = f" Not scenarios: {listing(passed_over, 20)}." if passed_over else ""
        notes.append(f"Scenarios read: {read}.{rest}")
        notes += (
            f"Warning: scenario {it.name} is far from the {dataset.population:,} people of "
            f"{dataset.name}. If it is no population, remove its column."
            for it in scenarios
            if not 1 / 3 < sum(it.population) / dataset.population < 3
        )
    return scenarios


def _scenario(name: str, counts: Mapping[str, object], dataset: Dataset) -> Scenario:
    people = {unit: read_whole_number(str(counts.get(unit))) for unit in dataset.unit_ids}
    if bad := [unit for unit, count in people.items() if count is None or count < 0]:
        faults = (f"{dataset.describe(unit)} has {counts.get(unit) or 'none'}" for unit in bad)
        raise InputError(
            f"Scenario {name} needs a whole number of people, 0 or more, for every unit of "
            f"{dataset.name}: {listing(faults, 4)}."
        )
    return Scenario.checked(f"Scenario {name}", name=name, population=list(people.values()))


def _by_id(name: str, people: Mapping[str, int], dataset: Dataset) -> dict[str, object]:
    finder = UnitFinder(dataset)
    counts: dict[str, object] = {}
    for text, count in people.items():
        (unit,) = find_units([text], finder, f"Scenario {name}")
        if unit in counts:
            raise InputError(f"Scenario {name} gives {dataset.describe(unit)} twice. Give it once.")
        counts[unit] = count
    return counts


def _from_column(name: str, dataset: Dataset) -> dict[str, object]:
    further = (column for column in dataset.units.columns if column not in UNIT_SCHEMA)
    choices = ["population", *(it for it in further if dataset.units[it].dtype.is_numeric())]
    if name not in choices:
        raise InputError(
            f"{dataset.name} has no population column {name!r}. Choose from {listing(choices)}, "
            "or give a table as --scenarios."
        )
    return dict(dataset.units.select("unit_id", name).iter_rows())


def _from_table(
    source: PathLike | pl.DataFrame, dataset: Dataset
) -> tuple[dict[str, dict[str, object]], list[str]]:
    """The scenarios, and the other columns of numbers with what they seem to hold."""
    selector = Selector.of(dataset)
    table = read_unit_table(source, selector)
    keys = UnitColumns(table, selector, areas=False)
    rows: dict[str, tuple[str, ...]] = {}
    for selection, row in unit_rows(table, keys):
        (unit,) = selection.units
        if unit in rows or selection.is_part:
            fault = "is there twice" if unit in rows else "has a row for only one of its parts"
            raise InputError(
                f"{table.source}, row {row.number}: {dataset.describe(unit)} {fault}. "
                "Give each unit one row."
            )
        rows[unit] = row.cells
    contents = {
        title: other_content(title, [cells[at] for cells in rows.values()])
        for at, title in enumerate(table.header)
        if title and at not in keys.ids + keys.names
    }
    others = [f"{title} ({it})" for title, it in contents.items() if it not in (None, "text")]
    columns = {title: table.column(title) for title, it in contents.items() if it is None}
    if not columns:
        raise InputError(
            f"{table.source} has no scenario{' in ' if others else ''}{listing(others)}. Add a "
            "column of people for each, with a title such as pop2030."
        )
    counts: dict[str, dict[str, object]] = {
        title: {unit: cells[at] for unit, cells in rows.items()} for title, at in columns.items()
    }
    return counts, others
