"""Looks up a town, a division, an area or a constituency."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from cothrom.errors import InputError, listing
from cothrom.model.place_names import english_words, place_key
from cothrom.model.places import Place
from cothrom.model.plan import Plan
from cothrom.model.selection import Selector
from cothrom.problem.problem import PlanSource, Problem
from cothrom.tables.cells import clean

_MOST_SUGGESTIONS = 20
_MOST_DIVISIONS_SHOWN = 40


@dataclass(frozen=True, repr=False, kw_only=True)
class Found:
    """A place that `find` found."""

    kind: str
    """division, town, locality, local electoral area, local area, council area, county or
    constituency."""
    name: str
    other_names: tuple[str, ...]
    is_exact: bool
    """False for a suggestion, whose name is only like the one asked for."""
    population: int
    county: str
    """The one with most of its people."""
    counties: dict[str, int]
    """Its people in each."""
    constituency: str | None
    """The one with most of its people. None without a plan."""
    constituencies: dict[str, int]
    seats: int | None
    """Of a constituency."""
    divisions: tuple[dict[str, Any], ...]
    """Each one's `unit_id`, `name`, `county`, `constituency`, `population`, and `people` here."""
    neighbours: tuple[dict[str, Any], ...]
    """The adjacent divisions, likewise; for an area or a constituency, the `name`s of its like."""
    spelling: str
    """What a transfer row or a pin may say to mean just this."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __repr__(self) -> str:
        names = self.name + "".join(f" / {other}" for other in self.other_names)
        seats = "" if self.seats is None else f", {self.seats} seats"
        lines = {
            "County": _shares(self.counties),
            "Constituency": "" if self.kind == "constituency" else _shares(self.constituencies),
            "Divisions": "" if self.kind == "division" else self._divisions(),
            "Neighbours": listing(map(self._neighbour, self.neighbours), _MOST_DIVISIONS_SHOWN),
            "In a file": "" if self.kind == "constituency" else self.spelling,
        }
        caveat = " (approximate)" if self.kind == "town" else ""
        heading = f"{names}: {self.kind}, {self.population:,} people{caveat}{seats}"
        return "\n".join([heading, *(f"  {key:<14}{text}" for key, text in lines.items() if text)])

    def _divisions(self) -> str:
        if len(self.divisions) > _MOST_DIVISIONS_SHOWN:
            return f"{len(self.divisions):,}"
        return ", ".join(
            f"{it['name']} ({it['people']:,}"
            + (")" if it["people"] == it["population"] else f" of {it['population']:,})")
            for it in self.divisions
        )

    def _neighbour(self, neighbour: dict[str, Any]) -> str:
        theirs = neighbour.get("constituency", self.constituency)
        return str(neighbour["name"]) + ("" if theirs == self.constituency else f" (in {theirs})")


def _shares(people: Mapping[str, int]) -> str:
    return ", ".join(f"{name} ({n:,})" if len(people) > 1 else name for name, n in people.items())


def find(
    text: str, problem: Problem | None = None, *, plan: PlanSource | None = None
) -> list[Found]:
    """The towns, divisions, areas and constituencies of this name, in English or Irish.

    A division's id or code will do, and a county may follow: "Ballina, Mayo". Failing an exact
    match, it gives those with like names. Constituencies are those of `plan`, or of the baseline.
    """
    if not (text := clean(text)):
        raise InputError("Give the name of a town, a division or a constituency.")
    problem = problem or Problem()
    gazetteer = _Gazetteer(problem, problem.baseline if plan is None else problem.plan(plan))
    found = list(gazetteer.matches(text, is_exact=True))
    if not found:
        for name in gazetteer.like(text):
            found += (it for it in gazetteer.matches(name, is_exact=False) if it not in found)
    return found


class _Gazetteer:
    def __init__(self, problem: Problem, plan: Plan | None) -> None:
        self._dataset, self._selector = problem.region, Selector.of(problem.region)
        self._seats = dict(zip(plan.names, plan.seats, strict=True)) if plan else {}
        self._homes = plan.assignment if plan else {}
        self._rows = {row["unit_id"]: row for row in self._dataset.units.iter_rows(named=True)}

    def matches(self, text: str, *, is_exact: bool) -> Iterator[Found]:
        finder, places = self._selector.finder, self._selector.places_named(text)
        towns = {place.county for place in places if place.kind == "town"}
        for place in places:
            if place.kind != "locality" or place.county not in towns:
                yield self._place(place, is_exact)
        words = sorted(word for word in english_words(text) if word != "constituency")
        for name in self._seats:
            if sorted(english_words(name)) == words:
                people = {
                    u: self._rows[u]["population"] for u, it in self._homes.items() if it == name
                }
                yield self._found("constituency", name, people, self._homes, is_exact)
        for unit in sorted(finder.with_id(text) or finder.named(text)):
            yield self._division(unit, is_exact)

    def like(self, text: str) -> list[str]:
        """Names that hold the text as a word or begin with it, or else are spelt like it."""
        names = [*self._seats, *(place.name for place in self._selector.places.all)]
        names += (
            row.get(key) or "" for row in self._rows.values() for key in ("name", "name_irish")
        )
        spelling = {place_key(name): name for name in reversed(names) if name}
        key, words = place_key(text), set(english_words(text))
        holding = [
            name
            for other, name in spelling.items()
            if key and (other.startswith(key) or words <= set(english_words(name)))
        ]
        near = [spelling[other] for other in get_close_matches(key, spelling, n=3, cutoff=0.8)]
        return sorted(holding, key=lambda name: (len(name), name))[:_MOST_SUGGESTIONS] or near

    def _division(self, unit: str, is_exact: bool) -> Found:
        row = self._rows[unit]
        spelling = listing(filter(None, (row["name"], row["county"])))
        if self._selector.finder.named(spelling) != {unit}:
            spelling = unit
        others = tuple(it for key in ("name_irish", "alias") if (it := row.get(key)))
        people = {unit: row["population"]}
        return self._found("division", row["name"], people, {}, is_exact, others, spelling)

    def _place(self, place: Place, is_exact: bool) -> Found:
        peers = (it for it in self._selector.places.all if it.kind == place.kind)
        is_area = place.kind in ("county", "council area", "local electoral area")
        groups = {unit: peer.name for peer in peers if is_area for unit in peer.people}
        return self._found(
            place.kind,
            place.name,
            place.people,
            groups,
            is_exact,
            place.other_names,
            place.spelling,
        )

    def _found(
        self,
        kind: str,
        name: str,
        people: Mapping[str, int],
        groups: Mapping[str, str],
        is_exact: bool,
        other_names: tuple[str, ...] = (),
        spelling: str | None = None,
    ) -> Found:
        """`groups` gives each unit's place of this kind, if neighbours are to be such places."""
        counties = _totals(people, {unit: self._rows[unit]["county"] for unit in people})
        constituencies = _totals(people, self._homes)
        around = {other for unit in people for other in self._neighbours[unit]} - people.keys()
        peers = sorted({groups[unit] for unit in around if unit in groups})
        return Found(
            kind=kind,
            name=name,
            other_names=tuple(other for other in other_names if other != name),
            is_exact=is_exact,
            population=sum(people.values()),
            county=next(iter(counties), ""),
            counties=counties,
            constituency=next(iter(constituencies), None),
            constituencies=constituencies,
            seats=self._seats[name] if kind == "constituency" else None,
            divisions=tuple(it | {"people": people[it["unit_id"]]} for it in self._facts(people)),
            neighbours=tuple({"name": peer} for peer in peers) if groups else self._facts(around),
            spelling=spelling or name,
        )

    def _facts(self, units: Collection[str]) -> tuple[dict[str, Any], ...]:
        return tuple(
            {key: self._rows[unit][key] for key in ("unit_id", "name", "county", "population")}
            | {"constituency": self._homes.get(unit)}
            for unit in sorted(units, key=lambda unit: (self._rows[unit]["name"], unit))
        )

    @cached_property
    def _neighbours(self) -> dict[str, list[str]]:
        ids, neighbours = self._dataset.unit_ids, defaultdict(list)
        for a, b in self._dataset.edges.select("a", "b").iter_rows():
            neighbours[ids[a]].append(ids[b])
            neighbours[ids[b]].append(ids[a])
        return neighbours


def _totals(people: Mapping[str, int], groups: Mapping[str, str]) -> dict[str, int]:
    """Largest first."""
    totals = Counter[str]()
    for unit, count in people.items():
        if group := groups.get(unit):
            totals[group] += count
    return dict(totals.most_common())
