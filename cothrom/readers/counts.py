"""Matches a table of counts to units: a row per unit, or the CSO's long format."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset
from cothrom.model.selection import Selector
from cothrom.model.unit_finder import canonical_id
from cothrom.readers.count_keys import RowKeys, by_other_keys, checked_against_names
from cothrom.readers.roles import role_of
from cothrom.tables.cells import fold, read_number, read_whole_number
from cothrom.tables.grid import Row
from cothrom.tables.read import Table, TableSource, read_table

POPULATION_NAME = re.compile(r"(tot|total)?pop(ulation)?\d*|persons|people|t11agett|p0010001")
"""Folded names of a total population, with those of the Irish and the American census."""

FindingKind = Literal[
    "missing", "unreadable", "negative", "fractional", "duplicate", "uncounted",
    "unmatched", "total", "leading_zeros",
]  # fmt: skip
_HARMLESS = ("unmatched", "total", "leading_zeros")
_BLANK = ("", "-", "..", "na", "n/a", "nan", "null", "none")
_TOTAL = re.compile(r"(grand|state|national)?total|totalpopulation|sum|all|state|ireland|ie0")
_ID_NAME = re.compile(r".*(id|code)(str)?\d*")


@dataclass(frozen=True)
class CountFinding:
    kind: FindingKind
    message: str
    """It leaves out the unit, for the caller to put in front by name."""
    unit_id: str | None = None
    row: int | None = None
    count: int | None = None
    """The people in a row that was not used."""

    @property
    def is_fault(self) -> bool:
        """Whether it leaves a unit without a count."""
        return self.kind not in _HARMLESS


@dataclass(frozen=True)
class Counts:
    source: str
    column: str
    """The column read, and any selection of rows."""
    values: dict[str, int]
    """{unit id: count} for the units that have one sound count."""
    findings: tuple[CountFinding, ...]

    def require_complete(self, describe: Callable[[str], str] = str) -> dict[str, int]:
        """`values`, if every unit has one. `describe` names a unit in the refusal."""
        faults = [
            f"{describe(finding.unit_id)} {finding.message}"
            for finding in self.findings
            if finding.is_fault and finding.unit_id is not None
        ]
        if not faults:
            return self.values
        strays = [finding.message for finding in self.findings if finding.kind == "unmatched"]
        raise InputError(
            f"{self.source} gives no usable {self.column} for {len(faults):,} of the units: "
            f"{listing(faults)}. "
            + (f"Also, {listing(strays, 3)}. " if strays else "")
            + "Give each unit one row, with a whole number of 0 or more."
        )


def read_counts(
    source: TableSource,
    unit_ids: Iterable[str] | Dataset,
    *,
    column: str | None = None,
    id_column: str | None = None,
    select: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Counts:
    """Reads a count for each unit, and lists what is wrong with the rest.

    The id column is found by its values, and `column` by its name unless given. `select` keeps
    the rows of a long table that have these values: {"Statistic": "Population - 2022"}. In a
    CSO table, `column` may name the statistic instead. Given a dataset in place of its ids, rows
    may also name units as a plan's do: by code, or by name and county.
    """
    selector = Selector.of(unit_ids) if isinstance(unit_ids, Dataset) else None
    unit_ids = list(unit_ids.unit_ids if isinstance(unit_ids, Dataset) else unit_ids)
    select = dict(select or {})
    table = read_table(source, header_rank=partial(_header_rank, column=column), sheet=sheet)
    if column and (holder := _statistic_column(table, column)):
        select, column = {holder: column} | select, "value"
    count_at = table.column(column) if column else _count_column(table)
    table = replace(table, rows=_selected(table, select))
    keys = _row_keys(table, unit_ids, selector, id_column, count_at)
    id_at = keys.column
    rows_of: dict[str, list[Row]] = defaultdict(list)
    strays: list[Row] = []
    for row in table.rows:
        unit = keys.units.get(row.number)
        (strays if unit is None else rows_of[unit]).append(row)
    _refuse_unselected(table, list(rows_of.values()), count_at)
    read = {unit: _read_unit(unit, rows_of.get(unit, []), count_at) for unit in unit_ids}
    values = {unit: count for unit, count in read.items() if isinstance(count, int)}
    findings = (
        *(finding for finding in read.values() if isinstance(finding, CountFinding)),
        *_stray_findings(strays, keys, count_at, sum(values.values())),
        *_zero_findings({unit: rows[0].cells[id_at] for unit, rows in rows_of.items()}),
    )
    chosen = "".join(f", {name} = {value}" for name, value in select.items())
    return Counts(table.source, table.header[count_at] + chosen, values, findings)


def _header_rank(cells: Sequence[str], column: str | None) -> int:
    """A title may say "Population" too, so a header also needs something like an id."""
    keys = [key for key in map(fold, cells) if key]
    wanted = [fold(column or "value"), "value"]
    has_count = any(key in wanted or POPULATION_NAME.fullmatch(key) for key in keys)
    has_ids = any(_ID_NAME.fullmatch(key) for key in keys)
    return has_count * (2 if has_ids else any(role_of(key) in ("id", "name") for key in keys))


def _statistic_column(table: Table, statistic: str) -> str | None:
    """The column of a long table in which `statistic` is a value, unless it is a column itself."""
    keys = list(map(fold, table.header))
    if fold(statistic) in keys or "value" not in keys:
        return None
    holders = (i for i, key in enumerate(keys) if key.startswith("statistic"))
    found = (i for i in holders if fold(statistic) in map(fold, set(table.values(i))))
    return next((table.header[i] for i in found), None)


def _matcher(unit_ids: list[str]) -> Callable[[str], str | None]:
    exact = set(unit_ids)
    loose = defaultdict(list)
    for unit in exact:
        loose[canonical_id(unit)].append(unit)

    @cache
    def unit_of(text: str) -> str | None:
        units = [text] if text in exact else loose.get(canonical_id(text), [])
        return units[0] if len(units) == 1 else None

    return unit_of


def _count_column(table: Table) -> int:
    keys = list(map(fold, table.header))
    named = [i for i, key in enumerate(keys) if POPULATION_NAME.fullmatch(key)]
    named = named or [i for i, key in enumerate(keys) if key in ("value", "count", "total")]
    if len({tuple(table.values(i)) for i in named}) == 1:
        return named[0]
    top = table.rows[:20]
    numeric = (i for i in range(len(keys)) if any(read_number(row.cells[i]) for row in top))
    choices = listing((table.header[i] for i in named or numeric), 30)
    raise InputError(
        f"{table.source} does not show which column is the population. "
        f"Choose one with --population: {choices or 'none holds numbers'}."
    )


def _row_keys(
    table: Table, unit_ids: list[str], selector: Selector | None, given: str | None, count_at: int
) -> RowKeys:
    """Ids decide where they match most units: a code can outlive a change of boundary."""
    unit_of = _matcher(unit_ids)
    id_at = table.column(given) if given else _id_column(table, unit_of, count_at)
    rows = () if id_at is None else ((row.number, row.cells[id_at]) for row in table.rows)
    keys = RowKeys(id_at or 0, {n: unit for n, text in rows if (unit := unit_of(text))})
    if selector and 2 * keys.reach > len(unit_ids):
        return checked_against_names(keys, table, selector)
    if selector and (others := by_other_keys(table, selector, count_at)).reach > keys.reach:
        return others
    if id_at is None:
        raise InputError(
            f"No column of {table.source} holds the units' ids{', codes or names' * bool(selector)}"
            f". Its columns are {listing(table.header, 12)}. Use a table that has the same ids as "
            "the map."
        )
    return keys


def _id_column(table: Table, unit_of: Callable[[str], str | None], count_at: int) -> int | None:
    """The column that matches the most units. A name like an id's settles a tie."""
    merit = {
        i: (len({*map(unit_of, table.values(i))} - {None}), bool(_ID_NAME.fullmatch(fold(title))))
        for i, title in enumerate(table.header)
        if i != count_at
    }
    most = max(merit.values(), default=(0, False))
    if not most[0]:
        return None
    best = [i for i in merit if merit[i] == most]
    if len({tuple(map(unit_of, table.values(i))) for i in best}) > 1:
        raise InputError(
            f"{table.source} has several columns that could hold the units' ids: "
            f"{listing(table.header[i] for i in best)}. Keep one, or name it."
        )
    return best[0]


def _selected(table: Table, select: Mapping[str, str]) -> list[Row]:
    rows = table.rows
    for name, wanted in select.items():
        at = table.column(name)
        choices = sorted({row.cells[at] for row in rows})
        kept = {choice for choice in choices if choice == str(wanted)} or {
            choice for choice in choices if _loose(choice) == _loose(str(wanted))
        }
        if len(kept) != 1:
            raise InputError(
                f"{table.source} has no rows where {name} is {wanted!r}. "
                f"Choose one of {listing(map(repr, choices), 20)}."
            )
        rows = [row for row in rows if row.cells[at] in kept]
    return rows


def _loose(text: str) -> str:
    return fold(canonical_id(text))


def _refuse_unselected(table: Table, groups: list[list[Row]], count_at: int) -> None:
    """A column that varies among the rows of most units is a dimension, not a slip."""
    repeated = [rows for rows in groups if len(rows) > 1]
    dimensions = []
    for at, title in enumerate(table.header):
        seen = [{row.cells[at] for row in rows} for rows in repeated]
        if at != count_at and 2 * sum(len(values) > 1 for values in seen) > len(groups):
            dimensions.append(f"{title} is {listing(map(repr, sorted(set().union(*seen))), 12)}")
    if dimensions:
        raise InputError(
            f"{table.source} has several rows for each unit: {'; '.join(dimensions[:8])}. "
            "Choose the rows with --select COLUMN=VALUE."
        )


def _read_unit(unit: str, rows: list[Row], count_at: int) -> int | CountFinding:
    if not rows:
        return CountFinding("uncounted", "has no row", unit)
    number, text = rows[0].number, rows[0].cells[count_at]
    if len(rows) > 1:
        where = listing(row.number for row in rows)
        return CountFinding("duplicate", f"is in rows {where}", unit, number)
    value = read_number(text)
    kind: FindingKind
    if text.lower() in _BLANK:
        kind, fault = "missing", "no count"
    elif value is None:
        kind, fault = "unreadable", f"{text!r} (write digits alone, such as 1234)"
    elif value < 0:
        kind, fault = "negative", f"the negative count {text}"
    elif value != int(value):
        kind, fault = "fractional", f"the fractional count {text}"
    else:
        return int(value)
    return CountFinding(kind, f"has {fault} in row {number}", unit, number)


def _stray_findings(
    rows: list[Row], keys: RowKeys, count_at: int, matched: int
) -> list[CountFinding]:
    """Rows that match no unit. Those without a count are footnotes."""
    counts = {row: read_whole_number(row.cells[count_at]) for row in rows if row.cells[count_at]}
    everything = matched + sum(count or 0 for count in counts.values())
    findings, id_at = [], keys.column
    for row, count in counts.items():
        text = row.cells[count_at]
        if (count and 2 * count == everything) or any(
            _TOTAL.fullmatch(fold(cell)) for cell in _labels(row, id_at)
        ):
            rest = "" if count == matched else f", where the units add up to {matched:,}"
            message = f"row {row.number} is a total of {text}{rest}, and was left out"
            findings.append(CountFinding("total", message, row=row.number, count=count))
        else:
            message = f"{row.cells[id_at]!r} in row {row.number} (count {text}) matches no unit"
            if fault := keys.faults.get(row.number):
                message += f" ({fault.rstrip('.')})"
            findings.append(CountFinding("unmatched", message, row=row.number, count=count))
    return findings


def _labels(row: Row, id_at: int) -> Sequence[str]:
    """Where a row may call itself a total. Elsewhere, "All" could be an age or a sex."""
    return row.cells[id_at : id_at + 2] if row.cells[id_at] else row.cells


def _zero_findings(spelling_of: dict[str, str]) -> list[CountFinding]:
    respelt = [
        f"{text} as {unit}"
        for unit, text in spelling_of.items()
        if text != unit and text.lstrip("0") == unit.lstrip("0")
    ]
    message = (
        f"{len(respelt):,} ids were matched without their leading zeros: {listing(respelt, 3)}"
    )
    return [CountFinding("leading_zeros", message)] if respelt else []
