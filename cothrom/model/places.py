"""Towns, local electoral areas and counties, as the units that they hold."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Literal, get_args

from cothrom.model.dataset import Dataset
from cothrom.model.place_names import english_words, place_key, spellings, stem

Kind = Literal["town", "local electoral area", "local area", "council area", "county", "locality"]
"""A locality is the divisions of a county that share a name: Tallaght-Tymon, Tallaght-Belgard."""
KINDS: tuple[Kind, ...] = get_args(Kind)

_COLUMNS: dict[str, Kind] = {
    "lea": "local electoral area",
    "local_area": "local area",
    "council": "council area",
    "county": "county",
}
_SUFFIXES = {"town": " town", "local electoral area": " LEA", "local area": " local area"}
_KIND_WORDS: dict[Kind, re.Pattern[str]] = {
    "town": re.compile(r"(.+) (?:town|village)|(?:town|village) of (.+)"),
    "local electoral area": re.compile(r"(.+) (?:lea(?: \d)?|(?:local )?electoral area)|lea (.+)"),
    "local area": re.compile(r"(.+) local area|local area of (.+)"),
    "county": re.compile(r"(.+) county|county (?:of )?(.+)"),
}


@dataclass(frozen=True)
class Place:
    kind: Kind
    name: str
    people: Mapping[str, int]
    """{unit id: the place's people there}. A town may have only part of a unit's."""
    county: str
    """The one with most of its people."""
    other_names: tuple[str, ...] = ()
    """In Irish or English, where a division of the same name shows it."""

    @property
    def description(self) -> str:
        where = f", {self.county}" if self.county and self.kind != "county" else ""
        return f"the {self.kind} of {self.name}{where}"

    @property
    def spelling(self) -> str:
        """What to write so that nothing else is meant."""
        if self.kind == "county":
            return f"County {self.name}"
        word = _SUFFIXES.get(self.kind, "") * (not self.name.endswith("suburbs"))
        return self.name + word + (f", {self.county}" if self.county else "")


class Places:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset

    def named(self, text: str) -> list[Place]:
        """In the order of `KINDS`. "Tuam town", "Tuam LEA" and "Co. Cavan" say which is meant."""
        if not any(map(str.isalpha, text)):
            return []
        found, words = list(self._index.get(place_key(text), ())), " ".join(english_words(text))
        for kind, pattern in _KIND_WORDS.items():
            if said := pattern.fullmatch(words):
                namesakes = self._index.get(place_key(said[1] or said[2]), ())
                found += [place for place in namesakes if place.kind == kind]
        return found

    def near(self, text: str) -> list[Place]:
        keys = get_close_matches(place_key(text), list(self._index), n=3, cutoff=0.8)
        return [place for key in keys for place in self._index[key]]

    @cached_property
    def all(self) -> list[Place]:
        places = [*self._towns(), *self._areas(), *self._localities()]
        places = [replace(place, other_names=self._other_names(place)) for place in places]
        return sorted(places, key=lambda it: (KINDS.index(it.kind), -sum(it.people.values())))

    @cached_property
    def _index(self) -> dict[str, list[Place]]:
        index = defaultdict(list)
        for place in self.all:
            for key in dict.fromkeys(map(place_key, [*_names(place), *place.other_names])):
                index[key].append(place)
        return dict(index)

    def _column(self, title: str) -> dict[str, str]:
        units = self._dataset.units
        cells = units.select("unit_id", title).iter_rows() if title in units else ()
        return {unit: str(text) for unit, text in cells if text}

    @cached_property
    def _county_of(self) -> dict[str, str]:
        return self._column("county")

    @cached_property
    def _population(self) -> dict[str, int]:
        return dict(self._dataset.units.select("unit_id", "population").iter_rows())

    def _place(self, kind: Kind, name: str, people: Mapping[str, int]) -> Place:
        counties = Counter[str]()
        for unit, count in people.items():
            counties[self._county_of.get(unit, "")] += count
        return Place(kind, name, people, counties.most_common(1)[0][0])

    def _whole(self, kind: Kind, name: str, units: Iterable[str]) -> Place:
        return self._place(kind, name, {unit: self._population[unit] for unit in units})

    def _towns(self) -> Iterator[Place]:
        towns: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
        if (table := self._dataset.towns) is not None:
            for town, name, row, people in table["town_id", "name", "unit", "people"].iter_rows():
                towns[town, name][self._dataset.unit_ids[row]] = people
        return (self._place("town", name, people) for (_, name), people in towns.items())

    def _areas(self) -> Iterator[Place]:
        for title, kind in _COLUMNS.items():
            members = defaultdict(list)
            for unit, name in self._column(title).items():
                members[name].append(unit)
            for name, units in members.items():
                if kind != "local area" or name not in self._dataset.counties:
                    yield self._whole(kind, name, units)

    def _localities(self) -> Iterator[Place]:
        members = defaultdict(list)
        for unit, name in self._column("name").items():
            if (shared := stem(name)) != name and unit in self._county_of:
                members[shared, self._county_of[unit]].append(unit)
        for (name, _), units in members.items():
            if len(units) > 1:
                yield self._whole("locality", name, units)

    @cached_property
    def _translations(self) -> dict[tuple[str, str], Counter[str]]:
        """{(county, key of a name): that name in the other language}, from the divisions."""
        found: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        english = self._column("name")
        for unit, irish in self._column("name_irish").items():
            pair = stem(english[unit]), stem(irish)
            for name, other in (pair, pair[::-1]):
                found[self._county_of.get(unit, ""), place_key(name)][other] += 1
        return dict(found)

    def _other_names(self, place: Place) -> tuple[str, ...]:
        def translated(name: str) -> str:
            others = self._translations.get((place.county, place_key(name)))
            return others.most_common(1)[0][0] if others else ""

        names = _names(place)
        parts = list(map(translated, place.name.split("-")))
        others = ["-".join(parts) if all(parts) else "", *map(translated, names)]
        return tuple(dict.fromkeys(other for other in others if other and other not in names))


def _names(place: Place) -> list[str]:
    return (
        spellings(place.name) if place.kind == "town" else [place.name, place.name.split(" (")[0]]
    )
