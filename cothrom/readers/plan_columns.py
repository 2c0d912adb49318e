"""Works out what each column of a plan's table means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cothrom.errors import InputError, listing
from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.roster import split_seats
from cothrom.tables.cells import fold, read_number
from cothrom.tables.read import Table

Role = Literal["id", "name", "place", "constituency", "new", "from", "to", "seats"]

_UNIT = "(?:cso)?(?:unit|ed|ded|(?:district)?electoraldivision|division|toghroinn|node|precinct)s?"
_CONSTITUENCY = "(?:dail)?(?:constituency|constituencies|district|toghlach|cheantar)(?:name)?"
_MOVED = "(?:move|moved|transfer|transferred)?"
_HEADERS: dict[Role, str] = {
    "id": rf"{_UNIT}|(?:{_UNIT})?(?:id|idstr|guid|geoid|geogid|code|cd|no|number)\d*",
    "name": rf"(?:{_UNIT})?(?:name|nm|ainm|english|gaeilge|irish)(?:english|irish)?"
    rf"|(?:english|irish)name|nameof{_UNIT}|geogdesc",
    "place": "(?:county|contae)(?:name|eng|english|gae|gaeilge|city|orcity)?|co|council"
    "|local(?:area|authority)|(?:cso)?lea|localelectoralarea",
    "constituency": rf"(?:nameof)?{_CONSTITUENCY}\d*|const?|conseat|assignment",
    "new": rf"(?:new|proposed){_CONSTITUENCY}|{_CONSTITUENCY}(?:new|proposed)",
    "from": rf"(?:{_MOVED}from|old|current|existing)(?:{_CONSTITUENCY})?|{_CONSTITUENCY}from",
    "to": rf"(?:{_MOVED}(?:to|into)|destination)(?:{_CONSTITUENCY})?|{_CONSTITUENCY}to",
    "seats": "(?:new|to|no|noof|num|numberof|total)?(?:seats?|tds|members|suiochain)(?:count)?"
    "|magnitude",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADERS.items()}
_SAMPLE = 200


def role_of(title: str) -> Role | None:
    key = fold(title)
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(key)), None)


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

    ids: list[int]
    names: list[int]
    places: list[int]
    constituency: int
    seats: int | None
    origin: int | None
    lists_transfers: bool
    """Whether the header says that the rows are moves."""


def find_columns(
    table: Table, finder: UnitFinder, *, constituency: str | None, seats: str | None
) -> Columns:
    roles = list(map(role_of, table.header))

    def having(*wanted: Role | None) -> list[int]:
        return [i for i, role in enumerate(roles) if role in wanted]

    if constituency is not None:
        target = table.column(constituency)
    else:
        candidates = having("to", "new") or having("constituency")
        found = _only(table, candidates, "constituency", "name")
        if found is None:
            raise InputError(
                f"{table.source} has no constituency column: its header is "
                f"{listing(filter(None, table.header), 12)}. A plan's header is "
                "unit_id,constituency,seats, and that of a list of transfers is unit_id,from,to. "
                "Or name the column with --name-column."
            )
        target = found
    seats_at = table.column(seats) if seats else _only(table, having("seats"), "seats", "seats")
    # Beside a "to" column, a plain "constituency" is where the unit is now.
    origins = having("from") or (having("constituency") if roles[target] in ("to", "new") else [])
    origins = [i for i in origins if i != target]
    if len(origins) > 1:
        titles = listing(table.header[i] for i in origins)
        raise InputError(f"{table.source} has several columns of origin: {titles}. Keep one.")

    def naming_units(*wanted: Role | None) -> list[int]:
        free = (i for i in having(*wanted) if i not in (target, seats_at))
        return [i for i in free if _names_units(table.values(i), finder)]

    ids, names = naming_units("id"), naming_units("name")
    # A column called "id" or "no." beside ours may hold row numbers that look like ids.
    ids = [i for i in ids if fold(table.header[i]) == "unitid"] or ids
    if not ids and not names:
        ids = [i for i in having("id", "name") if i != target][:1] or naming_units(None)
    if not ids and not names:
        raise InputError(
            f"{table.source} has no column of units among {listing(filter(None, table.header))}. "
            "Give their ids, codes or names in a column called unit_id."
        )
    return Columns(
        ids=ids,
        names=names,
        places=[i for i in having("place") if i != target],
        constituency=target,
        seats=seats_at,
        origin=origins[0] if origins else None,
        lists_transfers=roles[target] == "to" or bool(origins),
    )


def lists_units(table: Table, finder: UnitFinder, unit_count: int) -> bool:
    """Whether a map's features are units. A few constituencies may be named like units too."""
    if "unitid" in map(fold, table.header):
        return True
    roles = list(map(role_of, table.header))
    is_long = 2 * len(table.rows) > unit_count
    columns = (i for i, role in enumerate(roles) if role in ("id", "name"))
    return (is_long or "to" in roles) and any(
        _names_units(table.values(i), finder) for i in columns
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
    worded = [i for i in others if any(read_number(value) is None for value in table.values(i))]
    candidates = (
        [i for i in worded if all(split_seats(value)[1] for value in table.values(i))]
        or [i for i in others if roles[i] in ("constituency", "new")]
        or [i for i in others if roles[i] == "name"]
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


def _names_units(values: list[str], finder: UnitFinder) -> bool:
    """Tells a column of units from one of row numbers or of another system's ids."""
    filled = [value for value in values if value]
    sample = filled[:: len(filled) // _SAMPLE + 1]
    return 2 * sum(map(finder.knows, sample)) >= max(len(sample), 1)
