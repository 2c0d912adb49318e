"""Outlines as an integer programme."""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction

from cothrom.bounds.outlines import Budget, OutOfSteps, most_crossings
from cothrom.bounds.programme import Programme, Terms
from cothrom.bounds.question import Question
from cothrom.bounds.spans import Option, Span, Spans, group_options, single_options

MOST_SPANS = 20_000
_NARROW = 2
"""Where not all can be listed, those are that need at most this many crossings."""
_MOST_SIZES = 1 << 16
_MOST_WIDE_FLOWS = 1_000_000

_NOTE = (
    "A part is inC, all the constituencies within county C, or spanA_B..nK, the Kth constituency "
    "over counties A, B... Variables: x_PART_C, its people in county C; y_PART_S_T, 1 if it has S "
    "seats (T tallies what else the seat rule fixes); over_ and under_, its variance then; "
    "whole_C, 1 if county C lies whole in one spanning constituency. Where there are too many "
    "spans to list, wideK is a constituency with many crossings: z_wideK_C is 1 if it is in county "
    "C, and for each C a flow shows that it hangs together with C's open corridors in place of C."
)


class OutlineModel:
    """It holds every outline that is as good as the floor, and so any that would refute it."""

    def __init__(self, programme: Programme, question: Question, floor: float | None) -> None:
        self.programme, self.question = programme, question
        seating, self.crossings = question.seating, question.crossings or 0
        self.windows = seating.within(question.max_variance)
        if question.score == "crossings":
            most = most_crossings(question.counties, seating)
            self.crossings = most if floor is None else int(floor)
        elif floor is not None:
            self.windows = seating.for_total(Fraction(floor), question.max_variance)
        self.people: dict[int, Terms] = defaultdict(list)
        self.spanning: dict[int, Terms] = defaultdict(list)
        self.seats: Terms = []
        self.tally: Terms = []
        self.forced: Terms = []

    def add_all(self) -> None:
        programme, counties, seating = self.programme, self.question.counties, self.question.seating
        programme.notes.append(_NOTE)
        singles = single_options(seating, self.windows)
        groups = group_options(seating, self.windows, Budget(_MOST_SIZES))
        spans = Spans(counties, max((it.most for it in singles), default=0), groups)
        listed, narrow = self._list(spans)
        for span in listed:
            self._add_span(span, spans, singles)
        for number in range(min(self.crossings // (narrow + 1), seating.most_constituencies)):
            self._add_wide(f"wide{number + 1}", singles, narrow + 1)
        for county in range(len(counties.people)):
            self._add_county(county, spans, groups)
        programme.require("seats", self.seats, "=", seating.total[0])
        if seating.total[1]:
            programme.require("tally", self.tally, "=", seating.total[1])
        crossings = programme.whole("crossings", self.crossings)
        each = [(-1.0, f"crossings_{county}") for county in range(len(counties.people))]
        programme.require("all_crossings", [(1, crossings), *each], "=")
        # This row and those named `alone` cut off no outline, and save a solver much of its work.
        programme.require("forced", [(-1, crossings), *self.forced], "<=")
        if self.question.score != "total_variance":
            programme.objective = [(1, self.question.score)]

    def _list(self, spans: Spans) -> tuple[list[Span], int]:
        """As many spans as may be, and the most crossings that a listed span needs."""
        with suppress(OutOfSteps):
            return spans.within(self.crossings, self.crossings, Budget(MOST_SPANS)), self.crossings
        counties = self.question.counties
        if self.crossings * len(counties.people) * len(counties.borders) > _MOST_WIDE_FLOWS:
            raise OutOfSteps
        return spans.within(self.crossings, _NARROW, Budget(MOST_SPANS)), _NARROW

    def _add_span(self, span: Span, spans: Spans, singles: list[Option]) -> None:
        shares = {county: spans.least_share(county, span) for county in sorted(span)}
        held = sum(self.question.counties.people[county] for county in span)
        spare = self.crossings - len(spans.misfits - span)
        needs = {
            it: crossings
            for it in singles
            if (crossings := spans.fewest_crossings(span, it.most)) <= spare
            and it.most >= sum(shares.values())
            and it.fewest <= held
        }
        # Where two constituencies span the same counties, each crosses in all of them.
        copies = min(spare // len(span), self.question.seating.most_constituencies)
        for copy in range(max(1, copies) if needs else 0):
            name = f"span{'_'.join(map(str, shares))}n{copy + 1}"
            for option, variable in self._add_part(name, shares, list(needs)).items():
                self.forced.append((needs[option], variable))
                for county in span:
                    self.spanning[county].append((1, variable))

    def _add_wide(self, name: str, singles: list[Option], crossings: int) -> None:
        programme, counties = self.programme, self.question.counties
        everywhere = range(len(counties.people))
        chosen = self._add_part(name, dict.fromkeys(everywhere, 0), singles).values()
        self.forced += [(crossings, variable) for variable in chosen]
        inside = [programme.whole(f"z_{name}_{county}") for county in everywhere]
        enough: Terms = [(-crossings, variable) for variable in chosen]
        programme.require(f"width_{name}", [*((1, it) for it in inside), *enough], ">=")
        unused: Terms = [(-1, variable) for variable in chosen]
        for county, people in enumerate(counties.people):
            place, here = f"{name}_{county}", inside[county]
            self.spanning[county].append((1, here))
            programme.require(f"used_{place}", [(1, here), *unused], "<=")
            programme.require(f"inside_{place}", [(1, f"x_{place}"), (-people, here)], "<=")
            links = {(a, b): [inside[a], inside[b]] for a, b in counties.borders}
            links = {ends: needs for ends, needs in links.items() if county not in ends}
            for middle, a, b, share in counties.corridors:
                if middle == county and (a, b) not in links:
                    is_open = programme.whole(f"open_{place}_{a}_{b}")
                    programme.require(
                        f"needs_{is_open}", [(1, f"x_{place}"), (-share, is_open)], ">="
                    )
                    links[a, b] = [inside[a], inside[b], here, is_open]
            others = {other: inside[other] for other in everywhere if other != county}
            self._add_connection(place, others, links)

    def _add_connection(
        self, name: str, nodes: dict[int, str], links: dict[tuple[int, int], list[str]]
    ) -> None:
        """Each node that is 1 takes a unit of flow from one root, over links whose needs are 1."""
        programme, most = self.programme, len(nodes)
        roots = {node: programme.whole(f"root_{name}_{node}") for node in nodes}
        programme.require(f"roots_{name}", [(1, root) for root in roots.values()], "<=", 1)
        gains: dict[int, Terms] = {node: [(most, roots[node]), (-1, nodes[node])] for node in nodes}
        for (a, b), needs in links.items():
            there, back = f"flow_{name}_{a}_{b}", f"flow_{name}_{b}_{a}"
            gains[a] += [(1, back), (-1, there)]
            gains[b] += [(1, there), (-1, back)]
            for number, need in enumerate(needs):
                programme.require(
                    f"link{number}_{there}", [(1, there), (1, back), (-most, need)], "<="
                )
        for node, terms in gains.items():
            programme.require(f"reach_{name}_{node}", terms, ">=")

    def _add_part(
        self, name: str, shares: dict[int, int], options: list[Option]
    ) -> dict[Option, str]:
        """Returns the variable that is 1 if the part has each option."""
        programme, question = self.programme, self.question
        chosen = {it: programme.whole(f"y_{name}_{it.size[0]}_{it.size[1]}") for it in options}
        programme.require(f"once_{name}", [(1, variable) for variable in chosen.values()], "<=", 1)
        self.seats += [(it.size[0], variable) for it, variable in chosen.items()]
        self.tally += [(it.size[1], variable) for it, variable in chosen.items()]
        total: Terms = []
        for county, share in shares.items():
            people, term = question.counties.people[county], (1, f"x_{name}_{county}")
            total.append(term)
            self.people[county].append(term)
            room: Terms = [(-min(people, it.most), variable) for it, variable in chosen.items()]
            programme.require(f"room_{name}_{county}", [term, *room], "<=")
            if share:
                corridor: Terms = [(-share, variable) for variable in chosen.values()]
                programme.require(f"corridor_{name}_{county}", [term, *corridor], ">=")
        fewest: Terms = [(-it.fewest, variable) for it, variable in chosen.items()]
        most: Terms = [(-it.most, variable) for it, variable in chosen.items()]
        programme.require(f"fewest_{name}", total + fewest, ">=")
        programme.require(f"most_{name}", total + most, "<=")
        if question.score != "crossings":
            self._add_variance(name, total, chosen)
        return chosen

    def _add_variance(self, name: str, total: Terms, chosen: dict[Option, str]) -> None:
        programme, seating = self.programme, self.question.seating
        balance, variance = list(total), Terms()
        for option, variable in chosen.items():
            ideal = option.size[0] * seating.average_people / seating.average_seats
            balance.append((-ideal, variable))
            for side, sign, end in (("over", 1, option.most), ("under", -1, option.fewest)):
                gap = f"{side}_{variable.removeprefix('y_')}"
                reach = max(0, sign * (end / ideal - 1))
                programme.require(f"most_{gap}", [(1, gap), (-reach, variable)], "<=")
                balance.append((-sign * ideal, gap))
                variance.append((1, gap))
                # A group's total is least with all of the gap in its largest constituencies.
                programme.objective.append((option.size[0] / option.largest, gap))
        programme.require(f"variance_{name}", balance, "=")
        if self.question.score == "max_variance":
            programme.require(f"largest_{name}", [(-1, "max_variance"), *variance], "<=")

    def _add_county(self, county: int, spans: Spans, groups: list[Option]) -> None:
        programme, spanning = self.programme, self.spanning[county]
        people, most = self.question.counties.people[county], self.crossings
        whole = programme.whole(f"whole_{county}", int(county not in spans.divided))
        own, fewest = f"crossings_{county}", people - most * spans.capacity
        options = [it for it in groups if it.fewest <= people and it.most >= fewest]
        chosen = self._add_part(f"in{county}", {county: 0}, options)
        within: Terms = [(1, variable) for variable in chosen.values()]
        alone: Terms = [(1, variable) for it, variable in chosen.items() if it.most >= people]
        programme.require(f"people_{county}", self.people[county], "=", people)
        programme.require(f"held_{county}", within + spanning, ">=", 1)
        programme.require(f"count_{county}", [*spanning, (-1, whole), (-1, own)], "=")
        programme.require(f"none_within_{county}", [*within, (1, whole)], "<=", 1)
        programme.require(f"one_span_{county}", [(1, own), (most, whole)], "<=", most)
        programme.require(f"alone_{county}", [*alone, (1, whole), (1, own)], ">=", 1)
