"""Counts a plan from scratch, in exact arithmetic. Every score is a function of these counts."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cothrom.problem.figures import Integers
from cothrom.problem.problem import Problem
from cothrom.problem.spec import MILLION, millionths


def sum_by(groups: Integers, values: Integers, count: int) -> list[int]:
    totals = np.zeros(count, dtype=np.int64)
    np.add.at(totals, groups, values)
    return list(totals.tolist())


def first_rows(edges: Integers, units: int) -> Integers:
    """For each unit, the first row in the connected piece that these edges put it in."""
    first = np.arange(units)
    a, b = edges.T
    while len(a):
        np.minimum.at(first, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(further := first[first], first):
            first = further
        a, b = first[a], first[b]
        is_apart = a != b
        a, b = a[is_apart], b[is_apart]
    return first


class Share(NamedTuple):
    """How much of some measure an overlap has, beside its constituency and its county."""

    amount: int
    constituency_total: int
    county_total: int

    @property
    def of_constituency(self) -> Fraction:
        return _fraction(self.amount, self.constituency_total)

    @property
    def of_county(self) -> Fraction:
        return _fraction(self.amount, self.county_total)

    @property
    def severity(self) -> Fraction:
        """(1 - `of_constituency`) (1 - `of_county`)."""
        rests = (self.constituency_total - self.amount) * (self.county_total - self.amount)
        return Fraction(rests, self.constituency_total * self.county_total or 1)


def _fraction(part: int, whole: int) -> Fraction:
    return Fraction(part, whole) if whole else Fraction(1)


class Overlap(NamedTuple):
    """The units that one constituency and one county have in common."""

    label: int
    county: int
    units: Share
    population: Share
    area: Share | None

    @property
    def is_crossing(self) -> bool:
        return self.units.amount not in (self.units.constituency_total, self.units.county_total)


class Tally:
    """It takes bare labels, since an annealed state may leave a constituency empty."""

    def __init__(self, problem: Problem, labels: Integers, seats: Sequence[int]) -> None:
        self.problem = problem
        self.figures = problem.figures
        self.labels = labels
        self.seats = seats
        self.average = problem.average(sum(seats))

    def by_constituency(self, values: Integers) -> list[int]:
        return sum_by(self.labels, values, len(self.seats))

    @cached_property
    def population(self) -> list[int]:
        return self.by_constituency(self.figures.population)

    @cached_property
    def variances(self) -> list[Fraction]:
        return self.variances_of(self.population, self.average.population)

    def variances_of(self, populations: list[int], average_population: int) -> list[Fraction]:
        return [
            Fraction(has - due, due) for has, due in self._ratios(populations, average_population)
        ]

    @cached_property
    def voter_variances(self) -> list[Fraction]:
        """The paper's v_new, v / (1 + v). A constituency without people counts as having one."""
        populations = [max(people, 1) for people in self.population]
        ratios = self._ratios(populations, self.average.population)
        return [Fraction(has - due, has) for has, due in ratios]

    def _ratios(self, populations: list[int], average_population: int) -> list[tuple[int, int]]:
        """The people that each has and is due, both times the seats behind the average."""
        return [
            (people * self.average.seats, seats * average_population)
            for people, seats in zip(populations, self.seats, strict=True)
        ]

    @cached_property
    def piece_of(self) -> Integers:
        """For each unit, the first row of its piece of its constituency."""
        return self._joined_by(~self.is_cut)

    @cached_property
    def land_piece_of(self) -> Integers:
        """The same, without the borders in open water. Declared links stay."""
        is_water = self.figures.is_water
        return self._joined_by(~self.is_cut if is_water is None else ~self.is_cut & ~is_water)

    def _joined_by(self, is_used: np.ndarray) -> Integers:
        return first_rows(self.figures.edges.T.compress(is_used, axis=1).T, len(self.labels))

    def count_of(self, piece_of: Integers) -> list[int]:
        """The pieces of each constituency."""
        is_first = piece_of == np.arange(len(piece_of))
        return list(np.bincount(self.labels[is_first], minlength=len(self.seats)).tolist())

    @cached_property
    def pieces(self) -> list[int]:
        on_land = self.count_of(self.land_piece_of)
        return on_land if max(on_land) < 2 else self.count_of(self.piece_of)

    @cached_property
    def is_cut(self) -> np.ndarray:
        """For each edge, whether its ends are in different constituencies."""
        ends = self.labels[self.figures.edges]
        return np.asarray(ends[:, 0] != ends[:, 1])

    @cached_property
    def overlaps(self) -> list[Overlap]:
        figures = self.figures
        county_count = len(self.problem.region.counties)
        keys, groups = np.unique(self.labels * county_count + figures.county, return_inverse=True)
        pairs = [divmod(key, county_count) for key in keys.tolist()]

        def shares(values: Integers, beyond: Integers) -> list[Share]:
            constituencies = self.by_constituency(values)
            counties = (beyond + sum_by(figures.county, values, county_count)).tolist()
            amounts = sum_by(groups, values, len(pairs))
            return [
                Share(amount, constituencies[label], counties[county])
                for amount, (label, county) in zip(amounts, pairs, strict=True)
            ]

        units = shares(np.ones_like(self.labels), figures.beyond.units)
        people = shares(figures.population, figures.beyond.population)
        areas = None if figures.area is None else shares(figures.area, figures.beyond.area)
        return [
            Overlap(label, county, units[row], people[row], areas[row] if areas else None)
            for row, (label, county) in enumerate(pairs)
        ]

    def is_breach(self, overlap: Overlap) -> bool:
        area = overlap.area
        of_constituency, of_county = map(millionths, self.problem.spec.breach_thresholds)
        return (
            area is not None
            and area.amount * MILLION < of_constituency * area.constituency_total
            and area.amount * MILLION < of_county * area.county_total
        )
