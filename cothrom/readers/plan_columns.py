"""Works out what each column of a plan's table means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cothrom.errors import InputError, listing
from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.roles import Role, role_of
from cothrom.readers.roster import split_seats
from cothrom.readers.unit_columns import names_units
from cothrom.tables.cells import fold, read_number
from cothrom.tables.read import Table

_IRISH_TITLES = ("glename", "gaeilge", "irish", "ainm")


def header_rank(cells: Sequence[str], constituency: str | None = None) -> int:
    """How much a row looks like a plan's header. `constituency` is the user's name for that."""
    roles = set(map(role_of, cells))
    named = constituency is not None and fold(constituency) in map(fold, cells)
    if not (named or roles & {"constituency", "new", "to"}) or sum(map(bool, cells)) < 2:
        return 0
    return 2 if roles & {"id", "name"} else 1


@dataclass(frozen=True)
class Columns:
    """Positions in the table."""

    constituency: int
    seats: int | None
    origin: int | None
    lists_transfers: bool
    """Whether the header says that the rows are moves."""
    seats_may_be_the_origins: bool
    """As in a file that we wrote, to which a `to` column was added."""


def find_columns(table: Table, *, constituency: str | None, seats: str | None) -> Columns:
    roles = list(map(role_of, table.header))

    def having(*wanted: Role | None) -> list[int]:
        return [i for i, role in enumerate(roles) if role in wanted]

    if constituency is not None:
        target = table.column(constituency)
    else:
        candidates = having("to", "new") or having("constituency") or having("label")
        found = _only(table, candidates, "constituency", "name")
        if found is None:
            raise InputError(
                f"{table.source} has no constituency column: its header is "
                f"{listing(filter(None, table.header), 12) or 'missing'}. A plan's header is "
                "unit_id,constituency,seats, and that of a list of transfers is unit_id,from,to. "
                "Or name the column with --name-column."
            )
        target = found
    new_seats = [i for i in having("seats") if re.match("new|to(?!tal)", fold(table.header[i]))]
    seats_at = (
        table.column(seats)
        if seats
        else _only(table, new_seats or having("seats"), "seats", "seats")
    )
    # Beside a "to" column, a plain "constituency" is where the unit is now.
    origins = having("from") or (having("constituency") if roles[target] in ("to", "new") else [])
    origins = [i for i in origins if i != target]
    if len(origins) > 1:
        titles = listing(table.header[i] for i in origins)
        raise InputError(f"{table.source} has several columns of origin: {titles}. Keep one.")
    origin = origins[0] if origins else None
    return Columns(
        constituency=target,
        seats=seats_at,
        origin=origin,
        lists_transfers=roles[target] == "to" or bool(origins),
        seats_may_be_the_origins=not (seats or new_seats or seats_at is None or origin is None)
        and (origin < seats_at < target or roles[origin] == "constituency"),
    )


def lists_units(table: Table, finder: UnitFinder, unit_count: int) -> bool:
    """Whether a map's features are units. A few constituencies may be named like units too."""
    if "unitid" in map(fold, table.header):
        return True
    roles = list(map(role_of, table.header))
    is_long = 2 * len(table.rows) > unit_count
    columns = (i for i, role in enumerate(roles) if role in ("id", "name"))
    return (is_long or "to" in roles) and any(
        names_units(table.values(i), finder.knows) for i in columns
    )


def find_polygon_columns(
    table: Table, *, constituency: str | None, seats: str | None
) -> tuple[int, int | None]:
    """The columns of the names and of the seats, in the attributes of constituency polygons."""
    roles = list(map(role_of, table.header))
    seat_columns = [i for i, role in enumerate(roles) if role == "seats"]
    seats_at = table.column(seats) if seats else _only(table, seat_columns, "seats", "seats")
    if constituency is not None:
        return table.column(constituency), seats_at
    others = [i for i in range(len(roles)) if i != seats_at]
    others = [i for i in others if not fold(table.header[i]).startswith(_IRISH_TITLES)] or others
    worded = [i for i in others if any(read_number(value) is None for value in table.values(i))]
    candidates = (
        [i for i in worded if all(split_seats(value)[1] for value in table.values(i))]
        or [i for i in others if roles[i] in ("constituency", "new")]
        or [i for i in others if roles[i] == "name"]
        or [i for i in others if roles[i] == "label" or i == districtbuilder_ids(table)]
        or worded
        or others
    )
    name_at = _only(table, candidates, "constituency", "name")
    if name_at is None:
        raise InputError(f"{table.source} has no attribute that names constituencies. Add one.")
    return name_at, seats_at


def _only(table: Table, positions: list[int], what: str, flag: str) -> int | None:
    """The one column among `positions`. Copies of one column count as one."""
    if len({tuple(table.values(i)) for i in positions}) > 1:
        raise InputError(
            f"{table.source} has several columns that could give the {what}: "
            f"{listing(table.header[i] for i in positions)}. "
            f"Keep one, or choose it with --{flag}-column."
        )
    return positions[0] if positions else None


def districtbuilder_ids(table: Table) -> int | None:
    """The column of district numbers, if DistrictBuilder wrote the polygons. 0 is no district."""
    titles = list(map(fold, table.header))
    found = (titles.index(title) for title in ("id", "featureid") if title in titles)
    return next(found, None) if "contiguity" in titles else None
