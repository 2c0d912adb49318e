from dataclasses import replace
from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.maps import grid_dataset, stripes
from support.reports import drawn, findings_among, grown_plan

from cothrom.analysis.examine import plans_shown
from cothrom.analysis.findings import Findings
from cothrom.problem.problem import Problem
from cothrom.problem.spec import CONSTITUENCY_RANGE, COUNTY_RANGE
from cothrom.scores.scorecard import score

SEEDS = st.integers(0, 10_000)


@pytest.fixture(scope="module")
def problem():
    """With thresholds of its own, at which alone breaches are compared."""
    return Problem(grid_dataset(), breach_thresholds=(0.6, 0.5))


@pytest.fixture(scope="module")
def rivals(problem):
    return [grown_plan(problem, (3, 3, 3), seed) for seed in range(60)]


@pytest.fixture(scope="module")
def scores(problem, rivals):
    return {rival.id: score(rival, problem).scores for rival in rivals}


def beats(theirs, ours, names):
    gaps = [theirs[name] - ours[name] for name in names]
    return max(gaps) <= 0 and min(gaps) < 0


@settings(max_examples=12)
@given(seed=SEEDS, objectives=st.sampled_from([(), ("total_variance", "cut_edges")]))
def test_the_position_equals_a_plain_comparison(problem, rivals, scores, seed, objectives):
    plan = grown_plan(problem, (3, 3, 3), seed)
    own, findings = score(plan, problem).scores, findings_among(plan, problem, rivals, objectives)
    position = findings.position
    assert "moved_population" in position.compared
    scores = {key: row for key, row in scores.items() if key != plan.id}
    superior = {key for key, row in scores.items() if beats(row, own, position.compared)}
    on_core = {key for key in superior if beats(scores[key], own, position.core)}
    assert (position.dominated, position.dominated_on_core) == (bool(superior), bool(on_core))
    if superior:
        witness = position.witness
        assert witness.plan.plan_id in (on_core or superior)
        theirs = scores[witness.plan.plan_id]
        assert set(witness.worse) == {name for name in own if theirs[name] > own[name]}
    for row in position.improvements:
        assert row.best == min([own[row.score], *(scores[key][row.score] for key in superior)])
    assert {tuple(point.scores.values()) for point in position.front} == {
        (row["total_variance"], row["cut_edges"])
        for row in scores.values()
        if not any(beats(other, row, position.axes) for other in scores.values())
    }
    shown = [rival for rival in rivals if rival.id in plans_shown(findings)]
    again = findings_among(plan, problem, shown, objectives).position
    skipped = {"tally", "explanation"}
    assert again.model_dump(exclude=skipped) == position.model_dump(exclude=skipped)
    assert Findings.model_validate_json(findings.to_json()) == findings


def test_dominance_on_two_objectives_is_described_as_just_that():
    problem = Problem(grid_dataset(4, 4, enacted=None))
    plan = drawn(["AABB", "AABB", "AABB", "AAAB"], (4, 4))
    rival = drawn(["AAAA", "AAAA", "BBBB", "BBBB"], (4, 4))
    position = findings_among(plan, problem, [rival], ("total_variance", "cut_edges")).position
    assert position.dominated and not position.dominated_on_core
    assert "off_county_units" in position.witness.worse
    assert "not shown to be on the rest" in position.verdict
    assert "worse on off-county divisions" in " ".join(position.explanation)
    on_core = findings_among(plan, problem, [rival]).position
    assert not on_core.dominated and "no proof" in on_core.verdict
    assert "only at a cost in another score" in " ".join(on_core.explanation)


def test_only_plans_as_lawful_as_the_audited_one_are_witnesses():
    problem = Problem(grid_dataset(4, 4, counties=1, enacted=None))
    lopsided, halves = ["AAAA", "AAAA", "AAAB", "AABB"], ["AAAA", "AAAA", "BBBB", "BBBB"]
    six_seaters, broken = drawn(halves, (6, 6)), drawn(["AAAA", "BBBB", "BBBB", "AAAA"], (4, 4))
    position = findings_among(drawn(lopsided, (4, 4)), problem, [six_seaters, broken]).position
    assert not position.dominated and position.front == ()
    assert position.tally.model_dump() == {"found": 2, "dropped": 2, "kept": 0}
    what_if = findings_among(drawn(lopsided, (6, 6)), problem, [six_seaters, broken]).position
    assert what_if.witness.plan.plan_id == six_seaters.id and not what_if.witness.plan.lawful
    assert "outside current Irish law" in " ".join(what_if.explanation)
    other_total = findings_among(drawn(lopsided, (4, 4)), problem, [drawn(halves, (5, 5))])
    assert "It has 10 seats and this plan has 8" in " ".join(other_total.position.explanation)


def test_a_plan_in_pieces_is_still_audited(problem):
    plan = drawn(["AAAAAA", "BBBBBB", "CCCCCC"] * 2, (3, 3, 3))
    findings = findings_among(plan, problem, [problem.enacted])
    assert not findings.plan.lawful
    assert [row.pieces for row in findings.constituencies] == [2, 2, 2]
    assert "fragments" in findings.position.compared


@pytest.mark.parametrize(
    ("length", "kind", "flagged"),
    [(99_999, "border", True), (100_000, "border", False), (0, "ferry", True)],
)
def test_a_weak_link_is_flagged_only_where_the_constituency_hangs_on_it(length, kind, flagged):
    dataset = grid_dataset(3, 2, enacted=None)
    weak = (pl.col("a") == 1) & (pl.col("b") == 2) | (pl.col("a") == 0) & (pl.col("b") == 1)
    edges = dataset.edges.with_columns(
        length_mm=pl.when(weak).then(length).otherwise("length_mm"),
        kind=pl.when(weak).then(pl.lit(kind)).otherwise("kind"),
    )
    problem = Problem(replace(dataset, edges=edges))
    first, second = findings_among(drawn(["AAA", "AAB"], (5, 3)), problem, []).constituencies
    links = [(link.unit_names, link.kind, link.population) for link in first.weak_links]
    assert links == [(("Square 1", "Square 2"), kind, dataset.units["population"][2])] * flagged
    assert second.weak_links == ()


@settings(max_examples=15)
@given(SEEDS)
def test_the_threshold_region_agrees_with_scoring_across_it(seed):
    dataset = grid_dataset(7, 5, counties=3, enacted=None)
    plan = grown_plan(Problem(dataset), (3, 3, 3, 3), seed)
    findings = findings_among(plan, Problem(dataset), [])
    pairs = product(np.linspace(*CONSTITUENCY_RANGE, 3), np.linspace(*COUNTY_RANGE, 3))
    verdicts = np.array(
        [score(plan, Problem(dataset, breach_thresholds=at)).overlaps["breach"] for at in pairs]
    )
    expected = ["always" if all(v) else "sometimes" if any(v) else "never" for v in verdicts.T]
    assert [overlap.in_region for overlap in findings.overlaps] == expected
    region, counts = findings.thresholds, verdicts.sum(axis=1)
    assert (region.fewest_breaches, region.most_breaches) == (counts.min(), counts.max())
    assert region.verdict_changes == ("sometimes" in expected)


@settings(max_examples=15)
@given(seed=SEEDS, seats=st.sampled_from([(4, 5), (3, 3, 3), (3, 3, 3, 3)]))
def test_changes_and_the_schedule_add_up(problem, seed, seats):
    plan = grown_plan(problem, seats, seed)
    findings = findings_among(plan, problem, [])
    assert findings.changes.moved_population == findings.plan.scores["moved_population"]
    before, after = problem.baseline.assignment, plan.assignment
    for transfer in findings.changes.transfers:
        routes = {(before[unit], after[unit]) for unit in transfer.unit_ids}
        assert routes == {(transfer.origin, transfer.destination)}
    successions = findings.changes.successions
    assert sorted(filter(None, (row.baseline_name for row in successions))) == sorted(
        problem.baseline.names
    )
    listed = [
        (unit.unit_id, row.constituency) for row in findings.schedule for unit in row.divisions
    ]
    assert sorted(listed) == sorted(after.items())


def test_a_baseline_that_the_region_cuts_is_not_scored():
    problem = Problem(grid_dataset(), counties="County A", average="regional")
    plan = stripes(6, 6, (3, 3)).restricted(problem.region.unit_ids)
    findings = findings_among(plan, problem, [])
    assert findings.enacted is None and findings.baseline is None
    assert findings.changes.moved_units == 6


def test_a_dataset_without_counties_or_measures():
    dataset = grid_dataset(enacted=None)
    units = dataset.units.with_columns(county=pl.lit(""), area_m2=pl.lit(None, pl.Int64))
    edges = dataset.edges.with_columns(length_mm=pl.lit(None, pl.Int64))
    problem = Problem(replace(dataset, units=units, edges=edges))
    findings = findings_among(stripes(6, 6, (1, 1)), problem, [])
    assert (findings.overlaps, findings.thresholds, findings.changes) == ((), None, None)
    assert findings.position.compared == ("total_variance", "cut_edges", "max_variance")
    assert not any(row.weak_links for row in findings.constituencies)
