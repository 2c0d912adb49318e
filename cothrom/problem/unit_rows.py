"""Reads a table whose rows each name a unit, in any of the ways that a plan may."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from cothrom.errors import InputError
from cothrom.model.selection import Selection, Selector
from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.roles import role_of
from cothrom.readers.unit_columns import UnitColumns, with_header
from cothrom.tables.archives import TABLE_ENDINGS
from cothrom.tables.cells import clean
from cothrom.tables.grid import Row
from cothrom.tables.read import Table, TableSource, read_table


def is_table_name(text: str) -> bool:
    return text.lower().endswith((*TABLE_ENDINGS, ".zip", ".gz"))


def _header_rank(cells: Sequence[str]) -> int:
    roles = set(map(role_of, cells))
    return 2 if roles & {"id", "name"} else int(bool(roles & {"town", "lea", "county"}))


def read_unit_table(source: TableSource, selector: Selector) -> Table:
    """A bare list needs no header."""
    table = read_table(source, header_rank=_header_rank)
    if len(table.header) == 1:
        table = with_header(table, selector.knows)
        table = table if table.header[0] else replace(table, header=("unit_id",))
    if not table.rows:
        raise InputError(f"{table.source} has no rows under its header. Add a row for each unit.")
    return table


def unit_rows(
    table: Table, columns: UnitColumns, among: Collection[str] = ()
) -> Iterator[tuple[Selection, Row]]:
    """Each row but the footers, with the units that it names."""
    for row in table.rows:
        try:
            if not columns.is_footer(row):
                yield columns.select(row, among=among), row
        except InputError as error:
            raise InputError(f"{table.source}, row {row.number}: {error}") from None


def select_units(
    text: object, selector: Selector, source: str, among: Collection[str] = ()
) -> Selection:
    """A unit by id, code or name, or those of a place."""
    try:
        return selector.select([clean(text)], among=among)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def find_units(texts: Sequence[str], finder: UnitFinder, source: str) -> tuple[str, ...]:
    """The sorted ids of units given by id, code or name."""
    try:
        return tuple(sorted({finder.find(str(text)) for text in texts}))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
