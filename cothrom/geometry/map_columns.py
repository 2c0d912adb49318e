"""Finds the id, name and county columns of a map's table, and reads further columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.model.unit_finder import canonical_id
from cothrom.tables.cells import clean, fold, read_number
from cothrom.tables.read import Table

# Patterns for folded titles. The first that any column matches decides.
_ID = (
    "edguid", r".*guid\d*", r"geoid\d*", "id|cd|code|ed(id|code)(str)?",
    r"(?!(object|feature|(ogc)?f)id).*(id|code)\d*",
)  # fmt: skip
_PLAINLY_ID = (r"(ed)?guid|geoid\d*|id|cd",)
_SERVES_AS_ID = ("featureid", r"(object|(ogc)?f)id\d*", "name")
_NAME = (
    r"(unit)?name\d*", "ed(english|name)|nm|english|(electoral)?division",
    r"(?!county|council|state|province).*name\d*",
    r"engname(v|value)?|(?!county|council).*(english|(name|nm)(en|eng))|nameofed|geogdesc|ainm|label",
)  # fmt: skip
_COUNTY = (
    "county", r"county(eng|english|name)\d*|contae", "localarea|council|localauthority",
    r"county(fp|fips|code|cod|id)\d*",
)  # fmt: skip
DESCRIPTIVE = {
    "local_area": "localarea",
    "code": "code|edidstr|edcode",
    "name_irish": "nameirish|edgaeilge|glename(v|value)?",
    "council": "council",
    "lea": "lea|csolea",
}
"""Text columns that are always kept, because plans may name units by them."""


def id_column(table: Table, given: str | None) -> int:
    if given:
        return table.column(given)
    every = list(range(len(table.header)))
    varied = [at for at in every if 2 * len(set(table.values(at))) > len(table.rows)]
    # A county's id repeats too often to be the units'. But repeats in a column that is plainly
    # the id are a fault to report, not a reason to use the row numbers.
    searches = ((every, ["unitid"]), (varied, _ID), (every, _PLAINLY_ID), (varied, _SERVES_AS_ID))
    for candidates, patterns in searches:
        if (at := _find(table, candidates, patterns, "id")) is not None:
            return at
    raise InputError(
        f"{table.source} does not show which column has the units' ids. "
        f"Choose one with --id-column: {listing(table.header, 30) or 'it has no columns'}."
    )


def optional_column(table: Table, role: str, given: str | None) -> int | None:
    """The `name` or the `county` column."""
    if given is not None:
        return table.column(given) if given else None
    filled = [at for at in range(len(table.header)) if any(table.values(at))]
    return _find(table, filled, _NAME if role == "name" else _COUNTY, role)


def _find(table: Table, columns: list[int], patterns: Sequence[str], role: str) -> int | None:
    for pattern in patterns:
        found = [at for at in columns if re.fullmatch(pattern, fold(table.header[at]))]
        if len({tuple(table.values(at)) for at in found}) > 1:
            raise InputError(
                f"{table.source} has several columns that could be the {role}: "
                f"{listing(table.header[at] for at in found)}. Choose one with --{role}-column."
            )
        if found:
            return found[0]
    return None


def rows_by_id(cells: Iterable[object], ids: Sequence[str]) -> list[list[int]]:
    """For each id, the positions of the cells that spell it: exactly, or else in another way."""
    exact, loose = defaultdict(list), defaultdict(list)
    texts = list(map(clean, cells))
    for position, text in enumerate(texts):
        exact[text].append(position)
    if not all(unit in exact for unit in ids):
        for position, text in enumerate(texts):
            loose[canonical_id(text)].append(position)
    return [exact.get(unit) or loose.get(canonical_id(unit), []) for unit in ids]


def joined_column(table: Table, title: str, ids: Sequence[str]) -> list[str]:
    """A cell for each id, from a table in which some other column holds the ids."""
    at = table.column(title)
    matches = (rows_by_id(table.values(key), ids) for key in range(len(table.header)) if key != at)
    rows_of: list[list[int]] = max(
        matches, key=lambda match: sum(map(bool, match)), default=[[]] * len(ids)
    )
    cells = table.values(at)
    values = [{cells[row] for row in rows} or {""} for rows in rows_of]
    if torn := [unit for unit, found in zip(ids, values, strict=True) if len(found) > 1]:
        raise InputError(
            f"{table.source} gives several values of {title} for {listing(torn)}. "
            "Keep columns from a table with one row for each unit."
        )
    return [next(iter(found)) for found in values]


def typed(title: str, cells: Sequence[str]) -> pl.Series:
    """Numbers if every filled cell is one, and none has the leading zero of a code."""
    numbers = [None if re.match(r"0\d", cell) else read_number(cell) for cell in cells]
    filled = [number for number, cell in zip(numbers, cells, strict=True) if cell]
    if title in DESCRIPTIVE or not all(n is not None and abs(n) < 1 << 53 for n in filled):
        return pl.Series(title, [cell or None for cell in cells], pl.String)
    column = pl.Series(title, [None if n is None else float(n) for n in numbers], pl.Float64)
    return column.cast(pl.Int64) if (column == column.round()).all() else column
