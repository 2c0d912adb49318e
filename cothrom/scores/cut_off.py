"""Names the divisions that are cut off from the rest of their constituency."""

from collections.abc import Iterator

from cothrom.errors import counted, listing
from cothrom.model.plan import Plan
from cothrom.records import Record
from cothrom.scores.tally import Pieces, Tally

_MOST_NAMED = 12


class CutOff(Record):
    """A piece of a constituency, other than the one with the most people."""

    constituency: str
    by_water: bool
    """Whether it meets the rest across open water. Otherwise it does not meet it at all."""
    unit_ids: tuple[str, ...]
    divisions: tuple[str, ...]
    """Each one's name and county, the most populous first."""
    population: int

    @property
    def description(self) -> str:
        fault = "Reached only across open water" if self.by_water else "Cut off"
        return (
            f"{self.constituency}. {fault}: {listing(self.divisions, _MOST_NAMED)}; "
            f"{counted(self.population, 'person', 'people')} in all."
        )


def cut_off_pieces(plan: Plan, tally: Tally) -> tuple[CutOff, ...]:
    """One for each of `fragments`, and one for each more that `water_fragments` counts."""
    pieces = sorted(_pieces(plan, tally), key=lambda piece: (piece.constituency, -piece.population))
    return tuple(pieces)


def _pieces(plan: Plan, tally: Tally) -> Iterator[CutOff]:
    people = tally.figures.population

    def lesser(pieces: Pieces) -> Pieces:
        return sorted(pieces, key=lambda rows: (-people[rows].sum(), -len(rows)))[1:]

    def described(name: str, rows: list[int], *, by_water: bool) -> CutOff:
        units = tally.problem.region.units[sorted(rows, key=lambda row: (-people[row], row))]
        places = units.select("name", "county").iter_rows()
        return CutOff(
            constituency=name,
            by_water=by_water,
            unit_ids=tuple(units["unit_id"]),
            divisions=tuple(f"{unit} ({county})" if county else unit for unit, county in places),
            population=int(people[rows].sum()),
        )

    for name, parts, land_parts in zip(plan.names, tally.parts, tally.land_parts, strict=True):
        for rows in lesser(parts):
            yield described(name, rows, by_water=False)
        for whole in map(set, parts if len(land_parts) > len(parts) else ()):
            for rows in lesser([rows for rows in land_parts if rows[0] in whole]):
                yield described(name, rows, by_water=True)
