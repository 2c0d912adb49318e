"""A floor on the people moved, from the baseline's populations alone.

The people moved are at least those that the old constituencies lose, and at least those that the
new ones gain. So they are at least any mixture of the two, plus any price times total variance
less its limit. That sum is least when each constituency makes its own term least.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

import numpy as np

from cothrom.bounds.floors import Floors
from cothrom.bounds.outlines import NEVER, Budget, OutOfSteps
from cothrom.bounds.seating import Seating, Windows

PARTS = 16
"""The mixture counts in sixteenths, and the price in sixteenths of a seat's people."""


@dataclass(frozen=True)
class Moves:
    baseline: Sequence[int]
    """The people in each of its constituencies."""
    seating: Seating
    windows: Windows
    total_variance: Fraction | None

    @property
    def unit(self) -> int:
        """Terms count in this part of a person."""
        return PARTS * self.seating.average_seats

    def terms(self, before: int, mixture: int, price: int) -> dict[int, int]:
        """By its seats, the least term of a constituency that had `before` people.

        With 0 seats it is dissolved. A new constituency is one that had nobody.
        """
        scale = self.seating.average_seats
        terms = {0: mixture * before * scale}
        for (seats, _), (low, high) in zip(self.seating.sizes, self.windows, strict=True):
            old, ideal = before * scale, seats * self.seating.average_people
            if low <= high:
                terms[seats] = min(
                    max(mixture * (old - new), (PARTS - mixture) * (new - old))
                    + price * abs(new - ideal) // seats
                    for new in (min(max(aim, low * scale), high * scale) for aim in (old, ideal))
                )
        return terms

    def refund(self, price: int) -> int:
        """The price of all the total variance that is allowed."""
        return math.ceil(price * self.seating.average_people * (self.total_variance or 0))

    def least_sum(self, budget: Budget, mixture: int, price: int) -> int:
        seating = self.seating
        counted = int(bool(seating.total[1]))
        shape = seating.total[0] + 1, counted * seating.most_constituencies + 1
        befores = [*self.baseline, *[0] * seating.most_constituencies]
        budget.spend(len(befores) * len(seating.sizes) * (50 + shape[0] * shape[1] // 32))
        least = np.full(shape, NEVER, dtype=np.int64)
        least[0, 0] = 0
        for before in befores:
            terms = self.terms(before, mixture, price)
            following = np.minimum(least + terms.pop(0), NEVER)
            for seats, term in terms.items():
                reached = following[seats:, counted:]
                np.minimum(reached, least[:-seats, : shape[1] - counted] + term, out=reached)
            least = following
        return NEVER if least[-1, -1] == NEVER else int(least[-1, -1]) - self.refund(price)

    def best_prices(self, budget: Budget) -> tuple[int, int, int]:
        """The greatest least sum that was found, with its mixture and price."""
        seating = self.seating
        dearest = 0 if self.total_variance is None else PARTS * seating.sizes[-1][0]
        reach = seating.people * seating.average_seats + seating.total[0] * seating.average_people
        if 2 * (PARTS + dearest) * reach >= NEVER:
            raise OutOfSteps
        least = cache(partial(self.least_sum, budget))

        def price_for(mixture: int) -> int:
            return _peak(partial(least, mixture), dearest)

        mixture = _peak(lambda mixture: least(mixture, price_for(mixture)), PARTS)
        return least(mixture, price_for(mixture)), mixture, price_for(mixture)

    def floors(self, budget: Budget) -> Floors:
        least = self.best_prices(budget)[0]
        yield None if least == NEVER else Fraction(-(-least // self.unit))


def _peak(concave: Callable[[int], int], last: int) -> int:
    first = 0
    while first < last:
        middle = (first + last) // 2
        first, last = (
            (middle + 1, last) if concave(middle) < concave(middle + 1) else (first, middle)
        )
    return first
