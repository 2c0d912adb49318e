"""Puts questions about outlines to the engine, within a budget of steps.

An outline is a plan with its divisions forgotten: each constituency's seats, and its people in each
county. Every plan has one, so what no outline can do, no plan can.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_

from cothrom import _core
from cothrom.bounds.county_map import CountyMap
from cothrom.bounds.seating import Seating, Windows

NEVER = 1 << 60
"""The engine's variance where there is no outline."""

_STEPS_A_MAGNITUDE = 200
"""In each call, so that a budget also limits the work done outside the engine."""

_Parts = tuple[tuple[int, int, int, int], ...]


class OutOfSteps(Exception):
    """The budget ran out, or the problem is too large for the engine."""


class Budget:
    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        if steps > self.left:
            raise OutOfSteps
        self.left -= steps


@dataclass(frozen=True)
class Part:
    """One constituency that spans counties, or all those that lie within one county."""

    seats: int
    constituencies: int | None
    """None where the problem leaves their number free."""
    people: dict[int, int]
    """By county, numbered as in `problem.region.counties`."""


@dataclass(frozen=True, eq=False)
class Cluster:
    """Counties that constituencies join, with their people shared as evenly as may be."""

    parts: tuple[Part, ...]
    crossings: int
    max_variance: Fraction

    @property
    def counties(self) -> tuple[int, ...]:
        return tuple(sorted({county for part in self.parts for county in part.people}))

    @property
    def seats(self) -> int:
        return sum(part.seats for part in self.parts)


@dataclass(frozen=True)
class Outline:
    clusters: tuple[Cluster, ...]

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for cluster in self.clusters for part in cluster.parts)

    @property
    def crossings(self) -> int:
        return sum(cluster.crossings for cluster in self.clusters)

    @property
    def max_variance(self) -> Fraction:
        return max(cluster.max_variance for cluster in self.clusters)


def most_crossings(counties: CountyMap, seating: Seating) -> int:
    """No plan has more."""
    return len(counties.people) * seating.most_constituencies


class Outlines:
    """With `weighed`, outlines have a total variance; otherwise each counts as having none."""

    def __init__(
        self, counties: CountyMap, seating: Seating, budget: Budget, *, weighed: bool = False
    ) -> None:
        self.counties, self.seating, self._budget, self._weighed = (
            counties,
            seating,
            budget,
            weighed,
        )
        self.most_crossings = most_crossings(counties, seating)
        # People count in parts so small that every ideal population is a whole number of them.
        self._scale = seating.average_seats
        self._settled: dict[_Parts, Cluster] = {}

    def least(
        self, windows: Windows, crossings: int, cap: int = 1, wanted: int = 0
    ) -> tuple[int, list[Outline]]:
        """The least total variance if it is under `cap`, with up to `wanted` outlines that reach
        it; otherwise a floor of `cap` or more."""
        rows, crossings = self._rows(windows), min(crossings, self.most_crossings)
        try:
            variance, found, steps = self._prover.ask(
                rows, crossings, cap, wanted, self._budget.left
            )
        except (ValueError, OverflowError) as error:
            raise OutOfSteps from error
        self._budget.spend(steps)
        if variance is None or (variance < cap and wanted and not found):
            raise OutOfSteps
        return variance, [
            Outline(tuple(self._cluster(tuple(parts), windows) for parts in clusters))
            for clusters in found
        ]

    def exists(self, windows: Windows, crossings: int) -> bool:
        return self.least(windows, crossings)[0] == 0

    def descend(self, windows: Windows, crossings: int) -> Iterator[Outline]:
        """Outlines of ever less `max_variance`. No outline has less than the last."""
        while found := self.least(windows, crossings, wanted=1)[1]:
            yield found[0]
            if not found[0].max_variance:
                return
            windows = self.seating.under(found[0].max_variance)

    @cached_property
    def _prover(self) -> _core.Prover:
        counties, scale = self.counties, self._scale
        corridors = [(*place[:3], place[3] * scale) for place in counties.corridors]
        people = [amount * scale for amount in counties.people]
        partial = sum(1 << county for county in counties.partial)
        return _core.Prover(people, partial, counties.borders, corridors, self.seating.total)

    def _cluster(self, parts: _Parts, windows: Windows) -> Cluster:
        if parts not in self._settled:
            variance = self._least_variance(parts, windows)
            shares = self._settle(parts, self.seating.within(variance))
            settled = tuple(
                Part(
                    seats,
                    1 if whole or len(people) > 1 else self.seating.count_in(tally),
                    {county: round(Fraction(share, self._scale)) for county, share in people},
                )
                for (whole, _, seats, tally), people in zip(parts, shares, strict=True)
                if seats
            )
            crossings = sum(
                part[1].bit_count() for part in parts if (part[0] | part[1]).bit_count() > 1
            )
            self._settled[parts] = Cluster(settled, crossings, variance)
        return self._settled[parts]

    def _least_variance(self, parts: _Parts, windows: Windows) -> Fraction:
        """Bisects among the variances that whole numbers of people can have."""
        seating, held = self.seating, reduce(or_, (part[0] | part[1] for part in parts))
        people = sum(it for county, it in enumerate(self.counties.people) if held >> county & 1)
        ideal = Fraction(sum(part[2] for part in parts) * seating.average_people, self._scale)
        # Most clusters can be shared out evenly, to within a person.
        low, high = abs(people / ideal - 1), seating.widest(windows)
        guess = min(high, low + 1 / seating.ideals[0])
        while True:
            if self._settle(parts, tighter := seating.within(guess)):
                high = seating.widest(tighter)
            else:
                low = guess
            if not high or not self._settle(parts, tighter := seating.under(high)):
                return high
            high = seating.widest(tighter)
            guess = (low + high) / 2

    def _settle(self, parts: _Parts, windows: Windows) -> list[list[tuple[int, int]]]:
        shares, steps = self._prover.settle(parts, self._rows(windows))
        self._budget.spend(steps)
        return shares or []

    def _rows(self, windows: Windows) -> list[tuple[int, int, int, int, int, int]]:
        self._budget.spend(_STEPS_A_MAGNITUDE * len(windows))
        seating, scale = self.seating, self._scale
        unit = seating.variance_unit if self._weighed else 0
        return [
            (seats, tally, low * scale, seats * seating.average_people, high * scale, unit // seats)
            for (seats, tally), (low, high) in zip(seating.sizes, windows, strict=True)
        ]
