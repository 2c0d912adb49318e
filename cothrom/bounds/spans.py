"""The kinds of part that an outline can have, listed for an integer programme.

The engine's search shares no code with this, so that each checks the other.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from cothrom.bounds.county_map import CountyMap
from cothrom.bounds.outlines import Budget
from cothrom.bounds.seating import Seating, Size, Windows

Span = frozenset[int]


@dataclass(frozen=True)
class Option:
    """Seats for one constituency, or for a group, with the people that they allow."""

    size: Size
    fewest: int
    most: int
    largest: int
    """The most seats that one of the constituencies can have."""


def single_options(seating: Seating, windows: Windows) -> list[Option]:
    pairs = zip(seating.sizes, windows, strict=True)
    return [Option(size, low, high, size[0]) for size, (low, high) in pairs if low <= high]


def group_options(seating: Seating, windows: Windows, budget: Budget) -> list[Option]:
    """For each size that is part of the total, the widest window of any list of magnitudes."""
    (all_seats, all_tally), singles = seating.total, single_options(seating, windows)
    by_seats: list[dict[int, Option]] = [{} for _ in range(all_seats + 1)]
    by_seats[0][0] = Option((0, 0), 0, 0, 0)
    for groups in by_seats:
        budget.spend(len(groups))
        for group, one in ((group, one) for group in groups.values() for one in singles):
            seats, tally = group.size[0] + one.size[0], group.size[1] + one.size[1]
            if seats <= all_seats and tally <= all_tally:
                low, high = group.fewest + one.fewest, group.most + one.most
                known = by_seats[seats].get(tally, Option((seats, tally), low, high, 0))
                largest = max(known.largest, group.largest, one.largest)
                by_seats[seats][tally] = Option(
                    known.size, min(known.fewest, low), max(known.most, high), largest
                )
    return [
        group
        for seats in range(1, all_seats + 1)
        for tally, group in by_seats[seats].items()
        if all_tally - tally in by_seats[all_seats - seats]
    ]


class Spans:
    """The sets of counties that one constituency can span, in a plan with so many crossings."""

    def __init__(self, counties: CountyMap, capacity: int, groups: list[Option]) -> None:
        self._people, self.capacity = counties.people, capacity
        large = {county for county, people in enumerate(counties.people) if people > capacity}
        self.divided = large | counties.partial
        self.misfits = {
            county
            for county in self.divided
            if not any(it.fewest <= counties.people[county] <= it.most for it in groups)
        }
        self._neighbours: dict[int, set[int]] = defaultdict(set)
        for a, b in counties.borders:
            self._neighbours[a].add(b)
            self._neighbours[b].add(a)
        self._corridors = defaultdict(list)
        for county, a, b, people in sorted(counties.corridors, key=lambda it: it[3]):
            self._corridors[county].append((people, {a, b}))

    def fewest_crossings(self, span: Span, most_people: int) -> int:
        """Each county has one, but for as many as can be held whole."""
        totals = accumulate(sorted(self._people[county] for county in span - self.divided))
        return len(span) - sum(total <= most_people for total in totals)

    def within(self, crossings: int, own: int, budget: Budget) -> list[Span]:
        """Those that need at most `own` crossings themselves, and `crossings` in the whole plan."""
        found, spans = [], {frozenset([county]) for county in range(len(self._people))}
        while spans:
            grown = {span | {new} for span in spans for new in self._around(span) - span}
            spans = {
                span
                for span in grown
                if self.fewest_crossings(span, self.capacity)
                <= min(own, crossings - len(self.misfits - span))
            }
            budget.spend(len(spans))
            found += sorted(spans, key=sorted)
        return found

    def _around(self, counties: Span | set[int]) -> set[int]:
        return set().union(*(self._neighbours[county] for county in counties))

    def least_share(self, county: int, span: Span) -> int:
        """The people in the county's cheapest corridors that join up the rest of the span."""
        left, pieces = set(span - {county}), []
        while left:
            fresh = piece = {left.pop()}
            while fresh := self._around(fresh) & left:
                piece, left = piece | fresh, left - fresh
            pieces.append(piece)
        if len(pieces) == 1:
            return 0
        for people, ends in self._corridors[county]:
            if ends <= span:
                joined = set().union(*(piece for piece in pieces if piece & ends))
                pieces = [joined, *(piece for piece in pieces if not piece & ends)]
                if len(pieces) == 1:
                    return people
        return self.capacity + 1
