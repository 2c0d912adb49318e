"""The findings about counties: overlaps, breaches, and how far they depend on the thresholds."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from cothrom.analysis.findings import Overlap, Thresholds
from cothrom.errors import listing
from cothrom.problem.problem import Problem
from cothrom.problem.spec import CONSTITUENCY_RANGE, COUNTY_RANGE, MILLION, millionths
from cothrom.scores.scorecard import Scorecard
from cothrom.scores.tally import Tally


def overlap_rows(card: Scorecard, problem: Problem) -> tuple[Overlap, ...]:
    if not any(problem.region.counties):
        return ()
    thresholds = [millionths(each) / MILLION for each in problem.spec.breach_thresholds]
    return tuple(
        Overlap(
            **row,
            breach_by_population=_is_under(row, "population", thresholds),
            in_region=_in_region(row),
        )
        for row in card.overlaps.iter_rows(named=True)
    )


def _is_under(row: dict[str, Any], measure: str, thresholds: Sequence[float]) -> bool:
    shares = (row[f"constituency_{measure}_share"], row[f"county_{measure}_share"])
    return all(share < threshold for share, threshold in zip(shares, thresholds, strict=True))


def _in_region(row: dict[str, Any]) -> Any:
    """Raising a threshold never undoes a breach, so the lowest and highest pairs settle all."""
    if row["area_m2"] is None:
        return None
    lowest, highest = zip(CONSTITUENCY_RANGE, COUNTY_RANGE, strict=True)
    if _is_under(row, "area", lowest):
        return "always"
    return "sometimes" if _is_under(row, "area", highest) else "never"


def most_extra_breaches(theirs: Tally, ours: Tally) -> int:
    """How many more breaches one plan has than another, at the thresholds that favour it least.

    Those are the problem's own and, unless the user set them, every pair in the threshold region.
    """
    extra = sum(map(theirs.is_breach, theirs.overlaps)) - sum(map(ours.is_breach, ours.overlaps))
    spec = ours.problem.spec
    if spec.search_thresholds == spec.breach_thresholds:
        return extra
    (left, right), (bottom, top) = (
        [Fraction(millionths(end), MILLION) for end in ends]
        for ends in (CONSTITUENCY_RANGE, COUNTY_RANGE)
    )
    shares = [
        (area.of_constituency, area.of_county, sign)
        for tally, sign in ((theirs, 1), (ours, -1))
        for area in (overlap.area for overlap in tally.overlaps if overlap.is_crossing)
        if area and area.of_constituency < right and area.of_county < top
    ]
    # A count is the same from just above one share up to the next, so these stand for all pairs.
    pairs = product(
        {right, *(x for x, _, _ in shares if x >= left)},
        {top, *(y for _, y, _ in shares if y >= bottom)},
    )
    counts = (sum(sign for x, y, sign in shares if x < at[0] and y < at[1]) for at in pairs)
    return max(extra, *counts)


def threshold_findings(overlaps: Sequence[Overlap], problem: Problem) -> Thresholds | None:
    if not overlaps or overlaps[0].in_region is None:
        return None
    always = sum(overlap.in_region == "always" for overlap in overlaps)
    uncertain = [overlap for overlap in overlaps if overlap.in_region == "sometimes"]
    constituency, county = problem.spec.breach_thresholds
    sentences = [
        f"Thresholds from {CONSTITUENCY_RANGE[0]} to {CONSTITUENCY_RANGE[1]} of the constituency "
        f"and from {COUNTY_RANGE[0]} to {COUNTY_RANGE[1]} of the county give the official lists "
        "of breaches for the Irish revisions of 2009, 2013, 2017 and 2023. This is the region of "
        "Campion et al., whose lowest figure, 0.5483, is raised to fit the bundled boundaries.",
        f"Within that region the verdict changes for {_named(uncertain)}."
        if uncertain
        else "No verdict changes anywhere in that region.",
    ]
    if not (
        CONSTITUENCY_RANGE[0] <= constituency <= CONSTITUENCY_RANGE[1]
        and COUNTY_RANGE[0] <= county <= COUNTY_RANGE[1]
    ):
        sentences.append("The thresholds chosen for this report lie outside that region.")
    differing = [overlap for overlap in overlaps if overlap.breach != overlap.breach_by_population]
    outcome = f"changes for {_named(differing)}" if differing else "is the same for every overlap"
    sentences.append(f"By population in place of area, the verdict {outcome}.")
    return Thresholds(
        constituency=constituency,
        county=county,
        constituency_range=CONSTITUENCY_RANGE,
        county_range=COUNTY_RANGE,
        fewest_breaches=always,
        most_breaches=always + len(uncertain),
        verdict_changes=bool(uncertain),
        explanation=tuple(sentences),
    )


def _named(overlaps: Sequence[Overlap]) -> str:
    return listing(f"the part of {each.county} in {each.constituency}" for each in overlaps)
