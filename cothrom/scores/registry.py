"""Every score: its name, meaning, source and plain formula. All are minimised.

A new score is one decorated function here, a line in `problem/needs.py`, and one file in
`rust/core/src/objectives`.
Sums are exact and rounded once, so equal plans tie exactly on every machine.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cothrom.errors import InputError, listing
from cothrom.problem.figures import Integers
from cothrom.problem.needs import SCORE_NEEDS, Needs
from cothrom.problem.problem import Problem
from cothrom.problem.spec import MILLION
from cothrom.scores.continuity import best_matching, shared_people
from cothrom.scores.tally import Tally, sum_by

EQUALITY = "Constitution, Article 16.2.3°"
COUNTY_BOUNDARIES = "Electoral Reform Act 2022, s. 57(2)(c)"
CONTIGUITY = "Electoral Reform Act 2022, s. 57(2)(d)"
GEOGRAPHY = "Electoral Reform Act 2022, s. 57(2)(e)"
CONTINUITY = "Electoral Reform Act 2022, s. 57(2)(f)"

TOWN_CAVEAT = "town_cutoff is approximate, and has no standing in law."

PERCENTAGE, COUNT, DECIMAL, WEIGHTED = "{:.2%}", "{:,.0f}", "{:,.3f}", "{:,.10g}"


@dataclass(frozen=True, kw_only=True)
class Score:
    name: str
    title: str
    definition: str
    source: str | None
    """The aim in law that it measures. The law gives no formula for any of them."""
    core: bool
    """Whether it is one of the eight headline scores."""
    compared: bool
    """Whether "at least as good on everything" includes it, where the problem has its data."""
    needs: Needs
    pattern: str
    measure: Callable[[Tally], float]

    def format(self, value: float | None) -> str:
        return "n/a" if value is None else self.pattern.format(value)


SCORES: dict[str, Score] = {}
_Measure = Callable[[Tally], float]


def _score(
    title: str,
    pattern: str,
    source: str | None,
    definition: str,
    *,
    core: bool = False,
    compared: bool = False,
) -> Callable[[_Measure], _Measure]:
    def register(measure: _Measure) -> _Measure:
        SCORES[measure.__name__] = Score(
            name=measure.__name__,
            title=title,
            definition=definition,
            source=source,
            core=core,
            compared=compared,
            needs=SCORE_NEEDS[measure.__name__],
            pattern=pattern,
            measure=measure,
        )
        return measure

    return register


def _known(measure: Integers | None) -> Integers:
    if measure is None:
        raise InputError("The problem lacks the data for this score.")
    return measure


def _outside_largest(parts: Iterable[tuple[int, int]]) -> int:
    """From (group, amount) pairs: all but the largest amount of each group."""
    total, largest = 0, dict[int, int]()
    for group, amount in parts:
        total += amount
        largest[group] = max(amount, largest.get(group, 0))
    return total - sum(largest.values())


def _total_size(terms: Iterable[Fraction]) -> float:
    """The exact sum without signs, rounded once. To reduce it at each step takes far longer."""
    above, below = 0, 1
    for term in terms:
        above = above * term.denominator + abs(term.numerator) * below
        below *= term.denominator
    return above / below


def _cut_off(tally: Tally, rows: Integers, people: Integers) -> int:
    """A group's people outside the constituency that has most of them."""
    parts = sum_by(tally.labels[rows], people, len(tally.seats))
    return sum(parts) - max(parts)


@_score(
    "Total variance", PERCENTAGE, EQUALITY,
    "The sum, over constituencies, of the variance from the average, ignoring its sign.",
    core=True, compared=True,
)  # fmt: skip
def total_variance(tally: Tally) -> float:
    return _total_size(tally.variances)


@_score(
    "Fragments", COUNT, CONTIGUITY,
    "Connected pieces beyond one a constituency; an empty constituency counts as one.",
    core=True, compared=True,
)  # fmt: skip
def fragments(tally: Tally) -> float:
    return sum(abs(pieces - 1) for pieces in tally.pieces)


@_score(
    "Cut edges", COUNT, None,
    "Pairs of adjacent divisions in different constituencies: fewer means more compact shapes.",
    core=True, compared=True,
)  # fmt: skip
def cut_edges(tally: Tally) -> float:
    return int(tally.is_cut.sum())


@_score(
    "Off-county divisions", COUNT, COUNTY_BOUNDARIES,
    "Divisions outside the county that has most of their constituency's divisions.",
    core=True, compared=True,
)  # fmt: skip
def off_county_units(tally: Tally) -> float:
    return _outside_largest((overlap.label, overlap.units.amount) for overlap in tally.overlaps)


@_score(
    "Largest variance", PERCENTAGE, EQUALITY,
    "The largest variance of any constituency from the average, ignoring its sign.",
    core=True, compared=True,
)  # fmt: skip
def max_variance(tally: Tally) -> float:
    return float(max(map(abs, tally.variances)))


@_score(
    "County breaches", COUNT, COUNTY_BOUNDARIES,
    "Parts of a county that are small, by area, beside both that county and the constituency "
    "that holds them.",
    core=True, compared=True,
)  # fmt: skip
def breaches(tally: Tally) -> float:
    return sum(map(tally.is_breach, tally.overlaps))


@_score(
    "County crossings", COUNT, COUNTY_BOUNDARIES,
    "Parts of a divided county, of any size, that share a constituency with another county.",
    core=True, compared=True,
)  # fmt: skip
def crossings(tally: Tally) -> float:
    return sum(overlap.is_crossing for overlap in tally.overlaps)


@_score(
    "People moved", COUNT, CONTINUITY,
    "People who change constituency from the baseline, when old and new constituencies are "
    "paired so that the fewest do.",
    core=True,
)  # fmt: skip
def moved_population(tally: Tally) -> float:
    baseline = tally.problem.baseline
    before = _known(None if baseline is None else baseline.labels)
    shared = shared_people(tally.labels, before, tally.figures.population)
    return int(shared.sum() - sum(shared[pair] for pair in best_matching(shared).items()))


@_score(
    "Fragments without water", COUNT, GEOGRAPHY,
    "Fragments, when borders marked as open water do not join. Declared links still do.",
)  # fmt: skip
def water_fragments(tally: Tally) -> float:
    return sum(abs(pieces - 1) for pieces in tally.count_of(tally.land_piece_of))


@_score(
    "People cut off from their town", COUNT, None,
    "People outside the constituency that has most of their town's people, leaving out cities "
    "that no constituency could hold. Its figures are approximate, and it has no standing in law.",
    compared=True,
)  # fmt: skip
def town_cutoff(tally: Tally) -> float:
    towns, rows, people = tally.figures.town_parts
    count = len(tally.seats)
    keys, groups = np.unique(towns * count + tally.labels[rows], return_inverse=True)
    largest = np.zeros(len(tally.figures.towns), dtype=np.int64)
    np.maximum.at(largest, keys // count, np.array(sum_by(groups, people, len(keys))))
    return int(people.sum() - largest.sum())


@_score(
    "Voter-centred variance", PERCENTAGE, EQUALITY,
    "The sum, over constituencies, of the gap between seats deserved and seats given, as a "
    "share of the seats deserved.",
)  # fmt: skip
def voter_variance(tally: Tally) -> float:
    return _total_size(tally.voter_variances)


@_score(
    "Off-county population", COUNT, COUNTY_BOUNDARIES,
    "People outside the county that has most of their constituency's people.",
)  # fmt: skip
def off_county_population(tally: Tally) -> float:
    return _outside_largest((part.label, part.population.amount) for part in tally.overlaps)


@_score(
    "Breach severity", DECIMAL, COUNTY_BOUNDARIES,
    "The sum, over constituency-county overlaps, of the share of the constituency's area outside "
    "the overlap times the share of the county's area outside it.",
)  # fmt: skip
def breach_severity(tally: Tally) -> float:
    areas = (overlap.area for overlap in tally.overlaps if overlap.is_crossing)
    return _total_size(area.severity for area in areas if area is not None)


@_score(
    "Border length (km)", "{:,.1f}", None,
    "The length in kilometres of the borders between constituencies.",
)  # fmt: skip
def border_length(tally: Tally) -> float:
    return int(_known(tally.figures.edge_length)[tally.is_cut].sum()) / MILLION


@_score(
    "Polsby-Popper deficit", DECIMAL, None,
    "One minus the constituencies' mean Polsby-Popper score (4π × area ÷ perimeter², "
    "coasts included), so that 0 would be all circles.",
)  # fmt: skip
def polsby_popper_deficit(tally: Tally) -> float:
    figures, count, inner = tally.figures, len(tally.seats), ~tally.is_cut
    areas = tally.by_constituency(_known(figures.area))
    outlines = tally.by_constituency(_known(figures.perimeter))
    owners = tally.labels[figures.edges[inner, 0]]
    hidden = sum_by(owners, _known(figures.edge_length)[inner], count)
    perimeters = [outline - 2 * length for outline, length in zip(outlines, hidden, strict=True)]
    roundness = (
        min(1.0, 4 * math.pi * (area * MILLION / perimeter**2))
        for area, perimeter in zip(areas, perimeters, strict=True)
        if perimeter > 0
    )
    return 1 - math.fsum(roundness) / count


@_score(
    "Features spanned", WEIGHTED, GEOGRAPHY,
    "Adjacencies that cross a given physical feature and lie inside one constituency, each "
    "counted at the feature's weight.",
    compared=True,
)  # fmt: skip
def feature_edges(tally: Tally) -> float:
    return int(_known(tally.figures.feature_weight)[~tally.is_cut].sum()) / MILLION


@_score(
    "People cut off from their community", WEIGHTED, None,
    "People outside the constituency that has most of their given community's people, counted at "
    "the community's weight. This aim has no standing in law.",
    compared=True,
)  # fmt: skip
def community_cutoff(tally: Tally) -> float:
    groups, people = tally.figures.communities, tally.figures.population
    return sum(weight * _cut_off(tally, rows, people[rows]) for rows, weight in groups) / MILLION


@_score(
    "Largest variance in any scenario", PERCENTAGE, None,
    "The largest variance of any constituency under any given population scenario, each against "
    "its own average. The law goes by the last census alone.",
    compared=True,
)  # fmt: skip
def scenario_variance(tally: Tally) -> float:
    return max(
        float(abs(variance))
        for population, behind_average in tally.figures.scenarios
        for variance in tally.variances_of(tally.by_constituency(population), behind_average)
    )


def measure_all(tally: Tally) -> dict[str, float]:
    """Every score for which the problem has the data."""
    return {name: SCORES[name].measure(tally) for name in tally.problem.score_names}


def compared_scores(problem: Problem) -> tuple[str, ...]:
    """What "at least as good on everything" covers: the core scores but for `moved_population`,
    which no other plan can match the baseline on, and any aims that the user supplied data for."""
    return tuple(name for name in problem.score_names if SCORES[name].compared)


def require_scores(problem: Problem, names: Iterable[str]) -> None:
    for name in names:
        if name not in SCORES:
            raise InputError(
                f"There is no score called {name!r}. Choose from {listing(SCORES, 99)}."
            )
        if not SCORES[name].needs.met_by(problem):
            raise InputError(f"The score {name} needs {SCORES[name].needs.what}.")
