"""Counts a plan from scratch, in exact arithmetic. Every score is a function of these counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from cothrom.problem.figures import Integers
from cothrom.problem.problem import Problem
from cothrom.problem.spec import MILLION, millionths

Pieces = list[list[int]]
"""The rows of each connected piece of a constituency."""


def sum_by(groups: Integers, values: Integers, count: int) -> list[int]:
    totals = np.zeros(count, dtype=np.int64)
    np.add.at(totals, groups, values)
    return list(totals.tolist())


def find_pieces(neighbours: list[list[int]], labels: list[int], count: int) -> list[Pieces]:
    """The connected pieces of each label, by breadth-first search."""
    pieces: list[Pieces] = [[] for _ in range(count)]
    seen = [False] * len(labels)
    for first, label in enumerate(labels):
        if seen[first]:
            continue
        seen[first] = True
        piece = [first]
        for reached in piece:
            for unit in neighbours[reached]:
                if not seen[unit] and labels[unit] == label:
                    seen[unit] = True
                    piece.append(unit)
        pieces[label].append(piece)
    return pieces


def count_pieces(neighbours: list[list[int]], labels: list[int], count: int) -> list[int]:
    return list(map(len, find_pieces(neighbours, labels, count)))


@dataclass(frozen=True)
class Share:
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


def _fraction(part: int, whole: int) -> Fraction:
    return Fraction(part, whole) if whole else Fraction(1)


@dataclass(frozen=True)
class Overlap:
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
            Fraction(people * self.average.seats, seats * average_population) - 1
            for people, seats in zip(populations, self.seats, strict=True)
        ]

    @cached_property
    def voter_variances(self) -> list[Fraction]:
        """The paper's v_new. A constituency without people counts as having one."""
        populations = [max(people, 1) for people in self.population]
        return [v / (1 + v) for v in self.variances_of(populations, self.average.population)]

    @cached_property
    def parts(self) -> list[Pieces]:
        return find_pieces(self.figures.neighbours, self.labels.tolist(), len(self.seats))

    @cached_property
    def land_parts(self) -> list[Pieces]:
        return find_pieces(self.figures.land_neighbours, self.labels.tolist(), len(self.seats))

    @cached_property
    def pieces(self) -> list[int]:
        return list(map(len, self.parts))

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
