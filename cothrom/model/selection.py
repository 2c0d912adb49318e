"""The units that a row or a pin means: one division, or those of a town, an area or a county."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from cothrom.errors import InputError, counted, listing
from cothrom.model.dataset import Dataset
from cothrom.model.places import Kind, Place, Places
from cothrom.model.unit_finder import UnitFinder, label


@dataclass(frozen=True)
class Selection:
    units: tuple[str, ...]
    is_place: bool = False
    is_part: bool = False
    """Whether the text names only one part of a merged division."""
    note: str = ""
    """What a place came to, or a warning that another place has the division's name."""
    hint: str = ""
    """That the division's town has other divisions too."""


class Selector:
    """A name that is a division's means that division. Failing that, it means a place."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.finder = UnitFinder(dataset)
        self.places = Places(dataset)

    @staticmethod
    @lru_cache(maxsize=2)
    def of(dataset: Dataset) -> "Selector":
        """Shared, so that a dataset's names are indexed once for all the files of a command."""
        return Selector(dataset)

    def knows(self, text: str) -> bool:
        return self.finder.knows(text) or bool(self.places_named(text))

    def places_named(self, text: str) -> list[Place]:
        """The name may end in its county."""
        if found := self.places.named(text):
            return found
        name, county = self.finder.split_place(text)
        inside = self.finder.in_place(county)
        return [place for place in self.places.named(name) if not inside.isdisjoint(place.people)]

    def select(
        self,
        texts: Sequence[str],
        *,
        names: Sequence[str] = (),
        places: Sequence[str] = (),
        kinds: Collection[Kind] = (),
        within: Collection[str] = (),
        among: Collection[str] = (),
    ) -> Selection:
        """As `UnitFinder.match`. `kinds` are those that a column's header calls for. Only the part
        of a place that is `within` some units is taken; a namesake `among` some is preferred."""

        def division() -> Selection:
            unit, is_part = self.finder.match(texts, names=names, places=places, among=among)
            return Selection((unit,), is_part=is_part)

        among = within or among
        said = [text for text in (*texts, *names) if text]
        if len(said) != 1 or self.finder.with_id(said[0]):
            return division()
        (text,) = said
        limits = [*map(self.finder.in_place, filter(None, places)), *filter(None, [within])]

        def narrowed(units: Iterable[str]) -> set[str]:
            return {unit for unit in units if all(unit in limit for limit in limits)}

        named = self.places_named(text)
        named = [place for place in named if place.kind in kinds] or named
        found = [(place, units) for place in named if (units := narrowed(place.people))]
        is_called_for = any(it.kind in kinds and it.kind != "locality" for it, _ in found)
        divisions = set() if is_called_for else narrowed(self.finder.named(text))
        if near := [pair for pair in found if any(unit in among for unit in pair[1])]:
            found, divisions = near, {unit for unit in divisions if unit in among}
        elif any(unit in among for unit in divisions):
            found = []
        if found and len(divisions) != 1 and divisions <= found[0][1]:
            return self._place(text, found)
        try:
            return self._beside_namesakes(text, division(), found)
        except InputError as error:
            named = [place for place, _ in found] if divisions else named
            raise self._with_places(error, text, named, is_elsewhere=not found) from None

    def divisions_of(self, units: Collection[str]) -> str:
        """Such as "2 divisions, 10,480 people: Tuam Rural, Tuam Urban (Galway)"."""
        rows = self.dataset.units[sorted(self.dataset.row_of[unit] for unit in units)]
        names = defaultdict(list)
        for county, name in sorted(rows.select("county", "name").iter_rows()):
            names[county].append(name)
        groups = (", ".join(its) + (county and f" ({county})") for county, its in names.items())
        size = f"{counted(len(units), 'division')}, {int(rows['population'].sum()):,} people"
        return f"{size}: {'; '.join(groups)}"

    def _place(self, text: str, found: list[tuple[Place, set[str]]]) -> Selection:
        (place, units), *rest = found
        others = [other for other, theirs in rest if theirs != units]
        if any(
            other.kind in (place.kind, "county") or units.isdisjoint(other.people)
            for other in others
            if other.kind != "locality" or place.kind != "town"
        ):
            choices = _how_to_name([place, *others])
            raise InputError(f"{text!r} could be several places. {choices}")
        note = f"{text!r} was read as {place.description}. That is {self.divisions_of(units)}."
        if rest_of_it := place.people.keys() - units:
            note += f" Left out, as not where the row says: {self.divisions_of(rest_of_it)}."
        others = [it for it in others if it.kind != "locality" or it.county != place.county]
        return Selection(
            tuple(sorted(units)), is_place=True, note=f"{note} {_how_to_name(others)}".strip()
        )

    def _beside_namesakes(
        self, text: str, division: Selection, found: list[tuple[Place, set[str]]]
    ) -> Selection:
        (unit,) = division.units
        people = self.dataset.units["population"][self.dataset.row_of[unit]]
        reading = f"{text!r} was read as the division of {label(self.dataset, unit)}"
        reading += f", with {people:,} people. "
        others = [place for place, units in found if units != {unit}]
        rivals = [it for it in others if it.kind == "county" or unit not in it.people]
        towns = [place for place in others if place.kind == "town"]
        if rivals:
            warning = f"Warning: {reading}{_how_to_name(rivals)}"
            return Selection(division.units, is_part=division.is_part, note=warning)
        hint = reading + _how_to_name(towns) if towns else ""
        return Selection(division.units, is_part=division.is_part, hint=hint)

    def _with_places(
        self, error: InputError, text: str, named: list[Place], *, is_elsewhere: bool
    ) -> InputError:
        if self.finder.named(text):
            return InputError(f"{error} {_how_to_name(named)}".strip())
        if named and is_elsewhere:
            return InputError(
                f"{text!r} is {listing(place.description for place in named)}, which is not in the "
                "county, constituency or region that is given. Correct one of them."
            )
        near = listing(dict.fromkeys(place.description for place in self.places.near(text)), 4)
        return InputError(f"{error} Or it may be {near}.") if near else error


def _how_to_name(places: Sequence[Place]) -> str:
    """A locality is of use only in a county where nothing else has its name."""
    counties = {place.county for place in places if place.kind != "locality"}
    return " ".join(
        f"For {place.description}, write {place.spelling!r}."
        for place in places
        if place.kind != "locality" or place.county not in counties
    )
