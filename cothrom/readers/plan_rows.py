"""A plan from a table's rows: every unit, or only those that move from a baseline."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.plan_columns import Columns
from cothrom.readers.roster import Roster, name_key, split_seats, with_distinct_names
from cothrom.tables.grid import Row
from cothrom.tables.read import Table

_FOOTER = re.compile(r"(grand |sub-? ?)?totals?\b|sources?\b|notes?\b|[#©*`]", re.IGNORECASE)
_MOST_FAULTS = 10


@dataclass(frozen=True)
class _Entry:
    row: int
    unit: str
    part: tuple[str, ...] | None
    """What the row says, if that is only one part of a merged division."""
    constituency: str


@dataclass(frozen=True, kw_only=True)
class RowReader:
    table: Table
    columns: Columns
    dataset: Dataset
    finder: UnitFinder
    required: Collection[str]
    """The units that the plan must assign."""
    title: str

    def whole_plan(self) -> Plan:
        roster = Roster(self.table.source)
        keys, notes = self._assign(roster, {})
        self._require(
            keys,
            "Add a row for each. If the file lists only transfers from the "
            "baseline, call its constituency column 'to', or pass --transfers.",
        )
        return roster.plan(keys, title=self.title, notes=notes)

    def transfers_from(self, baseline: Plan, *, is_certain: bool) -> Plan:
        """`is_certain` says that the user, and not just the header, called them transfers."""
        baseline = with_distinct_names(baseline)
        roster = Roster(self.table.source, baseline)
        key_of = {name: name_key(name) for name in baseline.names}
        before = {unit: key_of[name] for unit, name in baseline.assignment.items()}
        moves, notes = self._assign(roster, before)
        moved = sum(before.get(unit) != key for unit, key in moves.items())
        if not is_certain and 2 * (len(moves) - moved) > len(self.required):
            remedy = "It lists most units, so it is read as a whole plan. Add a row for each, "
            self._require(moves, remedy + "or keep only the rows of the units that move.")
        keys = before | moves
        self._require(keys, f"The baseline, {baseline.title}, does not cover them: add their rows.")
        plan = roster.plan(keys, title=self.title, notes=notes)
        summary = f"Read as transfers from {baseline.title}: {moved:,} of its units moved."
        inherited = (f"Of the baseline: {note}" for note in baseline.notes)
        return replace(
            plan, notes=(summary, *_seat_changes(baseline, plan), *plan.notes, *inherited)
        )

    def _assign(self, roster: Roster, before: dict[str, str]) -> tuple[dict[str, str], list[str]]:
        """{unit id: constituency key}, and notes. `before` is the baseline in the same form."""
        members = defaultdict(set)
        for unit, key in before.items():
            members[key].add(unit)
        entries: dict[str, list[_Entry]] = defaultdict(list)
        faults: list[str] = []
        for row in self.table.rows:
            try:
                if entry := self._entry(row, roster, members):
                    self._check_repeat(entry, entries[entry.unit], roster)
                    entries[entry.unit].append(entry)
            except InputError as error:
                faults.append(f"row {row.number}: {error}")
                if len(faults) == _MOST_FAULTS:
                    faults.append("The rest was not checked.")
                    break
        if faults:
            joint = ", " if len(faults) == 1 else " has these faults:\n  "
            raise InputError(self.table.source + joint + "\n  ".join(faults))
        keys = {unit: found[0].constituency for unit, found in entries.items()}
        return keys, self._notes(entries, [roster.name(key) for key in set(keys.values())])

    def _entry(self, row: Row, roster: Roster, members: dict[str, set[str]]) -> _Entry | None:
        """None for a footer, and for a row of a transfer list that only changes seats."""
        columns, cells = self.columns, row.cells
        ids, names = ([cells[i] for i in group] for group in (columns.ids, columns.names))
        target = cells[columns.constituency]
        seats = "" if columns.seats is None else cells[columns.seats]
        origin = cells[columns.origin] if members and columns.origin is not None else ""
        first = next(filter(None, cells))
        if not target and _FOOTER.match(first) and not any(map(self.finder.knows, ids + names)):
            return None
        where = f"row {row.number}"
        if members and not any([*ids, *names, origin]) and (seats or split_seats(target)[1]):
            key = roster.add(target, seats, where)
            if not roster.changes_seats(key):
                raise InputError(
                    f"it has no unit, and gives {target!r} no other seats than the baseline does. "
                    "Give the unit, or correct the name or the seats."
                )
            return None
        spellings = (origin, split_seats(origin)[0]) if origin else ()
        stated = next((members[key] for key in map(name_key, spellings) if key in members), set())
        unit, is_part = self.finder.match(
            ids,
            names=names,
            places=[cells[i] for i in columns.places],
            among=self._twins.get(row.number) or (stated if members else self.required),
        )
        if origin and unit not in stated:
            now = [roster.name(key) for key, units in members.items() if unit in units]
            raise InputError(
                f"{self.dataset.describe(unit)} is not in {origin!r} in the baseline, but in "
                f"{listing(now) or 'no constituency'}. Correct the row, or use another baseline."
            )
        if not target:
            raise InputError(f"{self.dataset.describe(unit)} has no constituency. Give it one.")
        part = (*ids, *names) if is_part else None
        return _Entry(row.number, unit, part, roster.add(target, seats, where))

    @cached_property
    def _twins(self) -> dict[int, set[str]]:
        """{row: its unit} for a shared code that has a row for each of its units. If those rows
        agree on the constituency, it does not matter which is which."""
        groups = defaultdict(list)
        for row in self.table.rows if self.columns.ids else ():
            if len(units := self.finder.sharing(row.cells[self.columns.ids[0]])) > 1:
                groups[units].append(row)
        return {
            row.number: {unit}
            for units, rows in groups.items()
            if len(rows) == len(units)
            and len({name_key(row.cells[self.columns.constituency]) for row in rows}) == 1
            for row, unit in zip(rows, units, strict=True)
        }

    def _check_repeat(self, entry: _Entry, earlier: list[_Entry], roster: Roster) -> None:
        """Only the distinct parts of a merged division may each have a row, and must agree."""
        for other in earlier:
            are_parts = entry.part and other.part and entry.part != other.part
            if not are_parts or other.constituency != entry.constituency:
                raise InputError(
                    f"{self.dataset.describe(entry.unit)} is assigned twice: to "
                    f"{roster.name(other.constituency)} in row {other.row}, and here to "
                    f"{roster.name(entry.constituency)}. Keep one row."
                )

    def _notes(self, entries: dict[str, list[_Entry]], names: list[str]) -> list[str]:
        notes = []
        if parts := sorted(unit for unit, found in entries.items() if found[0].part):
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
