"""The seat rule in whole numbers: how many people a constituency of each magnitude may have."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

from cothrom.problem.problem import Problem

Windows = tuple[tuple[int, int], ...]
"""For each magnitude, the fewest and the most people."""
Size = tuple[int, int]
"""Seats, and a tally of whatever else the seat rule fixes. Both add up over constituencies."""

_LARGEST_TALLY = 1 << 30


def exact_limit(limit: float) -> Fraction:
    """The scorer rounds a variance to a float before comparing it. Nothing above this passes."""
    return Fraction(limit) + Fraction(math.ulp(limit)) / 2


@dataclass(frozen=True)
class Seating:
    people: int
    average_people: int
    average_seats: int
    sizes: tuple[Size, ...]
    """Of one constituency, rising."""
    total: Size
    most_constituencies: int

    @classmethod
    def of(cls, problem: Problem) -> Self:
        rule = problem.seat_rule
        average = problem.average(rule.total_seats)
        magnitudes = [seats for seats in rule.magnitudes if seats <= rule.total_seats]
        tallies = dict.fromkeys(magnitudes, int(rule.constituencies is not None))
        total = rule.constituencies or 0
        if rule.seats:
            # The tally counts each magnitude in a digit of its own. The seats settle the last two.
            base = place = total + 1
            for seats in magnitudes[:-2]:
                if place * base < _LARGEST_TALLY:
                    tallies[seats] += place
                    place *= base
            total = sum(tallies[seats] for seats in rule.seats)
        return cls(
            people=problem.region.population,
            average_people=average.population,
            average_seats=average.seats,
            sizes=tuple(tallies.items()),
            total=(rule.total_seats, total),
            most_constituencies=rule.counts[-1],
        )

    def count_in(self, tally: int) -> int | None:
        """The number of constituencies, where the seat rule fixes it."""
        return tally % (self.most_constituencies + 1) if self.total[1] else None

    @cached_property
    def ideals(self) -> list[Fraction]:
        return [
            Fraction(seats * self.average_people, self.average_seats) for seats, _ in self.sizes
        ]

    def within(self, variance: Fraction | None) -> Windows:
        if variance is None:
            return ((0, self.people),) * len(self.sizes)
        return tuple(
            (
                max(0, math.ceil(ideal * (1 - variance))),
                min(self.people, math.floor(ideal * (1 + variance))),
            )
            for ideal in self.ideals
        )

    def for_total(self, total_variance: Fraction, max_variance: Fraction | None) -> Windows:
        """No one variance is above the total. A person's slack keeps rounding from mattering."""
        variance = total_variance + 1 / self.ideals[0]
        return self.within(variance if max_variance is None else min(variance, max_variance))

    def under(self, variance: Fraction) -> Windows:
        """Two variances that differ at all differ by more than the amount taken off."""
        largest = self.sizes[-1][0] * self.average_people
        return self.within(variance - Fraction(1, 2 * largest * variance.denominator))

    def widest(self, windows: Windows) -> Fraction:
        """The largest variance that the windows allow."""
        pairs = zip(self.ideals, windows, strict=True)
        return max(
            (abs(end / ideal - 1) for ideal, ends in pairs if ends[0] <= ends[1] for end in ends),
            default=Fraction(0),
        )

    @property
    def variance_unit(self) -> int:
        """Total variance counts in 1 / (this × `average_people`): exactly, but for a great many
        magnitudes, where each person's part in it is rounded down."""
        return min(math.lcm(*(seats for seats, _ in self.sizes)), 27_720)
