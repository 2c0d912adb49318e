"""The constituencies that a file names: one spelling and one seat count for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from cothrom.errors import InputError, listing
from cothrom.model.plan import MAX_SEATS, Plan
from cothrom.readers.near_names import near_name
from cothrom.tables.cells import clean, read_whole_number, unaccented

_SEAT_WORD = r"[ -]?(?:seats?|seater|tds?|members?)"
_SEATS_IN_NAME = re.compile(
    rf"(.*\S) ?[(\[] ?(\d{{1,4}})(?:{_SEAT_WORD})? ?[)\]]"
    rf"|(.*[^\s,:–-])[ ,:–-]+(\d{{1,4}}){_SEAT_WORD}",
    re.IGNORECASE,
)
_JOINT = re.compile(r"(?<=\w) ?[-‐‑–—] ?(?=\w)|(?<=[^\W\d]) ?/ ?(?=[^\W\d])")
_LONGEST_NAME = 200
_MOST_NAMES_TO_COMPARE = 200


def name_key(name: str) -> str:
    """The same for spellings that differ only in case, fadas, spacing, hyphens or slashes."""
    spaced = _JOINT.sub(" ", unaccented(clean(name)).replace("’", "'"))
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced)


def split_seats(text: str) -> tuple[str, str]:
    """("Clare", "4") for "Clare (4)", and ("Clare", "") for "Clare"."""
    found = _SEATS_IN_NAME.fullmatch(text) if len(text) <= _LONGEST_NAME else None
    return (found[1] or found[3], found[2] or found[4]) if found else (text, "")


def read_seats(text: str) -> int | None:
    count = read_whole_number(re.sub(f"{_SEAT_WORD}$", "", text.lower()))
    return count if count and 1 <= count <= MAX_SEATS else None


def with_distinct_names(plan: Plan) -> Plan:
    """Numbers any name that is blank, or that a file could not tell from an earlier one."""
    taken, seen, names = set(map(name_key, plan.names)), {""}, []
    for name in plan.names:
        if name_key(name) in seen:
            numbered = (f"{name} {number}".strip() for number in range(2, len(taken) + 3))
            name = next(other for other in numbered if name_key(other) not in taken)
        taken.add(name_key(name))
        seen.add(name_key(name))
        names.append(name)
    return replace(plan, names=tuple(names))


def as_written(plan: Plan) -> Plan:
    """With names that read back as the same constituencies."""
    plan = with_distinct_names(plan)
    # The 2 of "Cork (2)" would be taken for its seats, unless the real seats follow.
    names = (
        f"{name} ({seats})" if split_seats(clean(name))[1] else name
        for name, seats in zip(plan.names, plan.seats, strict=True)
    )
    return replace(plan, names=tuple(names))


class _Mention(NamedTuple):
    where: str
    unit: str | None
    """Only if the count may be left over from a constituency that this unit has left."""


class Roster:
    """Collects constituencies as rows mention them.

    Seats that the file does not give are `magnitude`, or those of the baseline's constituency of
    that name. For transfers the baseline comes first, and lends its spellings too.
    """

    def __init__(
        self,
        source: str,
        baseline: Plan | None = None,
        *,
        magnitude: int | None = None,
        is_transfers: bool = False,
    ) -> None:
        self._source, self._magnitude, self._is_transfers = source, magnitude, is_transfers
        baseline = baseline and with_distinct_names(baseline)
        standing = zip(baseline.names, baseline.seats, strict=True) if baseline else ()
        self._standing = {name_key(name): (name, seats) for name, seats in standing}
        key_of = {name: key for key, (name, _) in self._standing.items()}
        assignment = baseline.assignment if baseline else {}
        self.before = {unit: key_of[name] for unit, name in assignment.items()}
        """The baseline, as {unit id: constituency key}."""
        self._spellings: dict[str, Counter[str]] = defaultdict(Counter)
        self._seats: dict[str, dict[int, list[_Mention]]] = defaultdict(dict)
        self._parsed: dict[str, tuple[str, str, str]] = {}

    def key(self, text: str) -> str:
        if text not in self._parsed:
            is_known = self._is_transfers and name_key(text) in self._standing
            name, in_name = (text, "") if is_known else split_seats(text)
            self._parsed[text] = name_key(name), name, in_name
        return self._parsed[text][0]

    def add(self, text: str, seats: str, where: str, unit: str | None = None) -> str:
        """Notes one mention, such as that in `where="row 7"`, and returns its key."""
        key = self.key(text)
        _, name, in_name = self._parsed[text]
        self._spellings[key][name] += 1
        for stated in filter(None, (in_name, seats)):
            if (count := read_seats(stated)) is None:
                raise InputError(
                    f"{name} has {stated!r} seats. Give a whole number from 1 to {MAX_SEATS:,}."
                )
            mention = _Mention(where, None if in_name or self._is_transfers else unit)
            self._seats[key].setdefault(count, []).append(mention)
        return key

    def seats_before(self, key: str | None) -> int:
        """0 for a constituency that the baseline lacks."""
        return self._standing.get(key or "", ("", 0))[1]

    def changes_seats(self, key: str) -> bool:
        """Whether a constituency of the baseline has been given another seat count."""
        return key in self._standing and bool(set(self._seats[key]) - {self.seats_before(key)})

    def name(self, key: str) -> str:
        """The baseline's spelling, or else the commonest, whatever the order of the rows."""
        if self._is_transfers and key in self._standing:
            return self._standing[key][0]
        spellings = self._spellings[key]
        return min(spellings, key=lambda name: (-spellings[name], name.isupper(), name))

    def plan(self, keys: Mapping[str, str], *, title: str, notes: list[str]) -> Plan:
        """From {unit id: constituency key}."""
        sizes = Counter(keys.values())
        names = {key: self.name(key) for key in sorted(sizes)}
        near, notes = self._near_names(names, sizes), list(notes)
        seats = {key: self._stated_seats(key, notes) for key in names}
        seats |= self._lent_seats({key: names[key] for key in names if not seats[key]}, notes)
        if unseated := [names[key] for key, count in seats.items() if not count]:
            raise self._no_seats(unseated, near)
        merged = [
            " = ".join(map(repr, sorted(self._spellings[key])))
            for key in names
            if len(self._spellings[key]) > 1
        ]
        if merged:
            notes.append(f"These spellings were read as one constituency: {listing(merged)}.")
        notes += (
            f"Warning: {name!r} was read as a new constituency. If it is {other}, correct it."
            for name, other in near.items()
        )
        worded = [name for name in names.values() if not name.isdigit()]
        if worded and 2 * len(worded) < len(names):
            notes.append(f"Warning: the constituencies are numbers, except {listing(worded)}.")
        return Plan.from_assignment(
            {unit: names[key] for unit, key in keys.items()},
            {names[key]: count for key, count in seats.items()},
            title=title,
            notes=notes,
        )

    def _near_names(self, names: dict[str, str], sizes: Counter[str]) -> dict[str, str]:
        """{new name: one of the baseline, or of a larger constituency, that it resembles}."""
        if len(names) + len(self._standing) > _MOST_NAMES_TO_COMPARE:
            return {}
        known, near = [name for name, _ in self._standing.values()], {}
        for key in sorted(names.keys() - self._standing.keys(), key=lambda it: (-sizes[it], it)):
            if other := near_name(names[key], known):
                near[names[key]] = other
            known.append(names[key])
        return near

    def _stated_seats(self, key: str, notes: list[str]) -> int:
        """0 where the file gives none."""
        stated = self._seats[key]
        if len(stated) < 2:
            return next(iter(stated), 0)
        if (seats := self._seats_before_edits(key)) is None:
            counts = listing(f"{count} in {rows[0].where}" for count, rows in stated.items())
            raise InputError(
                f"{self._source} gives {self.name(key)} different seat counts: {counts}. "
                "Give it the same number throughout."
            )
        odd = (f"{n} in {it.where}" for n, rows in stated.items() if n != seats for it in rows)
        notes.append(
            f"{self.name(key)} keeps {seats} seats. Other counts were taken to be left over from "
            f"the constituencies that those units came from: {listing(odd)}."
        )
        return seats

    def _seats_before_edits(self, key: str) -> int | None:
        """Whoever moves a unit by editing one cell leaves its former seats beside it."""
        stated = self._seats[key]
        total = sum(map(len, stated.values()))
        firm = [
            count
            for count, rows in stated.items()
            if any(unit is None or self.before.get(unit) == key for _, unit in rows)
        ] or [count for count, rows in stated.items() if 2 * len(rows) > total]
        if len(firm) != 1:
            return None
        elsewhere = {count for other in self._seats if other != key for count in self._seats[other]}
        has_most = 2 * len(stated[firm[0]]) > total
        are_left_over = all(
            count == self.seats_before(self.before.get(unit or ""))
            or (has_most and count in elsewhere)
            for count in stated.keys() - firm
            for _, unit in stated[count]
        )
        return firm[0] if are_left_over else None

    def _lent_seats(self, names: dict[str, str], notes: list[str]) -> dict[str, int]:
        lent = {key: self.seats_before(key) for key in names if key in self._standing}
        if self._magnitude:
            lent = lent if self._is_transfers else {}
            if rest := [key for key in names if key not in lent]:
                notes.append(
                    f"The file gives no seats for {listing(map(names.get, rest))}. Each was given "
                    f"{self._magnitude}, the only magnitude allowed."
                )
            return lent | dict.fromkeys(rest, self._magnitude)
        if lent and not self._is_transfers:
            counts = listing(f"{names[key]} {count}" for key, count in lent.items())
            notes.append(f"Seats that the file does not give are those of the baseline: {counts}.")
        return lent

    def _no_seats(self, unseated: list[str], near: dict[str, str]) -> InputError:
        meant = listing(f"{near[name]} for {name}" for name in unseated if name in near)
        known = listing(sorted(name for name, _ in self._standing.values()), 60)
        remedy = " If all have the same number, give it as --magnitudes."
        if meant or (known and self._is_transfers):
            remedy = f" Or correct the name: {meant or 'the baseline has ' + known}."
        return InputError(
            f"{self._source} gives no seats for {listing(unseated)}. Put them in a column called "
            f'seats, or in the name, as in "Clare (4)".{remedy}'
        )
