"""Names the divisions that are cut off from the rest of their constituency."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cothrom.errors import counted, listing
from cothrom.model.plan import Plan
from cothrom.problem.figures import Integers
from cothrom.records import Record
from cothrom.scores.tally import Tally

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

    def parts(rows: list[int], piece_of: Integers) -> list[list[int]]:
        pieces = defaultdict(list)
        for row, first in zip(rows, piece_of[rows].tolist(), strict=True):
            pieces[first].append(row)
        return list(pieces.values())

    def lesser(pieces: list[list[int]]) -> list[list[int]]:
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

    for label in np.flatnonzero(np.array(tally.count_of(tally.land_piece_of)) > 1):
        pieces = parts(np.flatnonzero(plan.labels == label).tolist(), tally.piece_of)
        for rows in lesser(pieces):
            yield described(plan.names[label], rows, by_water=False)
        for whole in pieces:
            for rows in lesser(parts(whole, tally.land_piece_of)):
                yield described(plan.names[label], rows, by_water=True)
