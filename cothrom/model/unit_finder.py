"""Finds the unit that a user means by a GUID, a code, or a name and a county."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import NamedTuple

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset
from cothrom.model.place_names import place_key
from cothrom.tables.cells import clean, fold, unaccented

_GUID = re.compile(r"\{?([0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12})\}?")
_NUMBER = re.compile(r"'?(\d+|[1-9]\d{0,2}(?:[,. ]\d{3})+)(?:[.,]0{1,2})?", re.ASCII)
_COUNTY_WORDS = re.compile(r"^(co\b\.?|county\b|contae\b)|\bcouncil$")
_CSO_CODE = re.compile(r"(?:[1-9]|[12]\d|3[0-4])\d{3}", re.ASCII)
CSO_CODES = "the CSO's codes of five digits (CSOED), which are not the ED codes of six digits"
_NAME_COLUMNS = ("name", "name_irish", "alias")

_Index = dict[str, set[str]]
_Found = tuple[set[str], set[str]]
"""The units that a text names in whole, and the merged divisions that it names a part of."""


def canonical_id(text: str) -> str:
    """One spelling of an id, whatever its case, a GUID's dashes or a number's leading zeros."""
    return "/".join(map(_canonical_part, clean(text).casefold().split("/")))


def label(dataset: Dataset, unit_id: str) -> str:
    """A unit by its name and county alone, for notes that list many."""
    return listing(
        filter(None, dataset.units.select("name", "county").row(dataset.row_of[unit_id]))
    )


def could_be_cso_code(text: str) -> bool:
    """Some are also the ED codes of other divisions, once a spreadsheet has dropped the zero."""
    parts = (part.removeprefix("0") if len(part) == 5 else part for part in text.split("/"))
    return all(_CSO_CODE.fullmatch(re.sub(r"\.0$|[, ]", "", part)) for part in parts)


def _canonical_part(text: str) -> str:
    if guid := _GUID.fullmatch(text):
        return guid[1].replace("-", "")
    if number := _NUMBER.fullmatch(text):
        return fold(number[1]).lstrip("0") or "0"
    return text


def _code_key(code: str) -> str:
    """The code of a merged division lists those of its parts, in no fixed order."""
    return "/".join(sorted(canonical_id(part) for part in code.split("/")))


def _name_key(name: str) -> str:
    return "/".join(
        sorted(fold(re.sub(r"\bsaint\b", "st", part)) for part in unaccented(name).split("/"))
    )


@lru_cache(maxsize=4096)
def _place_key(place: str) -> str:
    return place_key(_COUNTY_WORDS.sub("", unaccented(place).strip()))


def _index(pairs: Iterable[tuple[str, str]]) -> _Index:
    index = defaultdict(set)
    for key, unit in pairs:
        if key:
            index[key].add(unit)
    return dict(index)


class Match(NamedTuple):
    unit_id: str
    is_part: bool
    """Whether the text names only one part of a merged division, such as "Killinagh/Teebane"."""


class UnitFinder:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset

    def find(self, text: str, county: str | None = None) -> str:
        """The id of the one unit that has this id, code or name."""
        return self.match([clean(text)], places=[clean(county)]).unit_id

    def knows(self, text: str) -> bool:
        """Whether any unit answers to the text."""
        return any(self._by_id(text)) or any(self._by_name(text))

    def with_id(self, text: str) -> set[str]:
        """The units that have this id or code, or have a part that does."""
        return set[str]().union(*self._by_id(text))

    def named(self, text: str) -> set[str]:
        """The units that have this name, or have a part that does."""
        return set[str]().union(*self._by_name(text))

    def split_place(self, text: str) -> tuple[str, str]:
        """("Agha", "Co. Carlow") for "Agha, Co. Carlow" or "Agha (Co. Carlow)"; else (text, "")."""
        ending = re.fullmatch(r"(.{1,200})[,(]([^,()]+)\)?", text.rstrip(", "))
        if ending and self.in_place(ending[2]):
            return ending[1].strip(), ending[2].strip()
        return text, ""

    def sharing(self, code: str) -> tuple[str, ...]:
        """The units that have this id or code. A few official codes belong to two."""
        return tuple(sorted(self._by_id(code)[0]))

    def match(
        self,
        texts: Sequence[str],
        *,
        names: Sequence[str] = (),
        places: Sequence[str] = (),
        among: Collection[str] = (),
    ) -> Match:
        """The one unit that fits all that a row says. Blank cells say nothing.

        `texts` are ids, codes or names, and `names` are names only. `places` are counties or
        smaller areas. Of several units that fit, one that is alone in `among` is taken.
        """
        texts, names, places = ([*filter(None, given)] for given in (texts, names, places))
        if len(texts) == 1 and not names and texts[0] in self._dataset.row_of:
            return Match(texts[0], False)
        said = repr(", ".join([*texts, *names, *places]))
        by_id, by_name = self._readings(texts, names, places)
        readings = by_id + by_name
        units = set.intersection(*(whole | parts for whole, parts in readings))
        if not units:
            meant = listing(self._describe(min(whole or parts)) for whole, parts in readings)
            raise InputError(f"{said} names different units: {meant}. Correct the one in error.")
        if len(units) > 1 or not any(canonical_id(text) in self._ids for text in texts):
            units = self._within(units, places, said, by_name=not by_id)
        if len(preferred := {unit for unit in units if unit in among}) == 1:
            units = preferred
        # A unit keeps its own code, even if a piece of it went into a merged division.
        units = {unit for unit in units if any(unit in whole for whole, _ in by_id)} or units
        if len(units) > 1:
            raise InputError(
                f"{said} could be {len(units)} units: "
                f"{listing(map(self._describe, sorted(units)), 12)}. Give the id of the one meant."
            )
        (unit,) = units
        return Match(unit, not any(unit in whole for whole, _ in readings))

    def _readings(
        self, texts: list[str], names: list[str], places: list[str]
    ) -> tuple[list[_Found], list[_Found]]:
        """What the ids say, and what the names add to that."""
        found = {text: self._by_id(text) for text in texts}
        by_id = [units for units in found.values() if any(units)]
        not_ids = [text for text, units in found.items() if not any(units)]
        names = names + not_ids
        if len(by_id) == 1 and len(whole := by_id[0][0]) == 1:
            names = [name for name in names if not self._resembles(min(whole), name, places)]
        by_name = [units for units in map(self._by_name, names) if any(units)]
        # A misspelt name is harmless beside a good id, but an unknown id is not passed over.
        unknown = [text for text in not_ids if not self.knows(text)]
        if not by_id and (unknown or not by_name):
            raise InputError(self._unknown(next(iter(unknown or names), "")))
        return by_id, by_name

    def _within(self, units: set[str], places: list[str], said: str, *, by_name: bool) -> set[str]:
        for place in places:
            inside = self.in_place(place)
            if not inside and not (by_name and self._places):
                continue
            if not units & inside:
                found = listing(map(self._describe, sorted(units)))
                raise InputError(
                    f"{said} is not in {place!r}. Correct the county, or give the id: {found}."
                )
            units = units & inside
        return units

    def in_place(self, place: str) -> set[str]:
        """The units of a county, a council or a local electoral area."""
        key = _place_key(place)
        return self._places.get(key) or self._places.get(key.removesuffix("county"), set())

    def _by_id(self, text: str) -> _Found:
        if text in self._dataset.row_of:
            return {text}, set()
        if units := self._ids.get(canonical_id(text)):
            return units, set()
        key = _code_key(text)
        return self._codes.get(key, set()), self._code_parts.get(key, set())

    def _by_name(self, text: str) -> _Found:
        """A name may end in its county: "Agha, Co. Carlow", "Agha (Carlow)"."""
        key = _name_key(text)
        whole, parts = self._names.get(key, set()), self._name_parts.get(key, set())
        if whole or parts:
            return whole, parts
        name, place = self.split_place(text)
        if not place:
            return set(), set()
        whole, parts = self._by_name(name)
        return whole & self.in_place(place), parts & self.in_place(place)

    def _resembles(self, unit: str, name: str, places: list[str]) -> bool:
        """Whether it is the unit's own name, or a shorter or longer form that is no other's."""
        own, key = self._names_of[unit], fold(name)
        if not any(key in folded or folded in key for folded in map(fold, own)):
            return False
        if name in own or unit in (namesakes := self.named(name)):
            return True
        if key in (fold(text.partition("(")[0]) for text in own):
            places = [*places, self._dataset.units["county"][self._dataset.row_of[unit]]]
        return not namesakes.intersection(*filter(None, map(self.in_place, places)))

    def _unknown(self, text: str) -> str:
        if not text:
            return "No unit is given. Give its id, its code or its name."
        if could_be_cso_code(text) and self._dataset.covers_the_state:
            return f"{text!r} is no unit's code. It may be one of {CSO_CODES}. Give GUIDs or names."
        near = get_close_matches(_name_key(text), list(self._names)[:50_000], n=3, cutoff=0.8)
        units = [self._describe(unit) for key in near for unit in sorted(self._names[key])]
        advice = f"The nearest names are {listing(units, 4)}." if units else "Check the spelling."
        return f"{text!r} is not the id, code or name of a unit in {self._dataset.name}. {advice}"

    def _describe(self, unit: str) -> str:
        """With the code and the local electoral area, which tell namesakes apart."""
        units, row = self._dataset.units, self._dataset.row_of[unit]
        labels = {"code": "code", "lea": "near"}
        known = [(label, units[name][row]) for name, label in labels.items() if name in units]
        details = "; ".join(f"{label} {value}" for label, value in known if value)
        return self._dataset.describe(unit) + (f" [{details}]" if details else "")

    def _cells(self, *columns: str) -> Iterator[tuple[str, str]]:
        """(text, unit id) for the filled cells of those of the columns that the dataset has."""
        units = self._dataset.units
        for column in columns:
            if column in units:
                cells = zip(map(clean, units[column]), self._dataset.unit_ids, strict=True)
                yield from ((text, unit) for text, unit in cells if text)

    @cached_property
    def _ids(self) -> _Index:
        return _index((canonical_id(unit), unit) for unit in self._dataset.unit_ids)

    @cached_property
    def _codes(self) -> _Index:
        return _index((_code_key(code), unit) for code, unit in self._cells("code"))

    @cached_property
    def _code_parts(self) -> _Index:
        merged = ((code, unit) for code, unit in self._cells("code") if "/" in code)
        return _index((_code_key(part), unit) for code, unit in merged for part in code.split("/"))

    @cached_property
    def _names_of(self) -> dict[str, set[str]]:
        pairs = _index((unit, name) for name, unit in self._cells(*_NAME_COLUMNS))
        return defaultdict(set, pairs)

    @cached_property
    def _names(self) -> _Index:
        return _index((_name_key(name), unit) for name, unit in self._cells(*_NAME_COLUMNS))

    @cached_property
    def _name_parts(self) -> _Index:
        merged = ((name, unit) for name, unit in self._cells(*_NAME_COLUMNS) if "/" in name)
        return _index((_name_key(part), unit) for name, unit in merged for part in name.split("/"))

    @cached_property
    def _places(self) -> _Index:
        cells = self._cells("county", "local_area", "council", "lea")
        return _index((_place_key(place), unit) for place, unit in cells)
