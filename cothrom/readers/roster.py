"""The constituencies that a file names: one spelling and one seat count for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from cothrom.errors import InputError, listing
from cothrom.model.plan import MAX_SEATS, Plan
from cothrom.tables.cells import clean, read_whole_number, unaccented

_SEAT_WORD = r"[ -]?(?:seats?|seater|tds?|members?)"
_SEATS_IN_NAME = re.compile(
    rf"(.*\S) ?[(\[] ?(\d{{1,4}})(?:{_SEAT_WORD})? ?[)\]]"
    rf"|(.*[^\s,:–-])[ ,:–-]+(\d{{1,4}}){_SEAT_WORD}",
    re.IGNORECASE,
)
_LONGEST_NAME = 200


def name_key(name: str) -> str:
    """The same for spellings that differ only in case, fadas, spacing or hyphens."""
    spaced = re.sub(r"(?<=\w) ?[-‐‑–—] ?(?=\w)", " ", unaccented(clean(name)).replace("’", "'"))
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced)


def split_seats(text: str) -> tuple[str, str]:
    """("Clare", "4") for "Clare (4)", and ("Clare", "") for "Clare"."""
    found = _SEATS_IN_NAME.fullmatch(text) if len(text) <= _LONGEST_NAME else None
    return (found[1] or found[3], found[2] or found[4]) if found else (text, "")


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


class Roster:
    """Collects constituencies as rows mention them. A baseline lends its names and seats."""

    def __init__(self, source: str, baseline: Plan | None = None) -> None:
        self._source = source
        standing = zip(baseline.names, baseline.seats, strict=True) if baseline else ()
        self._standing = {name_key(name): (name, seats) for name, seats in standing}
        self._spellings: dict[str, Counter[str]] = defaultdict(Counter)
        self._seats: dict[str, dict[int, str]] = defaultdict(dict)
        self._parsed: dict[str, tuple[str, str, str]] = {}

    def add(self, text: str, seats: str, where: str) -> str:
        """Notes one mention, such as that in `where="row 7"`, and returns its key."""
        if text not in self._parsed:
            name, in_name = (text, "") if name_key(text) in self._standing else split_seats(text)
            self._parsed[text] = name_key(name), name, in_name
        key, name, in_name = self._parsed[text]
        self._spellings[key][name] += 1
        for stated in filter(None, (in_name, seats)):
            count = read_whole_number(re.sub(f"{_SEAT_WORD}$", "", stated.lower()))
            if count is None or not 1 <= count <= MAX_SEATS:
                raise InputError(
                    f"{name} has {stated!r} seats. Give a whole number from 1 to {MAX_SEATS:,}."
                )
            self._seats[key].setdefault(count, where)
        return key

    def changes_seats(self, key: str) -> bool:
        """Whether a constituency of the baseline has been given another seat count."""
        return key in self._standing and bool(set(self._seats[key]) - {self._standing[key][1]})

    def name(self, key: str) -> str:
        """The baseline's spelling, or else the commonest, whatever the order of the rows."""
        if key in self._standing:
            return self._standing[key][0]
        spellings = self._spellings[key]
        return min(spellings, key=lambda name: (-spellings[name], name.isupper(), name))

    def plan(self, keys: Mapping[str, str], *, title: str, notes: list[str]) -> Plan:
        """From {unit id: constituency key}."""
        names = {key: self.name(key) for key in sorted(set(keys.values()))}
        seats = {key: self._seats_of(key) for key in names}
        if unseated := [names[key] for key, count in seats.items() if not count]:
            known = listing(sorted(name for name, _ in self._standing.values()), 60)
            raise InputError(
                f"{self._source} gives no seats for {listing(unseated)}. Put them in a column "
                'called seats, or in the name, as in "Clare (4)".'
                + (f" Or correct the name to one of the baseline's: {known}." if known else "")
            )
        merged = [
            " = ".join(map(repr, sorted(self._spellings[key])))
            for key in names
            if len(self._spellings[key]) > 1
        ]
        if merged:
            notes = [*notes, f"These spellings were read as one constituency: {listing(merged)}."]
        return Plan.from_assignment(
            {unit: names[key] for unit, key in keys.items()},
            {names[key]: count for key, count in seats.items()},
            title=title,
            notes=notes,
        )

    def _seats_of(self, key: str) -> int:
        """0 where nothing gives them."""
        stated = self._seats[key]
        if len(stated) > 1:
            counts = listing(f"{count} in {where}" for count, where in stated.items())
            raise InputError(
                f"{self._source} gives {self.name(key)} different seat counts: {counts}. "
                "Give it the same number throughout."
            )
        return next(iter(stated), self._standing.get(key, ("", 0))[1])
