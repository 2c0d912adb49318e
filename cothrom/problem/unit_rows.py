"""Reads a table whose rows each name a unit, in any of the ways that a plan may."""

from collections.abc import Iterator, Sequence

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.plan_columns import role_of
from cothrom.tables.grid import Row
from cothrom.tables.read import Table, TableSource, read_table


def _header_rank(cells: Sequence[str]) -> int:
    return int(any(role_of(title) in ("id", "name") for title in cells))


def read_unit_table(source: TableSource) -> Table:
    table = read_table(source, header_rank=_header_rank)
    if not _header_rank(table.header):
        raise InputError(
            f"{table.source} has no column of units: its header is {listing(table.header)}. "
            "Give their ids, codes or names in a column called unit_id."
        )
    if not table.rows:
        raise InputError(f"{table.source} has no rows under its header. Add a row for each unit.")
    return table


def unit_rows(table: Table, dataset: Dataset) -> Iterator[tuple[str, Row]]:
    """Each row with the id of its unit."""
    finder = UnitFinder(dataset)
    roles = list(map(role_of, table.header))
    for row in table.rows:
        ids, names, places = (
            [cell for cell, role in zip(row.cells, roles, strict=True) if role == wanted]
            for wanted in ("id", "name", "place")
        )
        try:
            yield finder.match(ids, names=names, places=places).unit_id, row
        except InputError as error:
            raise InputError(f"{table.source}, row {row.number}: {error}") from None


def find_units(texts: Sequence[str], finder: UnitFinder, source: str) -> tuple[str, ...]:
    """The sorted ids of units given by id, code or name."""
    try:
        return tuple(sorted({finder.find(str(text)) for text in texts}))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
