"""Further populations for the units, such as projections."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import UNIT_SCHEMA, Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.problem.pins import TABLE_ENDINGS
from cothrom.problem.spec import Scenario
from cothrom.problem.unit_rows import find_units, read_unit_table, unit_rows
from cothrom.readers.plan_columns import role_of
from cothrom.tables.cells import read_number, read_whole_number
from cothrom.tables.read import Table

Scenarios: TypeAlias = PathLike | pl.DataFrame | Sequence[str] | Mapping[str, Mapping[str, int]]
"""Columns of the dataset; a table of units with a column for each scenario; or
{name: {unit: people}}. Each must cover the whole dataset, whose total sets its average."""


def resolve_scenarios(source: Scenarios, dataset: Dataset) -> tuple[Scenario, ...]:
    if isinstance(source, str) and not source.lower().endswith(TABLE_ENDINGS):
        source = [name.strip() for name in source.split(",")]
    if isinstance(source, Mapping):
        counts = {name: _by_id(name, people, dataset) for name, people in source.items()}
    elif isinstance(source, Sequence) and not isinstance(source, str):
        counts = {name: _from_column(name, dataset) for name in source}
    else:
        counts = _from_table(source, dataset)
    return tuple(_scenario(name, counts[name], dataset) for name in sorted(counts))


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


def _is_remarks(table: Table, title: str) -> bool:
    """Text without a number in it. An empty column is a scenario that was left out by mistake."""
    cells = table.values(table.column(title))
    return any(cells) and all(read_number(cell) is None for cell in cells)


def _from_table(source: PathLike | pl.DataFrame, dataset: Dataset) -> dict[str, dict[str, object]]:
    table = read_unit_table(source)
    columns = {
        title: table.column(title)
        for title in table.header
        if title and role_of(title) not in ("id", "name", "place") and not _is_remarks(table, title)
    }
    if not columns:
        raise InputError(f"{table.source} has no scenario. Add a column of people for each.")
    rows: dict[str, tuple[str, ...]] = {}
    for unit, row in unit_rows(table, dataset):
        if unit in rows:
            raise InputError(
                f"{table.source}, row {row.number}: {dataset.describe(unit)} is there twice. "
                "Give each unit one row."
            )
        rows[unit] = row.cells
    return {
        title: {unit: cells[at] for unit, cells in rows.items()} for title, at in columns.items()
    }
