import runpy
from collections import Counter
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.maps import grid_dataset
from support.reports import findings_among, grown_plan

from cothrom.analysis.thresholds import threshold_range
from cothrom.errors import InputError
from cothrom.problem.problem import Problem
from cothrom.problem.spec import CONSTITUENCY_RANGE, COUNTY_RANGE
from cothrom.scores.scorecard import score

EXAMPLE = Path(__file__).parents[2] / "examples" / "breach_history.py"


def test_the_example_gives_the_papers_table_and_common_range(capsys):
    reviews = runpy.run_path(str(EXAMPLE))["reviews"]
    assert capsys.readouterr().out.count("breaches, as listed") == 4
    assert [card.scores["breaches"] for card, _ in reviews.values()] == [9, 10, 10, 6]
    fit = threshold_range(reviews.values())
    assert fit.constituency == pytest.approx((0.5483, 0.7494), abs=0.01)
    assert fit.county == pytest.approx((0.3932, 0.6065), abs=0.01)
    for (low, high), printed in (
        (fit.constituency, CONSTITUENCY_RANGE),
        (fit.county, COUNTY_RANGE),
    ):
        assert low < printed[0] < printed[1] <= high
    by_population = threshold_range(reviews.values(), by="population")
    assert by_population.constituency[0] < 0.65 < by_population.constituency[1]
    assert by_population.county[0] < 0.5 < by_population.county[1]


def test_no_verdict_on_the_enacted_plan_depends_on_the_thresholds(ireland):
    problem = Problem(ireland)
    findings = findings_among(problem.enacted, problem, [])
    region = findings.thresholds
    assert (region.fewest_breaches, region.most_breaches, region.verdict_changes) == (6, 6, False)
    links = [link for row in findings.constituencies for link in row.weak_links]
    assert sum(link.kind != "border" for link in links) == 8
    assert findings.beyond_band == 15


@given(
    seed=st.integers(0, 999),
    official=st.lists(st.sampled_from(["County A", "County B", "County C"]), max_size=4),
)
def test_the_range_is_the_largest_that_an_enumeration_finds(seed, official):
    problem = Problem(grid_dataset(6, 4, counties=3, enacted=None))
    card = score(grown_plan(problem, (3, 3, 3), seed), problem)
    rows = card.overlaps.select("county", "constituency_area_share", "county_area_share").rows()
    xs, ys = (sorted({0, 1, *(row[axis] for row in rows)}) for axis in (1, 2))
    fits = {
        (x, y): Counter(name for name, a, b in rows if a < x and b < y) == Counter(official)
        for x in xs
        for y in ys
    }
    rectangles = {
        (across, up): (across[1] - across[0]) * (up[1] - up[0])
        for across in combinations(xs, 2)
        for up in combinations(ys, 2)
        if all(
            ok for (x, y), ok in fits.items() if across[0] < x <= across[1] and up[0] < y <= up[1]
        )
    }
    fit = threshold_range([(card, official)])
    if fit is None:
        assert not rectangles
    else:
        assert rectangles[fit.constituency, fit.county] == max(rectangles.values())


def test_a_misspelt_county_is_refused():
    card = score("enacted", Problem(grid_dataset()))
    assert threshold_range([(card, [" county a"])]) == threshold_range([(card, ["County A"])])
    with pytest.raises(InputError, match="no county called County Z"):
        threshold_range([(card, ["County Z"])])
    with pytest.raises(InputError, match="at least one"):
        threshold_range([])
