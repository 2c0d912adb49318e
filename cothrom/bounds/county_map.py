"""All that a proof keeps of the divisions: counties' people, borders and corridors."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from cothrom.problem.problem import Problem
from cothrom.scores.tally import sum_by

MOST_COUNTIES = 64
"""The engine takes no more, so a larger map's corridors are not worked out."""


@dataclass(frozen=True)
class CountyMap:
    """Counties are numbered as in `problem.region.counties`."""

    people: tuple[int, ...]
    partial: frozenset[int]
    """Those that go on outside the region, and so count as divided."""
    borders: tuple[tuple[int, int], ...]
    corridors: tuple[tuple[int, int, int, int], ...]
    """A county, two of its neighbours, and the fewest people on a path of its units from one to
    the other. There is no entry where there is no such path."""

    @classmethod
    def of(cls, problem: Problem) -> "CountyMap":
        return _county_map(problem)


@lru_cache(maxsize=4)
def _county_map(problem: Problem) -> CountyMap:
    figures = problem.figures
    county, people = figures.county.tolist(), figures.population.tolist()
    inner: list[list[int]] = [[] for _ in people]
    gates: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    neighbours = figures.land_neighbours if problem.avoids_water else figures.neighbours
    for unit, others in enumerate(neighbours):
        for other in others:
            if county[unit] == county[other]:
                inner[unit].append(other)
            else:
                gates[county[unit]][county[other]].add(unit)
    corridors = (
        (middle, *corridor)
        for middle, sides in gates.items()
        if len(problem.region.counties) <= MOST_COUNTIES
        for corridor in _corridors(sides, inner, people)
    )
    return CountyMap(
        people=tuple(sum_by(figures.county, figures.population, len(problem.region.counties))),
        partial=frozenset(figures.beyond.units.nonzero()[0].tolist()),
        borders=tuple(sorted((a, b) for a, sides in gates.items() for b in sides if a < b)),
        corridors=tuple(sorted(corridors)),
    )


def _corridors(
    gates: dict[int, set[int]], inner: list[list[int]], people: list[int]
) -> Iterator[tuple[int, int, int]]:
    """`gates` has a county's units that touch each neighbour. This is Dijkstra's algorithm."""
    for start in sorted(gates)[:-1]:
        fewest: dict[int, int] = {}
        queue = sorted((people[unit], unit) for unit in gates[start])
        while queue:
            amount, unit = heapq.heappop(queue)
            if unit not in fewest:
                fewest[unit] = amount
                for other in inner[unit]:
                    if other not in fewest:
                        heapq.heappush(queue, (amount + people[other], other))
        for end, units in gates.items():
            if end > start and (reached := [fewest[unit] for unit in units if unit in fewest]):
                yield start, end, min(reached)
