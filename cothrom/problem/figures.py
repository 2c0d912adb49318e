"""A problem's figures as whole-number arrays, for the plain scorer and the engine alike."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.model.columns import Columns, columns_of, has_table
from cothrom.model.dataset import Dataset, edges_in_water
from cothrom.problem.spec import ProblemSpec, millionths

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Beyond:
    """For each county of the region, what it has outside the region."""

    units: Integers
    population: Integers
    area: Integers


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Rows are those of the region. None stands for a measure that the problem lacks."""

    edges: Integers
    population: Integers
    county: Integers
    area: Integers | None
    perimeter: Integers | None
    edge_length: Integers | None
    feature_weight: Integers | None
    pinned: NDArray[np.bool_]
    communities: list[tuple[Integers, int]]
    """Rising rows, and the weight in millionths."""
    scenarios: list[tuple[Integers, int]]
    """Populations, and the population behind their average."""
    is_water: NDArray[np.bool_] | None
    """For each edge, whether it is a border in open water."""
    towns: list[tuple[Integers, Integers]]
    """For each town that `town_cutoff` counts: its rising rows, and its people in each."""
    beyond: Beyond
    """A county is measured whole, even where the region has only part of it."""

    @classmethod
    def of(cls, dataset: Dataset, region: Dataset, spec: ProblemSpec) -> Self:
        county_number = {county: number for number, county in enumerate(region.counties)}
        pinned = np.zeros(len(region.unit_ids), dtype=np.bool_)
        pinned[_rows(dataset, region, spec.pinned, "The pins")] = True
        communities = [
            (_rows(dataset, region, group.units, f"Community {group.name}"), group.weight)
            for group in spec.communities
        ]
        units, edges = columns_of(region, "units"), columns_of(region, "edges")
        return cls(
            edges=np.array([edges.integers("a"), edges.integers("b")]).T,
            population=units.integers("population"),
            county=np.array([county_number[county] for county in units["county"]]),
            area=_measure(units, "area_m2"),
            perimeter=_measure(units, "perimeter_mm"),
            edge_length=_measure(edges, "length_mm"),
            feature_weight=_feature_weights(dataset, region, spec),
            pinned=pinned,
            communities=[(rows, millionths(weight)) for rows, weight in communities if len(rows)],
            scenarios=_scenarios(dataset, region, spec),
            is_water=edges_in_water(region) if has_table(region, "water") else None,
            towns=_towns(region),
            beyond=_beyond(dataset, region),
        )

    @cached_property
    def town_parts(self) -> Integers:
        """`towns` as three rows: the town's number, a unit's row, and the town's people there."""
        numbers = np.repeat(np.arange(len(self.towns)), [len(rows) for rows, _ in self.towns])
        return np.array([numbers, *map(np.concatenate, zip(*self.towns, strict=True))])

    @cached_property
    def neighbours(self) -> list[list[int]]:
        neighbours: list[list[int]] = [[] for _ in range(len(self.population))]
        for a, b in zip(*self.edges.T.tolist(), strict=True):
            neighbours[a].append(b)
            neighbours[b].append(a)
        return neighbours

    @cached_property
    def land_neighbours(self) -> list[list[int]]:
        """Without the borders in open water. Declared links stay."""
        neighbours = list(self.neighbours)
        for a, b in [] if self.is_water is None else self.edges[self.is_water].tolist():
            neighbours[a] = [unit for unit in neighbours[a] if unit != b]
            neighbours[b] = [unit for unit in neighbours[b] if unit != a]
        return neighbours


def _measure(table: Columns, title: str) -> Integers | None:
    return None if table.has_nulls(title) else table.integers(title)


def _beyond(dataset: Dataset, region: Dataset) -> Beyond:
    number = {county: number for number, county in enumerate(region.counties)}
    totals = np.zeros((3, len(number)), dtype=np.int64)
    if region is not dataset:
        table = dataset.units.select("unit_id", "county", "population", "area_m2")
        for unit, county, people, area in table.iter_rows():
            if county in number and unit not in region.row_of:
                totals[:, number[county]] += (1, people, area or 0)
    return Beyond(*totals)


def _towns(region: Dataset) -> list[tuple[Integers, Integers]]:
    if not has_table(region, "towns"):
        return []
    towns = columns_of(region, "towns")
    ids, counted = towns["town_id"], towns["counted"]
    rows, people = towns.integers("unit"), towns.integers("people")
    starts = [row for row, town in enumerate(ids) if not row or town != ids[row - 1]]
    return [(rows[a:b], people[a:b]) for a, b in pairwise([*starts, len(ids)]) if counted[a]]


def _rows(dataset: Dataset, region: Dataset, unit_ids: tuple[str, ...], source: str) -> Integers:
    if unknown := [unit for unit in unit_ids if unit not in dataset.row_of]:
        raise InputError(f"{source}: {dataset.name} has no unit {listing(unknown)}. Check the ids.")
    rows = {region.row_of[unit] for unit in unit_ids if unit in region.row_of}
    return np.array(sorted(rows), dtype=np.int64)


def _feature_weights(dataset: Dataset, region: Dataset, spec: ProblemSpec) -> Integers | None:
    if spec.features is None:
        return None
    edge_of = {pair: edge for edge, pair in enumerate(region.edges.select("a", "b").iter_rows())}
    weights = np.zeros(len(edge_of), dtype=np.int64)
    for crossing in spec.features:
        ends = _rows(dataset, region, (crossing.a, crossing.b), "The features").tolist()
        if len(ends) < 2 and crossing.a != crossing.b:
            continue
        if tuple(ends) not in edge_of:
            a, b = dataset.describe(crossing.a), dataset.describe(crossing.b)
            raise InputError(f"The features: {a} and {b} are not adjacent. Remove that crossing.")
        weights[edge_of[tuple(ends)]] += millionths(crossing.weight)
    return weights


def _scenarios(dataset: Dataset, region: Dataset, spec: ProblemSpec) -> list[tuple[Integers, int]]:
    scenarios = []
    for scenario in spec.scenarios:
        if len(scenario.population) != dataset.units.height:
            raise InputError(
                f"Scenario {scenario.name} has {len(scenario.population):,} counts. "
                f"Give one for each of the {dataset.units.height:,} units of {dataset.name}."
            )
        everywhere = np.array(scenario.population, dtype=np.int64)
        here = everywhere[[dataset.row_of[unit] for unit in region.unit_ids]]
        if not here.sum():
            raise InputError(f"Nobody lives in the region under scenario {scenario.name}.")
        scenarios.append((here, int((everywhere if spec.average == "national" else here).sum())))
    return scenarios
