"""Matches the rows of a table of counts to units by the keys that plans may use."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from cothrom.errors import InputError
from cothrom.model.dataset import EDGE_SCHEMA, UNIT_SCHEMA, Dataset
from cothrom.model.selection import Selector
from cothrom.readers.roles import role_of
from cothrom.readers.unit_columns import UnitColumns, is_cso_column, names_units
from cothrom.tables.grid import Row
from cothrom.tables.read import Table


@dataclass(frozen=True)
class RowKeys:
    column: int
    """The one by which messages name a row."""
    units: dict[int, str] = field(default_factory=dict)
    """{row number: unit id}"""
    faults: dict[int, str] = field(default_factory=dict)
    """{row number: why it has no unit}, where there is more to say than that none fits."""

    @property
    def reach(self) -> int:
        return len(set(self.units.values()))


def uncounted(units: pl.DataFrame, name: str) -> Dataset:
    """Units that are still being built, as a dataset in which to look them up."""
    blank = pl.DataFrame(schema=UNIT_SCHEMA).drop("unit_id", "name", "county").clear(units.height)
    table = units.with_columns(blank).with_columns(population=pl.lit(1, pl.Int64))
    table = table.select(*UNIT_SCHEMA, pl.exclude(*UNIT_SCHEMA))
    return Dataset(name=name, units=table, edges=pl.DataFrame(schema=EDGE_SCHEMA))


def _matched(column: int, rows: list[Row], unit_of: Callable[[Row], str]) -> RowKeys:
    keys = RowKeys(column)
    for row in rows:
        try:
            keys.units[row.number] = unit_of(row)
        except InputError as error:
            keys.faults[row.number] = str(error)
    return keys


def by_other_keys(table: Table, selector: Selector, count_at: int) -> RowKeys:
    try:
        columns = UnitColumns(table, selector, taken=[count_at], areas=False)
    except InputError:
        if any(is_cso_column(table, at) for at in range(len(table.header))):
            raise
        return RowKeys(0)

    def unit_of(row: Row) -> str:
        selection = columns.select(row)
        (unit,) = selection.units
        if selection.is_part:
            raise InputError(f"it is only part of {selector.dataset.describe(unit)}: add them up")
        return unit

    known = [row for row in table.rows if any(map(selector.finder.knows, columns.texts(row)))]
    return _matched((columns.ids + columns.names)[0], known, unit_of)


def checked_against_names(keys: RowKeys, table: Table, selector: Selector) -> RowKeys:
    """Without the rows whose name is another unit's than their id."""
    finder, roles = selector.finder, list(map(role_of, table.header))
    named = (at for at, role in enumerate(roles) if role == "name")
    names = [at for at in named if names_units(table.values(at), finder.knows)]
    counties = [at for at, role in enumerate(roles) if role == "county"]

    def unit_of(row: Row) -> str:
        said, places = ([row.cells[at] for at in columns] for columns in (names, counties))
        return finder.match([keys.units[row.number]], names=said, places=places).unit_id

    return _matched(keys.column, [row for row in table.rows if row.number in keys.units], unit_of)
