"""Which thresholds make the breach rule agree with official lists of breaches.

An overlap is a breach when its share of the constituency is under one threshold and its share of
the county is under another. Raising either can only add breaches, so every answer here is exact.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal

from cothrom.errors import InputError, listing
from cothrom.scores.scorecard import Scorecard

Range = tuple[float, float]
Measure = Literal["area", "population"]


@dataclass(frozen=True)
class ThresholdRange:
    """Every pair of thresholds above the first ends, and up to the second ends, fits."""

    constituency: Range
    county: Range


@dataclass(frozen=True)
class _County:
    """One county under one plan."""

    breaches: int
    shares: list[tuple[float, float]]
    """Each overlap's shares of its constituency and of the county."""

    def fitting(self, constituency_threshold: float) -> Range:
        """The county thresholds that give exactly the official number of breaches."""
        small = sorted(share for other, share in self.shares if other < constituency_threshold)
        ends = [0.0, *small, *[1.0] * (self.breaches + 1)]
        return ends[self.breaches], ends[self.breaches + 1]


def threshold_range(
    reviews: Iterable[tuple[Scorecard, Sequence[str]]], *, by: Measure = "area"
) -> ThresholdRange | None:
    """The largest rectangle of thresholds that gives exactly the official breaches, if any does.

    Each review is a plan's scorecard and the counties that it officially breaches. Name a county
    twice if it is breached twice.
    """
    counties = [county for card, official in reviews for county in _counties(card, official, by)]
    if not counties:
        raise InputError("Give at least one scorecard with its list of breached counties.")
    steps = sorted({0.0, 1.0, *(share for county in counties for share, _ in county.shares)})
    strips = [
        ThresholdRange((low, high), _common(county.fitting(high) for county in counties))
        for low, high in pairwise(steps)
    ]
    runs = [list(run) for _, run in groupby(strips, key=lambda strip: strip.county)]
    rectangles = (
        ThresholdRange(
            (runs[first][0].constituency[0], runs[last][-1].constituency[1]),
            _common(run[0].county for run in runs[first : last + 1]),
        )
        for first in range(len(runs))
        if _size(runs[first][0]) > 0
        for last in range(first, len(runs))
    )
    return max(rectangles, key=_size, default=None)


def _common(ranges: Iterable[Range]) -> Range:
    lows, highs = zip(*ranges, strict=True)
    return max(lows), min(highs)


def _size(rectangle: ThresholdRange) -> float:
    (left, right), (bottom, top) = rectangle.constituency, rectangle.county
    return (right - left) * (top - bottom)


def _counties(card: Scorecard, official: Sequence[str], by: Measure) -> list[_County]:
    if by not in ("area", "population"):
        raise InputError(f"Overlaps are measured by area or by population, not by {by!r}.")
    rows = card.overlaps.select("county", f"constituency_{by}_share", f"county_{by}_share")
    shares = defaultdict(list)
    for county, of_constituency, of_county in rows.iter_rows():
        if of_county is None:
            raise InputError(f'{card.plan.title} has no areas. Use by="population".')
        shares[county].append((of_constituency, of_county))
    spellings = {county.casefold(): county for county in shares}
    names = official.split(",") if isinstance(official, str) else official
    listed = Counter(name.strip().casefold() for name in names)
    if unknown := [name for name in names if name.strip().casefold() not in spellings]:
        raise InputError(
            f"{card.plan.title} has no county called {listing(unknown)}. "
            f"Choose from {listing(sorted(shares), 40)}."
        )
    return [_County(listed[key], shares[county]) for key, county in spellings.items()]
