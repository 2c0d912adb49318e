"""The habits of other redistricting tools' files: bare pairs, numbered districts, no seats."""

import re
from dataclasses import replace

from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.roles import role_of
from cothrom.readers.unit_columns import with_header
from cothrom.tables.cells import fold, read_whole_number
from cothrom.tables.grid import Row
from cothrom.tables.read import Table

UNASSIGNED = re.compile(r"-1?|Z{2,3}|(?i:n/?a|nan|inf|none|null|unassigned)")
"""Districtr writes -1, the US Census Bureau ZZ, and R NA, for a unit that is in no district."""
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_DISTRICTR_TITLE = re.compile(r"id-.+-\d+-\w+")
_DISTRICTBUILDER_HEADER = re.compile(r"[A-Z]+ID,DISTRICT")


def as_plan_table(table: Table, finder: UnitFinder) -> tuple[Table, list[str]]:
    """With a header that says which column is which, and notes on what that assumed."""
    table = _without_blank_columns(table)
    if len(table.header) == 1:
        table = _split_at_spaces(table)
    if _DISTRICTR_TITLE.fullmatch(table.header[0]) and len(table.header) == 2:
        # It joins the districts of a unit that has several, which is then assigned twice.
        rows = [Row(n, (unit, one)) for n, (unit, all_) in table.rows for one in all_.split("_")]
        return replace(table, header=("unit_id", "assignment"), rows=rows), []
    if _DISTRICTBUILDER_HEADER.fullmatch(",".join(table.header)) and "0" in table.values(1):
        return table, [
            "Warning: district 0 was read as a constituency. If DistrictBuilder wrote the file, "
            "its units are unassigned."
        ]
    table = with_header(table, finder.knows)
    roles = set(map(role_of, table.header))
    if roles <= {None, "id", "name"} and (titles := _titles(table, finder)):
        title = table.header[titles.index("constituency")] or f"{titles.index('constituency') + 1}"
        is_plain = fold(title) in ("value", "group")
        notes = [] if is_plain else [f"The constituencies were read from column {title}."]
        return replace(table, header=titles), notes
    return table, []


def _without_blank_columns(table: Table) -> Table:
    """A separator may end every line."""
    kept = [at for at, title in enumerate(table.header) if title or any(table.values(at))]
    if len(kept) == len(table.header):
        return table
    rows = [Row(number, tuple(cells[at] for at in kept)) for number, cells in table.rows]
    return replace(table, header=tuple(table.header[at] for at in kept), rows=rows)


def _split_at_spaces(table: Table) -> Table:
    header, *rows = (cells[0].split() for cells in (table.header, *(it.cells for it in table.rows)))
    if any(len(cells) != 2 for cells in (header, *rows)):
        return table
    pairs = [Row(row.number, tuple(cells)) for row, cells in zip(table.rows, rows, strict=True)]
    return replace(table, header=tuple(header), rows=pairs)


def _titles(table: Table, finder: UnitFinder) -> tuple[str, ...] | None:
    """For a column of units beside one whose values repeat; without a header, seats may follow."""
    width = len(table.header)
    has_seats = width == 3 and not any(table.header) and _is_named_with_seats(table)
    if width != 2 and not has_seats:
        return None
    first, second = (sum(map(finder.knows, set(table.values(at)))) for at in (0, 1))
    labels = set(table.values(int(first >= second)))
    if not (first or second) or (any(table.header) and len(labels) == len(table.rows)):
        return None
    pair = ("unit_id", "constituency") if first >= second else ("constituency", "unit_id")
    return (*pair, "seats")[:width]


def _is_named_with_seats(table: Table) -> bool:
    return all(
        read_whole_number(name) is None and read_whole_number(seats)
        for _, (_, name, seats) in table.rows
    )
