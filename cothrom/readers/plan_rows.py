"""A plan from a table's rows: every unit, or only those that move from a baseline."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.model.selection import Selection, Selector
from cothrom.readers.assignments import SPREADSHEET_ERROR, UNASSIGNED
from cothrom.readers.plan_columns import Columns
from cothrom.readers.roster import Roster, name_key, read_seats, split_seats, with_distinct_names
from cothrom.readers.unit_columns import UnitColumns
from cothrom.tables.grid import Row
from cothrom.tables.read import Table

_MOST_FAULTS = 10
_ORIGIN_SEATS_NOTE = (
    "The column {} was read as the seats of the constituency that a unit leaves, where it matches "
    "them. To give the destination those seats, call the column 'new seats'."
)


@dataclass(frozen=True)
class _Entry:
    row: Row
    selection: Selection
    constituency: str


@dataclass(frozen=True, kw_only=True)
class RowReader:
    """Reads one table once."""

    table: Table
    columns: Columns
    units: UnitColumns
    selector: Selector
    roster: Roster
    required: Collection[str]
    """The units that the plan must assign."""
    title: str
    notes: list[str] = field(default_factory=list)

    @property
    def dataset(self) -> Dataset:
        return self.selector.dataset

    def whole_plan(self) -> Plan:
        keys = self._assign(self._assignment)
        self._require(
            keys,
            "Add a row for each. If the file lists only transfers from the "
            "baseline, call its constituency column 'to', or pass --transfers.",
        )
        return self._plan(keys)

    def transfers_from(self, baseline: Plan, *, is_certain: bool) -> Plan:
        """`is_certain` says that the user, and not just the header, called them transfers."""
        moves, before = self._assign(self._transfer), self.roster.before
        moved = sum(before.get(unit) != key for unit, key in moves.items())
        lists_most = 2 * min(len(moves) - moved, len(self.table.rows)) > len(self.required)
        if lists_most and not (is_certain or self._has_stays):
            remedy = "It lists most units, so it is read as a whole plan. Add a row for each, "
            self._require(moves, remedy + "or keep only the rows of the units that move.")
        keys = before | moves
        self._require(keys, f"The baseline, {baseline.title}, does not cover them: add their rows.")
        plan = self._plan(keys)
        notes = (
            f"Read as transfers from {baseline.title}: {moved:,} of its units moved.",
            *_seat_changes(with_distinct_names(baseline), plan),
            *plan.notes,
            *(f"Of the baseline: {note}" for note in baseline.notes),
        )
        return replace(plan, notes=notes, is_transfers=True)

    def _plan(self, keys: dict[str, str]) -> Plan:
        return self.roster.plan(keys, title=self.title, notes=[*dict.fromkeys(self.notes)])

    def _assign(self, read_row: Callable[[Row], _Entry | None]) -> dict[str, str]:
        """{unit id: constituency key}."""
        entries: dict[str, list[_Entry]] = defaultdict(list)
        faults: list[str] = []
        for row in self.table.rows:
            if not self._target(row) and self.units.is_footer(row):
                continue
            try:
                if entry := read_row(row):
                    self.notes.extend(filter(None, (entry.selection.note, entry.selection.hint)))
                    for unit in entry.selection.units:
                        self._check_repeat(unit, entry, entries[unit])
                        entries[unit].append(entry)
            except InputError as error:
                faults.append(f"row {row.number}: {error}")
                if len(faults) == _MOST_FAULTS:
                    faults.append("The rest was not checked.")
                    break
        if faults:
            joint = ", " if len(faults) == 1 else " has these faults:\n  "
            raise InputError(self.table.source + joint + "\n  ".join(faults))
        keys = {unit: found[0].constituency for unit, found in entries.items()}
        self.notes.extend(self._notes(entries, [*map(self.roster.name, set(keys.values()))]))
        return keys

    def _cell(self, row: Row, column: int | None) -> str:
        return "" if column is None else row.cells[column]

    def _target(self, row: Row) -> str:
        text = row.cells[self.columns.constituency]
        if self.columns.seats is None:
            text = re.sub(r"^(\d+)\.0+$", r"\1", text)  # pandas writes district 1 as 1.0.
        # Beside seats in a whole plan, any word is a name.
        may_be_blank = self.columns.seats is None or self.columns.lists_transfers
        is_mark = SPREADSHEET_ERROR.fullmatch(text) or (may_be_blank and UNASSIGNED.fullmatch(text))
        if is_mark and not self.roster.seats_before(self.roster.key(text)):
            self.notes.append(f"{text!r} was read as a blank cell, not as a constituency.")
            return ""
        return text

    @cached_property
    def _has_stays(self) -> bool:
        """Whether a row leaves its `to` blank, so that the table is no whole plan."""
        return any(
            not self._target(row) and not self.units.is_footer(row) for row in self.table.rows
        )

    def _assignment(self, row: Row) -> _Entry | None:
        """None for a unit outside the region that the row leaves unassigned."""
        selection = self.units.select(row, among=self._twins.get(row.number) or self.required)
        unit, target = selection.units[0], self._target(row)
        if target:
            seats = self._cell(row, self.columns.seats)
            return _Entry(row, selection, self.roster.add(target, seats, f"row {row.number}", unit))
        if unit in self.required:
            raise InputError(f"{self.dataset.describe(unit)} has no constituency. Give it one.")
        return None

    def _transfer(self, row: Row) -> _Entry | None:
        """None for a row that only changes seats. A blank `to` means that the unit stays."""
        roster, where, target = self.roster, f"row {row.number}", self._target(row)
        seats, origin = (self._cell(row, at) for at in (self.columns.seats, self.columns.origin))
        if not (self.units.texts(row) or origin) and (seats or split_seats(target)[1]):
            if not roster.changes_seats(roster.add(target, seats, where)):
                raise InputError(
                    f"it has no unit, and gives {target!r} no other seats than the baseline does. "
                    "Give the unit, or correct the name or the seats."
                )
            return None
        selection = self._from_origin(row, origin)
        homes = {roster.before.get(unit) for unit in selection.units}
        home_seats = set(map(roster.seats_before, homes))
        if not target:
            if seats and read_seats(seats) not in home_seats:
                raise InputError(
                    f"it has no destination, but gives {seats!r} seats, which the baseline does "
                    "not. Give the destination, or change seats in a row without a unit."
                )
            return None
        kept = roster.seats_before(roster.key(target))
        if (
            self.columns.seats_may_be_the_origins
            and kept
            and read_seats(seats) in home_seats - {kept}
        ):
            self.notes.append(_ORIGIN_SEATS_NOTE.format(self.table.header[self.columns.seats or 0]))
            seats = ""
        return _Entry(row, selection, roster.add(target, seats, where))

    @cached_property
    def _members(self) -> dict[str, set[str]]:
        members = defaultdict(set)
        for unit, key in self.roster.before.items():
            members[key].add(unit)
        return members

    def _from_origin(self, row: Row, origin: str) -> Selection:
        stated = self._members[self.roster.key(origin)] if origin else set()
        among = self._twins.get(row.number)
        selection = self.units.select(row, within=among or stated, among=self.required)
        if origin and (unit := selection.units[0]) not in stated:
            now = self.roster.before.get(unit)
            raise InputError(
                f"{self.dataset.describe(unit)} is not in {origin!r} in the baseline, but in "
                f"{self.roster.name(now) if now else 'no constituency'}. Correct the row, or give "
                "the plan that it changes as --baseline."
            )
        return selection

    @cached_property
    def _twins(self) -> dict[int, set[str]]:
        """{row: its unit} for a shared code that has a row for each of its units. If those rows
        agree on the constituency, it does not matter which is which."""
        groups = defaultdict(list)
        for row in self.table.rows if self.units.ids else ():
            if len(units := self.selector.finder.sharing(row.cells[self.units.ids[0]])) > 1:
                groups[units].append(row)
        return {
            row.number: {unit}
            for units, rows in groups.items()
            if len(rows) == len(units)
            and len({name_key(row.cells[self.columns.constituency]) for row in rows}) == 1
            for row, unit in zip(rows, units, strict=True)
        }

    def _check_repeat(self, unit: str, entry: _Entry, earlier: list[_Entry]) -> None:
        """Places may overlap, and each part of a merged division may have a row, if they agree."""
        for other in earlier:
            pair = entry.selection, other.selection
            said = {self.units.texts(it.row) for it in (entry, other)}
            are_parts = all(it.is_part for it in pair) and len(said) == 2
            may_repeat = are_parts or any(it.is_place for it in pair)
            if not may_repeat or other.constituency != entry.constituency:
                raise InputError(
                    f"{self.dataset.describe(unit)} is assigned twice: to "
                    f"{self.roster.name(other.constituency)} in row {other.row.number}, and here "
                    f"to {self.roster.name(entry.constituency)}. Keep one row."
                )

    def _notes(self, entries: dict[str, list[_Entry]], names: list[str]) -> list[str]:
        # A constituency of origin has already shown which division a code means.
        notes = self.units.notes if self.columns.origin is None else []
        if parts := sorted(unit for unit, found in entries.items() if found[0].selection.is_part):
            merged = listing(map(self.dataset.describe, parts), len(parts))
            notes.append(f"The file names parts of these merged units, assigned whole: {merged}.")
        if self.table.code_page and (accented := sorted(n for n in names if not n.isascii())):
            notes.append(
                f"The file does not state its encoding. Read as {self.table.code_page}, "
                f"it spells {listing(accented, 3)}."
            )
        return notes

    def _require(self, assigned: Collection[str], remedy: str) -> None:
        require_units(self.required, assigned, self.dataset, self.table.source, remedy)


def require_units(
    required: Iterable[str], assigned: Collection[str], dataset: Dataset, source: str, remedy: str
) -> None:
    """Refuses a plan that leaves out a required unit."""
    missing = sorted(unit for unit in required if unit not in assigned)
    if not missing:
        return
    shown = [*map(dataset.describe, missing[:_MOST_FAULTS]), *missing[_MOST_FAULTS:]]
    county_of = dict(dataset.units.select("unit_id", "county").iter_rows())
    covered = {county_of[unit] for unit in assigned}
    if covered and covered.isdisjoint(county_of[unit] for unit in missing):
        remedy += f' For a plan of a region, pass --county "{",".join(sorted(covered))}".'
    raise InputError(
        f"{source} leaves {len(missing):,} of the units without a constituency: "
        f"{listing(shown, _MOST_FAULTS)}. {remedy}"
    )


def _seat_changes(baseline: Plan, plan: Plan) -> list[str]:
    before, after = (dict(zip(p.names, p.seats, strict=True)) for p in (baseline, plan))
    changes = [
        f"{name} from {before.get(name, 0)} to {after.get(name, 0)}"
        for name in sorted(before | after)
        if before.get(name) != after.get(name)
    ]
    return [f"Seats change: {listing(changes, len(changes))}."] if changes else []
