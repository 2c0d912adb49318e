"""The searches of outlines. Each yields floors as it proves them, and so can stop anywhere."""

from collections.abc import Iterator
from fractions import Fraction

from cothrom.bounds.outlines import NEVER, Outlines

Floors = Iterator[Fraction | None]
"""None means that there is no plan at all."""

_FIRST_VARIANCE = Fraction(1, 1000)
_GROWTH = Fraction(5, 4)
"""The work of a proof climbs steeply with the variance, so a search approaches from below."""


def crossings_floors(outlines: Outlines, max_variance: Fraction | None) -> Floors:
    windows = outlines.seating.within(max_variance)
    for crossings in range(outlines.most_crossings + 1):
        yield Fraction(crossings)
        if outlines.exists(windows, crossings):
            return
    yield None


def max_variance_floors(outlines: Outlines, crossings: int) -> Floors:
    seating, variance = outlines.seating, _FIRST_VARIANCE
    while not outlines.exists(windows := seating.within(variance), crossings):
        if windows == seating.within(None):
            yield None
            return
        yield variance
        variance *= _GROWTH
    *_, best = outlines.descend(windows, crossings)
    yield best.max_variance


def stairs(outlines: Outlines, lowest: Fraction | None) -> Floors:
    """The least `max_variance` for 0, 1, 2... crossings, while it is above `lowest`.

    Each stair starts from the one above, so that all that was ruled out there stays so.
    """
    seating, floor = outlines.seating, None
    for crossings in range(outlines.most_crossings + 1):
        if floor is None:
            *_, floor = max_variance_floors(outlines, crossings)
        else:
            for outline in outlines.descend(seating.under(floor), crossings):
                floor = outline.max_variance
                if floor <= (lowest or 0):
                    return
        if floor is not None and floor <= (lowest or 0):
            return
        yield floor


def total_variance_floors(
    outlines: Outlines, crossings: int, max_variance: Fraction | None
) -> Floors:
    seating = outlines.seating
    unit, allowed = seating.variance_unit * seating.average_people, seating.within(max_variance)
    cap = int(_FIRST_VARIANCE * unit) + 1
    while True:
        windows = seating.for_total(Fraction(cap, unit), max_variance)
        least = outlines.least(windows, crossings, cap)[0]
        floor = least if windows == allowed else min(least, cap)
        yield None if floor == NEVER else Fraction(floor, unit)
        if least < cap or floor == NEVER:
            return
        cap = int(floor * _GROWTH) + 1
